//! The selected benchmarks, made ready to be timed and sorted into those that share their rounds.

use std::collections::BTreeSet;
use std::time::Duration;

use super::primitive::Primitive;
use super::{Benchmark, Stage, Suite};
use crate::measure::{Settings, Topology};
use crate::results::{BenchmarkId, FLOOR};

/// A shared machine keeps one speed for seconds at a time. A shorter run would often meet only one,
/// and have nothing in common with the next.
const LEAST_TIME: Duration = Duration::from_secs(10);

impl Suite {
    /// The groups take turns in one stage, but for those that have stages of their own. No stage
    /// is empty.
    pub(crate) fn stages(
        &self,
        ids: &[BenchmarkId],
        settings: &Settings,
        topology: &Topology,
    ) -> Vec<Stage> {
        let mut stages = vec![Stage {
            title: "the primitives".into(),
            benchmarks: Vec::new(),
            least_time: LEAST_TIME,
            has_long_samples: false,
        }];
        for (group, info) in self.groups.iter().zip(self.describe(&settings.record())) {
            let ids: Vec<_> = ids.iter().filter(|id| id.group == info.id).cloned().collect();
            let benchmark = |id: &BenchmarkId| {
                let contender = self.roster.find(id.group, &id.contender)?;
                let settings = &settings.for_workload(info.workload(id.workload));
                Some(Primitive::benchmark(id.clone(), contender, |it| it, settings, topology))
            };
            match group.stages(&self.roster, &ids, settings, topology) {
                Some(own) => stages.extend(own),
                None => stages[0].benchmarks.extend(with_floors(&ids, benchmark)),
            }
        }
        stages.retain(|stage| !stage.benchmarks.is_empty());
        stages
    }
}

/// Each contest's floor is timed, asked for or not, so that the others can be set against it.
pub(super) fn with_floors(
    asked: &[BenchmarkId],
    mut benchmark: impl FnMut(&BenchmarkId) -> Option<Benchmark>,
) -> Vec<Benchmark> {
    let floors: BTreeSet<_> = asked.iter().map(|id| id.contest().id(FLOOR)).collect();
    let all = asked.iter().chain(floors.iter().filter(|id| !asked.contains(id)));
    all.filter_map(|id| Some(Benchmark { is_unasked: !asked.contains(id), ..benchmark(id)? }))
        .collect()
}
