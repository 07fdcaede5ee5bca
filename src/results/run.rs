//! The record of one run.
//!
//! A file need not list its contenders or flag its oversubscribed rows, so nothing here relies on it.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use super::*;

/// Every row was measured by this one run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Run {
    /// When the run began, in RFC 3339 and UTC.
    #[serde(default)]
    pub started: String,
    #[serde(default)]
    pub seconds: f64,
    pub machine: Machine,
    #[serde(default)]
    pub build: Build,
    pub settings: RunSettings,
    /// The groups that the run left out too, so that a page can say what is missing.
    #[serde(default)]
    pub groups: Vec<GroupInfo>,
    /// The contenders that took part, failed ones too.
    #[serde(default)]
    pub contenders: Vec<ContenderInfo>,
    /// One row a benchmark, in the placement that its contest was mostly timed in.
    #[serde(flatten)]
    pub shown: Findings,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub other_placements: Vec<OtherPlacement>,
    #[serde(default)]
    pub failures: Vec<Failure>,
    #[serde(default)]
    pub playoffs: Vec<Playoff>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hit_check: Option<HitCheck>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub around: Vec<Around>,
    #[serde(default)]
    pub probes: Vec<Probe>,
    /// Reasons to doubt the figures, in plain words.
    #[serde(default)]
    pub warnings: Vec<String>,
}

/// What the samples of one placement say.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Findings {
    pub measurements: Vec<Measurement>,
    /// The rows of `floor` that the filter left out, and that were timed all the same.
    #[serde(rename = "yardsticks", default, skip_serializing_if = "Vec::is_empty")]
    pub unasked_floors: Vec<Measurement>,
    pub verdicts: Vec<Verdict>,
    #[serde(default)]
    pub recommendations: Vec<Recommendation>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct OtherPlacement {
    pub placement: Placement,
    #[serde(flatten)]
    pub findings: Findings,
}

impl Run {
    /// A group that nobody has described has no workload, constraint or disqualification of its own.
    pub(crate) fn group(&self, id: GroupId) -> &GroupInfo {
        static UNKNOWN: LazyLock<GroupInfo> = LazyLock::new(GroupInfo::default);
        self.groups.iter().find(|it| it.id == id).unwrap_or(&UNKNOWN)
    }

    pub(crate) fn workload(&self, of: Contest) -> &WorkloadInfo {
        self.group(of.group).workload(of.workload)
    }

    /// Where a contest's workload stands on a page.
    pub(crate) fn place_of(&self, of: Contest) -> Option<usize> {
        let mut all =
            self.groups.iter().flat_map(|group| group.workloads.iter().map(|it| (group.id, it.id)));
        all.position(|it| it == (of.group, of.workload))
    }

    /// The group whose contenders meet in a contest: another one, in an experiment on one part.
    pub(crate) fn home_group(&self, contest: Contest) -> &GroupInfo {
        self.group(self.group(contest.group).varied_part(contest.workload).unwrap_or(contest.group))
    }

    /// In an experiment, two parts may have contenders of one name.
    pub(crate) fn contender(&self, id: &BenchmarkId) -> Option<&ContenderInfo> {
        let named =
            self.contenders.iter().filter(|it| it.group == id.group && it.id == id.contender);
        named.max_by_key(|it| it.workloads.contains(&id.workload))
    }

    pub(crate) fn playoff(&self, contest: Contest) -> Option<&Playoff> {
        self.playoffs.iter().find(|it| it.contest == contest)
    }

    /// The workers that the threads serve at this thread count.
    pub(crate) fn workers(&self, threads: usize) -> usize {
        self.settings.workers.max(threads)
    }

    /// The cores that this many threads keep busy.
    pub(crate) fn cores(&self, threads: usize) -> usize {
        Some(self.machine.usable_cores).filter(|it| (1..threads).contains(it)).unwrap_or(threads)
    }

    /// The benchmarks that were measured or failed.
    pub(crate) fn attempted(&self) -> impl Iterator<Item = &BenchmarkId> {
        let measured = self.shown.measurements.iter().map(|row| &row.id);
        measured.chain(self.failures.iter().map(|it| &it.id))
    }

    /// Each recommendation, and the names that a page gives for the verdicts that it rests on.
    pub(crate) fn named_on_cards(&self) -> impl Iterator<Item = BenchmarkId> {
        let decides = |it: &&Verdict| {
            let choice = self.group(it.contest.group).choice();
            choice.is_some_and(|choice| choice.workload == it.contest.workload)
                && !self.is_oversubscribed(it.contest.threads)
        };
        self.shown.verdicts.iter().filter(decides).flat_map(|it| {
            let own = self.shown.recommendations.iter().filter(|own| own.group == it.contest.group);
            let on_cards =
                own.flat_map(|it| [&it.contender].into_iter().chain(&it.ties).take(MOST_NAMES + 1));
            it.best.iter().take(MOST_NAMES).chain(on_cards).map(|name| it.contest.id(name))
        })
    }

    pub(crate) fn has_group(&self, group: GroupId) -> bool {
        self.attempted().any(|id| id.group == group)
    }

    pub(crate) fn is_oversubscribed(&self, threads: usize) -> bool {
        let is_flagged = |it: &Measurement| it.id.threads == threads && it.oversubscribed;
        match self.machine.usable_cores {
            0 => self.shown.measurements.iter().any(is_flagged),
            cores => threads > cores,
        }
    }

    /// The thread count to speak of first: the largest that gives each thread a physical core of
    /// its own, or else the smallest.
    pub(crate) fn headline_threads(&self, counts: impl Iterator<Item = usize>) -> Option<usize> {
        let counts: BTreeSet<usize> = counts.collect();
        let cores = Some(self.machine.physical_cores).filter(|&cores| cores > 0);
        let fits =
            |&&it: &&usize| !self.is_oversubscribed(it) && cores.is_none_or(|most| it <= most);
        counts.iter().rfind(fits).or(counts.first()).copied()
    }

    /// The findings of every placement, the shown one last.
    pub(crate) fn findings_mut(&mut self) -> impl Iterator<Item = &mut Findings> {
        self.other_placements.iter_mut().map(|it| &mut it.findings).chain([&mut self.shown])
    }

    pub(super) fn retain(&mut self, keep: impl Fn(Contest) -> bool) {
        self.failures.retain(|it| keep(it.id.contest()));
        self.playoffs.retain(|it| keep(it.contest));
        for findings in self.findings_mut() {
            findings.measurements.retain(|it| keep(it.id.contest()));
            findings.unasked_floors.retain(|it| keep(it.id.contest()));
            findings.verdicts.retain(|it| keep(it.contest));
        }
        let groups: BTreeSet<_> = self.attempted().map(|id| id.group).collect();
        self.contenders.retain(|it| groups.contains(&it.group));
        self.around.retain(|it| groups.contains(&it.group));
        for findings in self.findings_mut() {
            findings.recommendations.retain(|it| groups.contains(&it.group));
        }
        self.other_placements.retain(|other| !other.findings.measurements.is_empty());
    }
}
