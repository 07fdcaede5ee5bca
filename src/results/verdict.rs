//! Play-offs, and the recommendations drawn from them.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Group, Workload};

/// The constraint that a verdict holds under.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Need {
    Any,
    /// A free list in strict first-in, first-out order.
    Fifo,
    /// A counter whose threads together claim every frame once a pass.
    ExactSweep,
    /// Usable without depending on framebench.
    PublishedCrate,
}

impl fmt::Display for Need {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// The leading contenders of one workload and thread count, timed in interleaved rounds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Playoff {
    pub group: Group,
    pub workload: Workload,
    pub threads: usize,
    pub contenders: Vec<String>,
    pub rounds: Vec<Round>,
}

/// Every finalist once, in shuffled order, each on a fresh instance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Round {
    /// In the order of the play-off's `contenders`.
    pub ops_per_sec: Vec<f64>,
    /// The core-to-core latency just before the round, if it had two threads or more.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub core_to_core_ns: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Verdict {
    pub group: Group,
    pub workload: Workload,
    pub threads: usize,
    pub need: Need,
    /// The leader, then all that cannot be told apart from it.
    pub best: Vec<String>,
    /// The leader's median rate in the play-off.
    #[serde(default)]
    pub ops_per_sec: f64,
    /// Absent when no finalist that meets the need was beaten.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub margin: Option<Margin>,
    /// What this run found against one of the best: unfairness, or collapse when oversubscribed.
    #[serde(default)]
    pub cautions: Vec<Caution>,
}

/// The leader's rate over that of the fastest finalist it beat: the median of the paired ratios.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Margin {
    pub over: String,
    pub ratio: f64,
    /// With `high`, a 99% interval for the ratio.
    pub low: f64,
    pub high: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Caution {
    pub contender: String,
    /// A phrase to stand beside the name.
    pub text: String,
}
