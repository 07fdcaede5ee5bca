//! The settings that a workload can read.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Contest, Run, RunSettings, WorkloadInfo};

/// A setting that reaches some workloads and not others. Each workload declares those that it reads,
/// with [`WorkloadInfo::reading`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Parameter {
    Frames,
    Batch,
    /// The batch of calls that are timed alone, which has the same flag and another default.
    MissBatch,
    WorkNs,
    Workers,
    TouchKib,
    HitPercent,
    WritePercent,
    MissUs,
    Trace,
    Seed,
}

/// What a [`Parameter`] was set to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ParameterValue<'a> {
    Count(u64),
    Decimal(f64),
    Name(TraceName<'a>),
}

/// Two traces are the same if their requests are. Only a run that stored no digest goes by the name.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TraceName<'a> {
    file: &'a str,
    digest: Option<&'a str>,
}

impl PartialEq for TraceName<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.digest.zip(other.digest).map_or(self.file == other.file, |(own, other)| own == other)
    }
}

impl From<TraceName<'_>> for String {
    fn from(TraceName { file, digest }: TraceName<'_>) -> Self {
        digest.map_or(file.into(), |digest| format!("{file} (digest {digest})"))
    }
}

impl Parameter {
    /// The parameter's flag, without the leading hyphens.
    pub(crate) fn flag(self) -> &'static str {
        match self {
            Self::Frames => "frames",
            Self::Batch | Self::MissBatch => "batch",
            Self::WorkNs => "work-ns",
            Self::Workers => "workers",
            Self::TouchKib => "touch-kib",
            Self::HitPercent => "hit-percent",
            Self::WritePercent => "write-percent",
            Self::MissUs => "miss-us",
            Self::Trace => "trace",
            Self::Seed => "seed",
        }
    }
}

impl RunSettings {
    /// `None` if it has no value, or the release that made the run did not store one.
    pub(crate) fn value(&self, parameter: Parameter) -> Option<ParameterValue<'_>> {
        use ParameterValue::{Count, Decimal, Name};
        let positive = |count: u64| (count > 0).then_some(Count(count));
        match parameter {
            Parameter::Frames => positive(self.frames.into()),
            Parameter::Batch => positive(self.batch.into()),
            Parameter::MissBatch => positive(self.miss_batch.into()),
            Parameter::Workers => positive(self.workers as u64),
            Parameter::WorkNs => (self.frames > 0).then_some(Count(self.work_ns)),
            Parameter::Seed => (self.frames > 0).then_some(Count(self.seed)),
            Parameter::TouchKib => (self.workers > 0).then_some(Count(self.touch_kib.into())),
            Parameter::HitPercent => self.hit_percent.map(Decimal),
            Parameter::WritePercent => self.write_percent.map(Decimal),
            Parameter::MissUs => self.miss_us.map(Decimal),
            Parameter::Trace => Some(Name(TraceName {
                file: self.trace.as_ref()?,
                digest: self.trace_digest.as_deref(),
            })),
        }
    }

    /// The value that a setting has in a workload, which may use fewer frames than were asked for.
    pub(crate) fn value_in(
        &self,
        workload: &WorkloadInfo,
        parameter: Parameter,
    ) -> Option<ParameterValue<'_>> {
        match (parameter, self.value(parameter)?, workload.most_frames) {
            (Parameter::Frames, ParameterValue::Count(frames), Some(most)) => {
                Some(ParameterValue::Count(frames.min(most)))
            }
            (_, value, _) => Some(value),
        }
    }
}

impl Run {
    /// The settings that reach a contest, with the values that they have there.
    pub(crate) fn in_effect(&self, contest: Contest) -> BTreeMap<Parameter, ParameterValue<'_>> {
        let workload = self.workload(contest);
        let value = |parameter| match (parameter, self.settings.value_in(workload, parameter)?) {
            (Parameter::Workers, _) => {
                Some(ParameterValue::Count(self.workers(contest.threads) as u64))
            }
            (_, value) => Some(value),
        };
        workload.reads.iter().filter_map(|&it| Some((it, value(it)?))).collect()
    }
}

impl WorkloadInfo {
    /// Adds to the settings that it reads.
    pub(crate) fn reading(mut self, parameters: &[Parameter]) -> Self {
        self.reads.extend(parameters);
        self
    }
}
