//! What a benchmark of the pool stores besides its throughput.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct PoolFigures {
    /// The title of the benchmark's experiment.
    pub experiment: String,
    /// The contender that the experiment's others are set against.
    pub baseline: String,
    /// Set for a design of its own, in an experiment whose others each change the baseline once.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub whole: Option<WholeKind>,
    /// A copy of the row's own `rounds`.
    pub rounds: Vec<f64>,
    pub hit_ratio: f64,
    /// The share of misses that had to write a dirty page first.
    pub read_stalls: f64,
    /// How often a miss called the generator or the counter.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub victims_per_miss: Option<f64>,
    pub frames: u32,
    /// The pattern, the number of pages and the share of writes.
    pub requests: String,
    pub storage: StorageFacts,
}

/// What a whole pool stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum WholeKind {
    /// The pool that savings are counted from.
    Textbook,
    /// What an engineer can build without framebench.
    PublishedCrates,
    Other,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct StorageFacts {
    pub description: String,
    /// Whether a file's I/O bypassed the system's cache.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub direct_io: Option<bool>,
    /// The median time of one read, measured while the storage was otherwise idle.
    pub read_ns: f64,
    /// The median time of one write, if the workload has any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub write_ns: Option<f64>,
}
