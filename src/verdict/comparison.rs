//! Runs set against the first, and the check for CI: did anything surely get slower?

use std::collections::{BTreeMap, BTreeSet};

use super::{Change, Ratio};
use crate::results::{BenchmarkId, Contest, Measurement, Parameter, Run, Runs};

/// Why a side fails the check for regressions.
pub(crate) enum Objection<'a> {
    NewlyFails(&'a BenchmarkId, &'a str),
    NoCommonBenchmark,
    /// The side has common benchmarks, but never with the cores as far apart.
    NoCommonPlacement,
    /// The settings gave this workload other work.
    OtherWork(Contest, Vec<Parameter>),
    /// The change, and its net ratio.
    Slower(Change<'a>, Ratio),
}

/// One for each letter.
pub(crate) const MOST_RUNS: usize = 26;

pub(crate) struct Comparison<'a> {
    /// The baseline, then at least one more.
    pub sides: Vec<Side<'a>>,
}

/// One folder's part in a comparison.
pub(crate) struct Side<'a> {
    pub letter: char,
    /// What the user called it.
    pub name: &'a str,
    /// The latest, and the earlier ones that have anything to add.
    pub runs: Vec<&'a Run>,
    /// A measurement, or why the benchmark failed.
    pub outcomes: BTreeMap<&'a BenchmarkId, Result<&'a Measurement, &'a str>>,
}

impl<'a> Comparison<'a> {
    /// Takes from 2 to [`MOST_RUNS`] named results.
    pub(crate) fn new(named: &'a [(String, Runs)]) -> Self {
        assert!((2..=MOST_RUNS).contains(&named.len()));
        // A copied folder keeps its earlier runs, and a run set against itself proves nothing.
        let is_inherited = |run: &Run| {
            let holds = |it: &Run| {
                run.shown.measurements.iter().all(|row| it.shown.measurements.contains(row))
            };
            named.iter().all(|(_, it)| it.0.iter().any(holds))
                && named.iter().any(|(_, it)| *it != named[0].1)
        };
        let side = |((name, all), letter): (&'a (String, Runs), char)| {
            let earlier = all.0.iter().skip(1).filter(|run| !is_inherited(run));
            let runs: Vec<&Run> = all.0.first().into_iter().chain(earlier).collect();
            let measured =
                runs.iter().flat_map(|&run| &run.shown.measurements).map(|it| (&it.id, Ok(it)));
            let failed =
                runs.iter().flat_map(|&run| &run.failures).map(|it| (&it.id, Err(&*it.reason)));
            Side { letter, name, outcomes: measured.chain(failed).collect(), runs }
        };
        Self { sides: named.iter().zip('A'..='Z').map(side).collect() }
    }

    pub(crate) fn baseline(&self) -> &Side<'a> {
        &self.sides[0]
    }

    pub(crate) fn others(&self) -> &[Side<'a>] {
        &self.sides[1..]
    }

    /// The benchmarks of any side.
    pub(crate) fn ids(&self) -> BTreeSet<&'a BenchmarkId> {
        self.sides.iter().flat_map(|side| side.outcomes.keys().copied()).collect()
    }

    /// The change from the baseline to `side`, if both measured it in a like placement.
    pub(crate) fn change(&self, side: &Side<'a>, id: &BenchmarkId) -> Option<Change<'a>> {
        Change::between(self.baseline().run_of(id)?, side.run_of(id)?, id)
    }

    /// What `side` and the baseline both measured, but for `floor`.
    pub(crate) fn common(&self, side: &Side<'a>) -> Vec<&'a BenchmarkId> {
        let ids = side.outcomes.keys().copied().filter(|id| !id.is_floor());
        ids.filter(|id| side.run_of(id).is_some() && self.baseline().run_of(id).is_some()).collect()
    }

    /// The common benchmarks' ratios, with the machine's own change taken out.
    pub(crate) fn shared(&self, side: &Side<'a>) -> Vec<(&'a BenchmarkId, Ratio)> {
        self.common(side)
            .into_iter()
            .filter_map(|id| Some((id, self.change(side, id)?.net?)))
            .collect()
    }

    /// How many common benchmarks never had the cores as far apart in both.
    pub(crate) fn in_unlike_placements(&self, side: &Side<'a>) -> usize {
        self.common(side).into_iter().filter(|id| self.change(side, id).is_none()).count()
    }

    /// Why nothing of `side` could be compared, if so.
    pub(crate) fn incomparable(&self, side: &Side<'a>) -> Option<Objection<'a>> {
        match self.common(side).len() {
            0 => Some(Objection::NoCommonBenchmark),
            all => (self.in_unlike_placements(side) == all).then_some(Objection::NoCommonPlacement),
        }
    }

    /// One objection for each workload that did other work in `side` than in the baseline.
    pub(crate) fn other_work(&self, side: &Side<'a>) -> Vec<Objection<'a>> {
        let changed = |id: &BenchmarkId| {
            let changed =
                Change::of_work(self.baseline().run_of(id)?, side.run_of(id)?, id.contest());
            (!changed.is_empty()).then(|| (id.contest(), changed))
        };
        let mut all: Vec<_> = self.common(side).into_iter().filter_map(changed).collect();
        all.dedup_by_key(|(contest, _)| (contest.group, contest.workload));
        all.into_iter().map(|(contest, changed)| Objection::OtherWork(contest, changed)).collect()
    }

    /// New failures, then the benchmarks whose whole interval lies more than `percent` below the
    /// baseline's, the worst first.
    pub(crate) fn objections(&self, side: &Side<'a>, percent: f64) -> Vec<Objection<'a>> {
        let is_new = |id| !self.baseline().outcomes.get(id).is_some_and(Result::is_err);
        let failed = side.outcomes.iter().filter(|(id, _)| !id.is_floor() && is_new(**id));
        let failed =
            failed.filter_map(|(id, outcome)| Some(Objection::NewlyFails(id, outcome.err()?)));
        let changes = self.common(side).into_iter().filter_map(|id| self.change(side, id));
        let mut slower = Vec::from_iter(changes.filter_map(|it| Some((it, it.net?))));
        slower.retain(|(_, net)| net.high < 1. - percent / 100.);
        slower.sort_by(|a, b| a.1.value.total_cmp(&b.1.value));
        let slower = slower.into_iter().map(|(change, net)| Objection::Slower(change, net));
        failed.chain(self.other_work(side)).chain(self.incomparable(side)).chain(slower).collect()
    }
}

impl<'a> Side<'a> {
    /// The run that measured the benchmark.
    pub(crate) fn run_of(&self, id: &BenchmarkId) -> Option<&'a Run> {
        self.outcomes.get(id)?.ok()?;
        self.runs.iter().copied().find(|run| run.attempted().any(|it| it == id))
    }

    /// `B (after)`.
    pub(crate) fn label(&self) -> String {
        format!("{} ({})", self.letter, self.name)
    }
}
