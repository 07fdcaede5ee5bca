//! Picking out the parts of a run.
//!
//! A file need not list its contenders or flag its oversubscribed rows, so nothing here relies on it.

use std::collections::BTreeSet;

use crate::results::{BenchmarkId, FLOOR, Group, Measurement, Need, Results, Verdict, Workload};

impl BenchmarkId {
    pub(super) fn is_floor(&self) -> bool {
        self.contender == FLOOR
    }
}

impl Results {
    /// This run and its companion, the one with the three groups first.
    pub(super) fn runs(&self) -> Vec<&Self> {
        let mut runs: Vec<&Self> = [self].into_iter().chain(self.companion.as_deref()).collect();
        runs.sort_by_key(|run| !run.has_thesis_groups());
        runs
    }

    /// The benchmarks that were measured or failed.
    pub(super) fn attempted(&self) -> impl Iterator<Item = &BenchmarkId> {
        self.measurements.iter().map(|row| &row.id).chain(self.failures.iter().map(|it| &it.id))
    }

    pub(super) fn has_group(&self, group: Group) -> bool {
        self.attempted().any(|id| id.group == group)
    }

    pub(super) fn has_thesis_groups(&self) -> bool {
        Group::THESIS.into_iter().any(|group| self.has_group(group))
    }

    /// The default first.
    pub(super) fn measured_workloads(&self, group: Group) -> BTreeSet<Workload> {
        let ids = self.measurements.iter().map(|row| &row.id);
        ids.filter(|id| id.group == group).map(|id| id.workload).collect()
    }

    /// The fastest first.
    pub(super) fn rows_of(&self, group: Group, workload: Workload) -> Vec<&Measurement> {
        let wanted = |row: &&Measurement| (row.id.group, row.id.workload) == (group, workload);
        let mut rows: Vec<_> = self.measurements.iter().filter(wanted).collect();
        rows.sort_by(|a, b| b.ops_per_sec.total_cmp(&a.ops_per_sec));
        rows
    }

    pub(super) fn is_oversubscribed(&self, threads: usize) -> bool {
        match self.machine.usable_cores {
            0 => self.measurements.iter().any(|it| it.id.threads == threads && it.oversubscribed),
            cores => threads > cores,
        }
    }

    /// The thread count to speak of first: the largest that fits the cores, or else the smallest.
    pub(super) fn headline_threads(&self, counts: impl Iterator<Item = usize>) -> Option<usize> {
        let counts: BTreeSet<usize> = counts.collect();
        counts.iter().rfind(|&&it| !self.is_oversubscribed(it)).or(counts.first()).copied()
    }

    /// The verdicts that name somebody, by group, workload, need and thread count.
    pub(super) fn ordered_verdicts(&self) -> Vec<&Verdict> {
        let mut verdicts: Vec<_> = self.verdicts.iter().filter(|it| !it.best.is_empty()).collect();
        verdicts.sort_by_key(|it| (it.group, it.workload, it.need, it.threads));
        verdicts
    }

    /// A group's verdicts for each need, on its first workload at its headline thread count.
    pub(super) fn headline_verdicts(&self, group: Group) -> Vec<&Verdict> {
        let mut verdicts = self.ordered_verdicts();
        verdicts.retain(|it| it.group == group);
        let workload = verdicts.first().map(|it| it.workload);
        verdicts.retain(|it| Some(it.workload) == workload);
        let threads = self.headline_threads(verdicts.iter().map(|it| it.threads));
        verdicts.retain(|it| Some(it.threads) == threads);
        verdicts
    }

    /// Whether the verdict for any need at all names the benchmark's contender.
    pub(super) fn recommends(&self, id: &BenchmarkId) -> bool {
        self.verdicts.iter().any(|it| {
            (it.group, it.workload, it.threads, it.need)
                == (id.group, id.workload, id.threads, Need::Any)
                && it.best.contains(&id.contender)
        })
    }

    /// A finalist's rate in each round of its play-off.
    pub(super) fn playoff_rates(&self, id: &BenchmarkId) -> Option<Vec<f64>> {
        let playoff = (self.playoffs.iter()).find(|it| {
            (it.group, it.workload, it.threads) == (id.group, id.workload, id.threads)
        })?;
        let at = playoff.contenders.iter().position(|name| *name == id.contender)?;
        playoff.rounds.iter().map(|round| round.ops_per_sec.get(at).copied()).collect()
    }
}
