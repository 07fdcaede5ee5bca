//! The descriptions of groups and contenders that a run stores.

use super::{Definition, Suite, Survey};
use crate::FrameCount;
use crate::measure::{Settings, Topology};
use crate::results::{BenchmarkId, ContenderInfo, Run, WorkloadInfo};

impl Suite {
    /// Every contender, with what depends on the pool's size.
    pub(crate) fn weighed(&self, frames: FrameCount, topology: &Topology) -> Vec<ContenderInfo> {
        self.contenders().map(|contender| contender.weighed(frames, topology)).collect()
    }

    /// Each group that has some of `ids`, with those.
    pub(super) fn by_group<'a>(
        &self,
        ids: &[&'a BenchmarkId],
    ) -> impl Iterator<Item = (&dyn Definition, Vec<&'a BenchmarkId>)> {
        let own = |it: &dyn Definition| {
            ids.iter().copied().filter(|id| id.group == it.id()).collect::<Vec<_>>()
        };
        self.groups.iter().map(move |&it| (it, own(it))).filter(|it| !it.1.is_empty())
    }

    /// Adds the contenders that take part in `ids` to the run.
    pub(crate) fn introduce(
        &self,
        ids: &[&BenchmarkId],
        settings: &Settings,
        topology: &Topology,
        run: &mut Run,
    ) {
        let counts = || {
            ids.iter().filter(|id| run.workload(id.contest()).imitates_engine).map(|id| id.threads)
        };
        let fitting = counts().filter(|&it| it <= topology.physical_cores());
        let threads = fitting.max().or(counts().min()).unwrap_or(1);
        let survey = Survey { settings, topology, threads, run, simulated: Default::default() };
        let contenders: Vec<ContenderInfo> = self
            .by_group(ids)
            .flat_map(|(group, ids)| group.introduce(&self.roster, &ids, &survey))
            .collect();
        let hit_check = survey.hit_check();
        run.hit_check = run.hit_check.take().or(hit_check);
        run.contenders.extend(contenders);
        self.complete(run);
    }

    /// Adds the descriptions and properties that a run lacks, as one of an earlier release does.
    pub(crate) fn complete(&self, run: &mut Run) {
        for mut group in self.describe(&run.settings) {
            let Some(stored) = run.groups.iter_mut().find(|it| it.id == group.id) else {
                // That release's recommendations gave them no preference.
                group.choice_mut().into_iter().for_each(|it| it.preferred.clear());
                run.groups.push(group);
                continue;
            };
            // The page names the command for an overview that the run's release did not have.
            let is_new = |it: &&WorkloadInfo| it.is_overview && stored.workload(it.id).id != it.id;
            let new: Vec<_> = group.workloads.iter().filter(is_new).cloned().collect();
            stored.workloads.extend(new);
            for workload in stored.workloads.iter_mut().filter(|it| it.reads.is_empty()) {
                let known = group.workload(workload.id);
                workload.reads.clone_from(&known.reads);
                workload.most_frames = workload.most_frames.or(known.most_frames);
            }
        }
        self.groups.iter().for_each(|group| group.derive(run));
    }

    pub(crate) fn too_few_frames(
        &self,
        ids: &[&BenchmarkId],
        frames: FrameCount,
    ) -> Option<String> {
        self.by_group(ids).find_map(|(group, ids)| group.too_few_frames(&ids, frames))
    }
}
