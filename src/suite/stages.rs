//! The selected benchmarks, made ready to be timed and sorted into those that share their rounds.

use std::collections::BTreeSet;
use std::time::Duration;

use super::primitive::Primitive;
use super::{Benchmark, Stage, Suite};
use crate::measure::{Settings, Topology};
use crate::results::{BenchmarkId, FLOOR, GroupInfo};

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
            match group.stages(&self.roster, &ids, settings, topology) {
                Some(own) => stages.extend(own),
                None => {
                    stages[0].benchmarks.extend(self.with_floors(&ids, &info, settings, topology))
                }
            }
        }
        stages.retain(|stage| !stage.benchmarks.is_empty());
        stages
    }

    /// Each contest's floor is timed, asked for or not, so that the others can be set against it.
    fn with_floors(
        &self,
        ids: &[BenchmarkId],
        group: &GroupInfo,
        settings: &Settings,
        topology: &Topology,
    ) -> Vec<Benchmark> {
        let floors: BTreeSet<_> = ids.iter().map(|id| id.contest().id(FLOOR)).collect();
        let benchmark = |id: &BenchmarkId| {
            let contender = self.roster.find(id.group, &id.contender)?;
            let settings = &settings.for_workload(group.workload(id.workload));
            let benchmark = Primitive::benchmark(
                id.clone(),
                contender,
                |instance| instance,
                settings,
                topology,
            );
            Some(Benchmark { is_unasked: !ids.contains(id), ..benchmark })
        };
        ids.iter()
            .chain(floors.iter().filter(|id| !ids.contains(id)))
            .filter_map(benchmark)
            .collect()
    }
}
