//! What a run stores: the types of `results.json`.
//!
//! A file written by one release must open in every later one. Add fields with a default; any
//! other change needs a new [`FORMAT`] and a migration.

mod contender;
mod environment;
mod id;
mod measurement;
mod pool;
mod verdict;

use serde::{Deserialize, Serialize};

pub(crate) use contender::{ContenderInfo, FLOOR, Origin};
pub use contender::{Order, Preemption, Sweep};
pub(crate) use environment::{Build, Machine, Probe, RunSettings, TeamPlacement};
pub use id::Group;
pub(crate) use id::{BenchmarkId, Workload};
pub(crate) use measurement::{Failure, Latency, Measurement};
pub(crate) use pool::{PoolFigures, StorageFacts};
pub(crate) use verdict::{Caution, Margin, Need, Playoff, Round, Verdict};

/// The version of the file format that this release writes.
pub(crate) const FORMAT: u32 = 1;

/// One run. Every row in it was measured by that run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Results {
    pub format: u32,
    /// When the run began, in RFC 3339 and UTC.
    #[serde(default)]
    pub started: String,
    #[serde(default)]
    pub seconds: f64,
    pub machine: Machine,
    #[serde(default)]
    pub build: Build,
    pub settings: RunSettings,
    /// The contenders that took part, failed ones too.
    #[serde(default)]
    pub contenders: Vec<ContenderInfo>,
    pub measurements: Vec<Measurement>,
    #[serde(default)]
    pub failures: Vec<Failure>,
    #[serde(default)]
    pub playoffs: Vec<Playoff>,
    pub verdicts: Vec<Verdict>,
    #[serde(default)]
    pub probes: Vec<Probe>,
    /// Reasons to doubt the figures, in plain words.
    #[serde(default)]
    pub warnings: Vec<String>,
    /// An earlier run in the same folder that the page shows too, under its own date: the pool's
    /// beside a run of the three groups, or the reverse.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub companion: Option<Box<Results>>,
}

impl Results {
    pub(crate) fn contender(&self, group: Group, id: &str) -> Option<&ContenderInfo> {
        self.contenders.iter().find(|info| info.group == group && info.id == id)
    }

    pub(crate) fn measurement(&self, id: &BenchmarkId) -> Option<&Measurement> {
        self.measurements.iter().find(|row| row.id == *id)
    }

    /// Drops all that belongs to other groups.
    pub(crate) fn retain_groups(&mut self, keep: impl Fn(Group) -> bool) {
        self.contenders.retain(|it| keep(it.group));
        self.measurements.retain(|it| keep(it.id.group));
        self.failures.retain(|it| keep(it.id.group));
        self.playoffs.retain(|it| keep(it.group));
        self.verdicts.retain(|it| keep(it.group));
    }

    /// Whether the contender failed in any benchmark of this run.
    pub(crate) fn has_failed(&self, group: Group, contender: &str) -> bool {
        self.failures.iter().any(|it| it.id.group == group && it.id.contender == contender)
    }
}
