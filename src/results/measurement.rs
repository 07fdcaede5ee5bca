//! The outcome of one benchmark.

use serde::{Deserialize, Serialize};

use super::{BenchmarkId, PoolFigures};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Measurement {
    #[serde(flatten)]
    pub id: BenchmarkId,
    /// The median sample, in total over all threads.
    pub ops_per_sec: f64,
    /// With `high`, a 95% interval for that median.
    pub low: f64,
    pub high: f64,
    #[serde(default)]
    pub samples: usize,
    /// The rate of each sample. Every benchmark of the three groups has one in each round.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rounds: Vec<f64>,
    #[serde(default)]
    pub oversubscribed: bool,
    /// Each thread's operations, summed over the samples.
    #[serde(default)]
    pub thread_ops: Vec<u64>,
    /// In the median sample, the slowest thread's operations over an equal share: 1 is even, 0 is
    /// starved. Absent for one thread.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fairness: Option<f64>,
    /// `fairness` within slices of a quarter millisecond: near 0 when the threads take turns
    /// running alone. Absent for one thread, and when oversubscribed, where they must take turns.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub overlap: Option<f64>,
    /// For a counter that skips: the share of frames that one pass missed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub skipped: Option<f64>,
    /// For the finalists of the threaded groups.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub latency: Option<Latency>,
    /// Criterion's page, relative to the report's folder.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub criterion_page: Option<String>,
    /// For the group `pool`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pool: Option<PoolFigures>,
}

impl Measurement {
    pub(crate) fn new(id: BenchmarkId, ops_per_sec: f64, low: f64, high: f64) -> Self {
        Self {
            id,
            ops_per_sec,
            low,
            high,
            samples: 0,
            rounds: Vec::new(),
            oversubscribed: false,
            thread_ops: Vec::new(),
            fairness: None,
            overlap: None,
            skipped: None,
            latency: None,
            criterion_page: None,
            pool: None,
        }
    }
}

/// The time of one operation. Each figure includes `timer_ns`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Latency {
    pub p50_ns: f64,
    pub p99_ns: f64,
    pub p999_ns: f64,
    /// What timing an empty operation gives.
    pub timer_ns: f64,
}

/// A benchmark whose contender failed its check, panicked or stalled. It has no measurement.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Failure {
    #[serde(flatten)]
    pub id: BenchmarkId,
    pub reason: String,
}
