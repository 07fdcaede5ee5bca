//! The outcome of one benchmark.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{BenchmarkId, Placement, PoolFigures};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Measurement {
    #[serde(flatten)]
    pub id: BenchmarkId,
    /// The typical sample, in total over all threads. Where each call is timed alone, the calls
    /// for each second spent within them.
    pub ops_per_sec: f64,
    /// `low` and `high` are a 95% interval for `ops_per_sec`.
    pub low: f64,
    pub high: f64,
    #[serde(default)]
    pub samples: usize,
    /// The rate of each sample.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rounds: Vec<f64>,
    /// The round that each was taken in. Without these, the samples are of rounds 0, 1, 2...
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub round_numbers: Vec<u32>,
    /// Absent where the run saw only one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub placement: Option<Placement>,
    /// The median time for a cache line to pass between the team's cores. Absent on one core.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub core_to_core_ns: Option<f64>,
    /// The benchmark's samples that count in no placement, because it changed during them.
    #[serde(default)]
    pub discarded: usize,
    /// Only a workload whose measure is a cost has one.
    #[serde(flatten)]
    pub cost: Option<Cost>,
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
    /// What else its group measures: the median over the samples.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub figures: BTreeMap<String, f64>,
    /// Where samples time single calls, and for the finalists of the other threaded workloads.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub latency: Option<Latency>,
    /// Criterion's page, relative to the report's folder.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub criterion_page: Option<String>,
    /// Only an experiment has these figures.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pool: Option<PoolFigures>,
}

impl Measurement {
    pub(crate) fn blank(id: BenchmarkId) -> Self {
        Self { id, ..Self::default() }
    }

    pub(crate) fn cost_ns(&self) -> Option<f64> {
        Some(self.cost?.mean.get())
    }

    /// Each sample's round and rate, in the order of the rounds.
    pub(crate) fn numbered_rounds(&self) -> impl Iterator<Item = (u32, f64)> + Clone {
        let rates = match &self.pool {
            Some(pool) if self.rounds.is_empty() => &pool.rounds,
            _ => &self.rounds,
        };
        let number = |at: usize| self.round_numbers.get(at).copied().unwrap_or(at as u32);
        rates.iter().enumerate().map(move |(at, &rate)| (number(at), rate))
    }
}

/// The time of an operation above that of `floor`, with a 95% interval. Noise can take the cheapest
/// below 0.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Cost {
    #[serde(flatten)]
    pub mean: Nanoseconds,
    pub ns_low: f64,
    pub ns_high: f64,
}

/// A cost, under the name that the file gives it in a workload of this [`Measure`](super::Measure).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Nanoseconds {
    #[serde(rename = "ns_per_miss")]
    OfCall(f64),
    #[serde(rename = "ns_per_op")]
    InLoop(f64),
}

impl Nanoseconds {
    pub(crate) fn get(self) -> f64 {
        let (Self::OfCall(ns) | Self::InLoop(ns)) = self;
        ns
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
    /// The timer's step, if it is longer than reading the timer takes. No shorter time can be told.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tick_ns: Option<f64>,
    /// The timer's step however long reading it takes, if it is over 2 ns. Each time is a multiple.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub step_ns: Option<f64>,
}

/// A benchmark whose contender failed its check, panicked or stalled. It has no measurement.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Failure {
    #[serde(flatten)]
    pub id: BenchmarkId,
    pub reason: String,
}
