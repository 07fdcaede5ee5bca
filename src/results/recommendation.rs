//! What to build from: one choice for each group, by its cost.

use serde::{Deserialize, Serialize};

use super::{GroupId, Nanoseconds};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Recommendation {
    pub group: GroupId,
    pub contender: String,
    /// The others that the run could not tell from the cheapest, the most preferred first.
    pub ties: Vec<String>,
    /// The contender's lines of Rust; empty if it gave none.
    pub usage: String,
    pub threads: usize,
    pub workers: usize,
    #[serde(flatten)]
    pub cost: Nanoseconds,
    /// Absent if the run left the baseline out.
    #[serde(default, skip_serializing_if = "Option::is_none", rename = "obvious")]
    pub baseline: Option<Baseline>,
    /// The winners of the group's first workload, if that is a hot loop, at the same thread count.
    #[serde(default)]
    pub in_bulk: Vec<String>,
}

/// What an engineer would write without measuring.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Baseline {
    pub contender: String,
    #[serde(flatten)]
    pub cost: Nanoseconds,
    /// The operations a second from which the difference is 1% of a core. Absent unless the
    /// recommended contender is surely the cheaper.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub matters_from: Option<f64>,
}

/// The simulated pool in which each counter's and generator's `hit_ratio` was measured.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct HitCheck {
    pub load: String,
    pub frames: u32,
    pub workers: usize,
    /// The hit ratio of RANDOM on one stream of victims.
    pub random: f64,
    /// The hit ratio of LOOP on one hand.
    pub one_hand: f64,
}
