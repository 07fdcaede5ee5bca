//! Play-offs, and the verdicts drawn from them.

use serde::{Deserialize, Serialize};

use super::{Constraint, Contest};

/// The most names of a tie that a page spells out. The ranking marks them all.
pub(crate) const MOST_NAMES: usize = 5;

/// The leading contenders of a contest, which go on to play every round.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Playoff {
    #[serde(flatten)]
    pub contest: Contest,
    pub contenders: Vec<String>,
    /// The rounds that every finalist has a sample of, all in one placement.
    pub rounds: Vec<Round>,
    /// The number of the first round after those that chose the finalists. Absent in a file whose
    /// play-offs were timed apart from its measurements.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub first_round: Option<u32>,
    /// How often the run may have looked at the standing to decide whether to go on.
    #[serde(default)]
    pub looks: u32,
}

/// Every finalist once, in shuffled order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Round {
    /// The rates, in the order of the play-off's `contenders`.
    pub ops_per_sec: Vec<f64>,
    /// The core-to-core latency during the round, if it had two threads or more.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub core_to_core_ns: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Verdict {
    #[serde(flatten)]
    pub contest: Contest,
    #[serde(rename = "need")]
    pub constraint: Constraint,
    /// The leader, then all that cannot be told apart from it.
    pub best: Vec<String>,
    /// The leader's rate.
    #[serde(default)]
    pub ops_per_sec: f64,
    /// Absent when no contender that meets the constraint was beaten.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub margin: Option<Margin>,
    /// What this run found against one of the best: unfairness, or collapse when oversubscribed.
    #[serde(default)]
    pub cautions: Vec<Caution>,
}

/// The leader's rate over that of the fastest contender it beat.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Margin {
    pub over: String,
    pub ratio: f64,
    /// `low` and `high` are a 99% interval for the ratio.
    pub low: f64,
    pub high: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Caution {
    pub contender: String,
    /// A phrase to stand beside the name.
    pub text: String,
}
