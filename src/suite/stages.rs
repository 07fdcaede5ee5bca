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
    /// The primitives of all groups take turns in one stage.
    pub(crate) fn stage_of_primitives(
        &self,
        ids: &[BenchmarkId],
        settings: &Settings,
        topology: &Topology,
    ) -> Option<Stage> {
        let groups: Vec<GroupInfo> = self.describe(&settings.record());
        let benchmarks: Vec<Benchmark> = groups
            .iter()
            .filter(|group| group.choice.is_some())
            .flat_map(|group| self.with_floors(ids, group, settings, topology))
            .collect();
        (!benchmarks.is_empty()).then(|| Stage {
            title: "the primitives".into(),
            benchmarks,
            least_time: LEAST_TIME,
            has_long_samples: false,
        })
    }

    /// Each group of experiments says which of its pools are alive at one time.
    pub(crate) fn stages_of_experiments(
        &self,
        ids: &[BenchmarkId],
        settings: &Settings,
        topology: &Topology,
    ) -> Vec<Stage> {
        let stages = self.groups.iter().filter_map(|group| {
            let own: Vec<_> = ids.iter().filter(|id| id.group == group.id()).cloned().collect();
            group.stages(self, &own, settings, topology)
        });
        stages.flatten().collect()
    }

    /// Each contest's floor is timed, asked for or not, so that the others can be set against it.
    fn with_floors(
        &self,
        ids: &[BenchmarkId],
        group: &GroupInfo,
        settings: &Settings,
        topology: &Topology,
    ) -> Vec<Benchmark> {
        let asked = || ids.iter().filter(|id| id.group == group.id);
        let floors: BTreeSet<_> = asked().map(|id| id.contest().id(FLOOR)).collect();
        let benchmark = |id: &BenchmarkId| {
            let contender = self.find(id.group, &id.contender)?;
            let settings = &settings.for_workload(group.workload(id.workload));
            let benchmark =
                Primitive::benchmark(id.clone(), contender, |trial| trial, settings, topology);
            Some(Benchmark { is_unasked: !ids.contains(id), ..benchmark })
        };
        asked().chain(floors.iter().filter(|id| !ids.contains(id))).filter_map(benchmark).collect()
    }
}
