//! A run as one placement of its cores shows it.

use std::collections::BTreeMap;
use std::ops::Deref;

use super::*;

#[derive(Clone)]
pub(crate) struct View<'a> {
    pub run: &'a Run,
    pub findings: &'a Findings,
    /// The placements that can speak against this one. Only the shown one has any.
    pub elsewhere: &'a [OtherPlacement],
    /// The rows that were asked for, the fastest first.
    pub contests: BTreeMap<Contest, Vec<&'a Measurement>>,
    /// All runs in its folder, if it has been put in one.
    pub folder: &'a [Run],
    /// Every row, the unasked floors too.
    by_id: BTreeMap<&'a BenchmarkId, &'a Measurement>,
}

impl Deref for View<'_> {
    type Target = Run;

    fn deref(&self) -> &Run {
        self.run
    }
}

impl Run {
    pub(crate) fn view(&self) -> View<'_> {
        self.view_among(&[])
    }

    /// A reader fills in here what an earlier release did not store.
    pub(crate) fn choice_mut(&mut self, group: GroupId) -> Option<&mut Choice> {
        self.groups.iter_mut().find(|it| it.id == group)?.choice_mut()
    }

    pub(crate) fn is_experiment(&self, contest: Contest) -> bool {
        self.group(contest.group).is_experiments()
    }

    /// The findings of every placement, the shown one first.
    pub(crate) fn all_findings(&self) -> impl Iterator<Item = &Findings> {
        [&self.shown].into_iter().chain(self.other_placements.iter().map(|it| &it.findings))
    }

    pub(crate) fn all_rows(&self) -> impl Iterator<Item = &Measurement> {
        self.all_findings().flat_map(|it| &it.measurements)
    }

    pub(crate) fn view_among<'a>(&'a self, folder: &'a [Run]) -> View<'a> {
        View { folder, ..View::new(self, &self.shown, &self.other_placements) }
    }
}

impl<'a> View<'a> {
    fn new(run: &'a Run, findings: &'a Findings, elsewhere: &'a [OtherPlacement]) -> Self {
        // Rows that have no placement, such as those of one thread, belong to every view.
        let rows = |of: fn(&Findings) -> &Vec<Measurement>| {
            let is_other = !std::ptr::eq(findings, &run.shown);
            of(&run.shown)
                .iter()
                .filter(move |it| is_other && it.placement.is_none())
                .chain(of(findings))
        };
        let mut contests = BTreeMap::<_, Vec<&Measurement>>::new();
        let mut ranked = Vec::from_iter(rows(|it| &it.measurements));
        ranked.sort_by(|a, b| b.ops_per_sec.total_cmp(&a.ops_per_sec));
        ranked.into_iter().for_each(|row| contests.entry(row.id.contest()).or_default().push(row));
        let all = rows(|it| &it.unasked_floors).chain(rows(|it| &it.measurements));
        let by_id = all.map(|row| (&row.id, row)).collect();
        Self { run, findings, elsewhere, contests, folder: &[], by_id }
    }

    /// The run that has this group: this one, or another in its folder.
    pub(crate) fn run_of(&self, group: GroupId) -> Option<&'a Run> {
        [self.run].into_iter().chain(self.folder).find(|run| run.has_group(group))
    }

    pub(crate) fn in_other_placements(&self) -> impl Iterator<Item = (Placement, Self)> {
        let view = |it: &'a OtherPlacement| Self {
            folder: self.folder,
            ..Self::new(self.run, &it.findings, &[])
        };
        self.elsewhere.iter().map(move |it| (it.placement, view(it)))
    }

    /// This view, and then those of the other placements.
    pub(crate) fn in_every_placement(&self) -> impl Iterator<Item = Self> {
        [self.clone()].into_iter().chain(self.in_other_placements().map(|it| it.1))
    }

    pub(crate) fn measurement(&self, id: &BenchmarkId) -> Option<&'a Measurement> {
        self.by_id.get(id).copied()
    }

    pub(crate) fn cost_ns(&self, contest: Contest, contender: &str) -> Option<f64> {
        self.measurement(&contest.id(contender))?.cost_ns()
    }

    /// The fastest first.
    pub(crate) fn rows(&self, contest: Contest) -> &[&'a Measurement] {
        self.contests.get(&contest).map_or(&[], Vec::as_slice)
    }

    /// A workload's contests, ordered by thread count.
    pub(crate) fn contests_of(&self, group: GroupId, workload: Workload) -> Vec<Contest> {
        let contests = self.contests.keys().copied();
        contests.filter(|it| (it.group, it.workload) == (group, workload)).collect()
    }

    /// A workload's contest at its headline thread count.
    pub(crate) fn headline(&self, group: GroupId, workload: Workload) -> Option<Contest> {
        let counts = self.contests_of(group, workload).into_iter().map(|it| it.threads);
        Some(Contest { group, workload, threads: self.headline_threads(counts)? })
    }

    /// The headline contest of each workload that was measured, in the group's order.
    pub(crate) fn headlines(&self, group: GroupId) -> Vec<Contest> {
        let workloads = self.group(group).workloads.iter();
        workloads.filter_map(|it| self.headline(group, it.id)).collect()
    }

    /// The placement that a contest's rows are of, where the run saw several.
    pub(crate) fn placement_of(&self, contest: Contest) -> Option<Placement> {
        self.rows(contest).iter().max_by_key(|row| row.samples)?.placement
    }

    /// A contest's verdicts that name somebody, `any` first.
    pub(crate) fn verdicts_on(
        &self,
        contest: Contest,
    ) -> impl Iterator<Item = &'a Verdict> + use<'a> {
        self.findings.verdicts.iter().filter(move |it| it.contest == contest && !it.best.is_empty())
    }

    /// The verdict for any constraint at all.
    pub(crate) fn verdict(&self, contest: Contest) -> Option<&'a Verdict> {
        self.verdicts_on(contest).find(|it| it.constraint == Constraint::ANY)
    }

    pub(crate) fn is_best(&self, id: &BenchmarkId) -> bool {
        self.verdict(id.contest()).is_some_and(|it| it.best.contains(&id.contender))
    }

    pub(crate) fn recommendation(&self, group: GroupId) -> Option<&'a Recommendation> {
        self.findings.recommendations.iter().find(|it| it.group == group)
    }

    /// The contest that a recommendation rests on.
    pub(crate) fn contest_of(&self, recommendation: &Recommendation) -> Contest {
        let Recommendation { group, threads, .. } = *recommendation;
        let workload = self.group(group).choice().map(|it| it.workload).unwrap_or_default();
        Contest { group, workload, threads }
    }
}
