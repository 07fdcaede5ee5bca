//! The circumstances of a run.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Arrangement, Workload};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Machine {
    pub cpu: String,
    pub os: String,
    pub arch: String,
    /// The CPUs in the affinity mask.
    pub allowed_cpus: usize,
    /// The physical cores among them.
    pub physical_cores: usize,
    /// The allowed CPUs, cut down to a container's quota. More threads are oversubscribed.
    pub usable_cores: usize,
    /// False where threads cannot be pinned and ran wherever the system put them.
    pub pinned: bool,
    #[serde(rename = "placements")]
    pub affinities: Vec<Affinity>,
}

/// Where the threads of one thread count ran.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Affinity {
    pub threads: usize,
    /// The CPU of each thread; empty if unpinned.
    pub cpus: Vec<usize>,
    pub oversubscribed: bool,
    /// Where the run alternated between two teams of this size, which this is.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub arrangement: Option<Arrangement>,
    /// Whether the team has both fast and slow cores.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub mixed_cores: bool,
    /// How many last-level caches, memory nodes and sockets it covers; 0 if unknown.
    #[serde(default)]
    pub caches: usize,
    #[serde(default)]
    pub nodes: usize,
    #[serde(default)]
    pub sockets: usize,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Build {
    pub framebench: String,
    pub rustc: String,
    /// `release` or `debug`.
    pub profile: String,
    pub rustflags: String,
    /// The versions of the measured crates and of criterion, and of any C++ compiler and libraries.
    pub crates: BTreeMap<String, String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct RunSettings {
    pub filter: Option<String>,
    pub threads: Vec<usize>,
    pub frames: u32,
    pub batch: u32,
    pub work_ns: u64,
    pub workloads: Vec<Workload>,
    /// The names that the user gave together with a pool size. The names are not stored: the
    /// workloads' descriptions have what follows from them.
    #[serde(skip)]
    pub sized: String,
    pub seed: u64,
    pub quick: bool,
    /// The workers of `per-miss` and the pool, where there are no more threads than this.
    pub workers: usize,
    pub touch_kib: u32,
    /// The frames that `per-miss` frees at once.
    pub miss_batch: u32,
    /// The share of hits in a page table, and below it, that of writes to the leaves behind a latch.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hit_percent: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub write_percent: Option<f64>,
    /// The cost of a miss that eviction policies are judged at, in microseconds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub miss_us: Option<f64>,
    /// The name of the user's trace, without its folder.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trace: Option<String>,
    /// What identifies the trace: the CRC-32 of the requests that were played, each as the four
    /// little-endian bytes of its page's number. Pages count from 0 in the order of their first requests.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trace_digest: Option<String>,
    /// Absent unless the user chose one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub placement: Option<Arrangement>,
}

/// The state of the machine at one moment of the run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Probe {
    /// Seconds since the run began.
    pub at: f64,
    /// One way, from the first CPU in use to some of the others. Absent with one CPU.
    pub core_to_core_ns: Option<f64>,
    /// Nanoseconds for one turn of a fixed arithmetic loop.
    pub reference_ns: f64,
    /// The share of our CPUs' time since the last probe that the hypervisor withheld.
    pub steal: Option<f64>,
    /// The share of our CPUs' time since the last probe that other processes used.
    pub other_load: Option<f64>,
}
