//! What a run will do: the settings, the benchmarks that they select, and the order of the rounds.
//!
//! A plan follows from the settings and the machine alone. Making one reads no file and times nothing.

use std::collections::{BTreeMap, BTreeSet};

use super::schedule::{Sampling, Schedule, Work};
use crate::measure::{Settings, Team, Topology};
use crate::results::{BenchmarkId, Contest, GroupInfo, Run, WorkloadInfo};
use crate::suite::{Benchmark, Stage, Suite};

pub(crate) struct Plan<'a> {
    pub settings: Settings,
    pub topology: Topology,
    pub sampling: Sampling,
    pub suite: &'a Suite,
    pub(super) groups: Vec<GroupInfo>,
    /// These stages come first, so that the experiments can check what they recommend.
    pub(super) primitives: Vec<Stage>,
    pub(super) experiments: Vec<Stage>,
}

impl<'a> Plan<'a> {
    /// The plan may be empty: see [`check`](Self::check).
    pub(crate) fn new(
        suite: &'a Suite,
        settings: Settings,
        topology: Topology,
    ) -> Result<Self, String> {
        let ids: Vec<BenchmarkId> = suite.select(&settings)?;
        Ok(Self::of(&ids, suite, settings, topology))
    }

    pub(super) fn of(
        ids: &[BenchmarkId],
        suite: &'a Suite,
        settings: Settings,
        topology: Topology,
    ) -> Self {
        let groups: Vec<GroupInfo> = suite.describe(&settings.record());
        let is_choice =
            |id: &BenchmarkId| groups.iter().any(|it| it.id == id.group && !it.is_experiments());
        let (primitives, experiments): (Vec<_>, Vec<_>) = ids.iter().cloned().partition(is_choice);
        Self {
            primitives: suite.stages(&primitives, &settings, &topology),
            experiments: suite.stages(&experiments, &settings, &topology),
            groups,
            sampling: Sampling::default(),
            suite,
            settings,
            topology,
        }
    }

    /// Enters what `run` recommends in each experiment on that part, where the filter allows, so
    /// that the pool checks every recommendation.
    pub(super) fn with_recommended(&self, run: &Run) -> Self {
        let mut ids: Vec<BenchmarkId> = self.ids().into_iter().cloned().collect();
        let contests: BTreeSet<Contest> = ids.iter().map(BenchmarkId::contest).collect();
        let filter = self.settings.filter.as_ref();
        for part in run.named_on_cards() {
            let varies_it =
                |it: &&Contest| run.group(it.group).varied_part(it.workload) == Some(part.group);
            for id in contests.iter().filter(varies_it).map(|it| it.id(&part.contender)) {
                if !ids.contains(&id) && filter.is_none_or(|it| it.is_match(&id.to_string())) {
                    ids.push(id);
                }
            }
        }
        let plan = Self::of(&ids, self.suite, self.settings.clone(), self.topology.clone());
        Self { sampling: self.sampling, ..plan }
    }

    fn stages(&self) -> impl Iterator<Item = &Stage> {
        self.primitives.iter().chain(&self.experiments)
    }

    /// The benchmarks, without the floors that nobody asked for.
    pub(super) fn benchmarks(&self) -> impl Iterator<Item = &Benchmark> {
        self.stages().flat_map(|stage| &stage.benchmarks).filter(|it| !it.is_unasked)
    }

    /// The benchmarks of each workload, which may be in several stages.
    pub(super) fn by_workload(&self) -> Vec<Vec<&Benchmark>> {
        let mut all: Vec<Vec<&Benchmark>> = Vec::new();
        let workload = |it: &Benchmark| (it.id.group, it.id.workload);
        for benchmark in self.benchmarks() {
            match all.iter_mut().find(|it| workload(it[0]) == workload(benchmark)) {
                Some(same) => same.push(benchmark),
                None => all.push(vec![benchmark]),
            }
        }
        all
    }

    pub(super) fn group(&self, id: &BenchmarkId) -> &GroupInfo {
        self.groups.iter().find(|it| it.id == id.group).expect("a plan has its suite's groups")
    }

    pub(super) fn workload(&self, id: &BenchmarkId) -> &WorkloadInfo {
        self.group(id).workload(id.workload)
    }

    pub(crate) fn ids(&self) -> Vec<&BenchmarkId> {
        self.benchmarks().map(|benchmark| &benchmark.id).collect()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.stages().next().is_none()
    }

    /// Each team once, the smallest first.
    pub(super) fn teams(&self) -> Vec<Team> {
        let mut teams = BTreeMap::new();
        for team in self.benchmarks().flat_map(|it| &it.teams) {
            teams
                .entry((team.threads(), team.affinity().arrangement))
                .or_insert_with(|| team.clone());
        }
        teams.into_values().collect()
    }

    pub(super) fn schedule(&self, stage: &Stage) -> Schedule {
        Schedule::of(stage, self.sampling, self.settings.quick)
    }

    /// The samples that are taken however the contests go.
    pub(super) fn least_work(&self) -> Work {
        self.stages().map(|stage| self.schedule(stage).least_work(stage)).sum()
    }

    pub(super) fn too_few_frames(&self) -> Option<String> {
        self.suite.too_few_frames(&self.ids(), self.settings.frames)
    }

    /// What the user asked for and will not get.
    pub(crate) fn warnings(&self) -> Vec<String> {
        if self.is_empty() {
            return Vec::new();
        }
        let (Self { suite, settings, topology, .. }, ids) = (self, self.ids());
        [suite.left_out(&ids, settings), suite.unread(&ids, settings, topology)].concat()
    }

    /// Refuses a plan that is empty, or that this machine cannot hold.
    pub(crate) fn check(&self) -> Result<(), String> {
        if self.is_empty() {
            return Err(self.suite.why_none(&self.settings));
        }
        check_around(self)?;
        self.suite.check_fit(&self.ids(), &self.settings, &self.topology)
    }
}

/// Refuses `--around` for a plan that can come to no recommendation.
fn check_around(plan: &Plan) -> Result<(), String> {
    let deciding = plan.groups.iter().filter_map(|it| Some((it.id, it.choice()?.workload)));
    let is_planned = |&it: &_| plan.ids().iter().any(|id| (id.group, id.workload) == it);
    if !plan.settings.around || deciding.clone().any(|it| is_planned(&it)) {
        return Ok(());
    }
    let names = Vec::from_iter(deciding.map(|(group, workload)| format!("{group}/{workload}")));
    let (flag, names) = (Settings::name_of("around"), names.join(", "));
    Err(format!(
        "{flag} tests a run's recommendations, and this run makes none: select one of {names}"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::measure::Options;

    #[test]
    fn each_selected_benchmark_is_in_exactly_one_stage() {
        let (suite, topology) = (Suite::standard(), Topology::unpinned(2));
        let options = Options {
            groups: Some("all".into()),
            threads: Some("1,2".into()),
            ..Options::default()
        };
        let settings = Settings::new(options, &topology).unwrap();
        let mut selected = suite.select(&settings).unwrap();
        let plan = Plan::new(&suite, settings, topology).unwrap();
        let mut planned = plan.ids();
        selected.sort();
        planned.sort();
        assert!(planned.into_iter().eq(&selected));
    }
}
