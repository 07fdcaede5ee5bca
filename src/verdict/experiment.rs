//! What an experiment says: each contender against one reference, by one test.

use super::eligibility::only_for;
use super::likeness::difference;
use super::placements::are_alike;
use super::{Effect, Ratio, disqualification_of, tie};
use crate::results::{Called, Contest, Experiment, GroupId, Measurement, PoolFigures, View};

/// The contenders that were timed in the same rounds to answer one question. Never empty.
pub(crate) struct Field<'a> {
    view: &'a View<'a>,
    pub title: &'a str,
    pub contest: Contest,
    pub experiment: &'a Experiment,
    /// The fastest first.
    pub rows: Vec<(&'a Measurement, &'a PoolFigures)>,
}

/// The fields, by workload's title in the group's order, then by title, threads and miss cost.
pub(crate) fn fields<'a>(view: &'a View<'a>, group: GroupId) -> Vec<Field<'a>> {
    let (workloads, mut fields) = (&view.run.group(group).workloads, Vec::<Field>::new());
    for (&contest, rows) in view.contests.iter().filter(|it| it.0.group == group) {
        let Some(experiment) = view.run.group(group).experiment(contest.workload) else { continue };
        for (row, figures) in rows.iter().filter_map(|&row| Some((row, row.pool.as_ref()?))) {
            let title = figures.experiment.as_str();
            let rows = vec![(row, figures)];
            match fields.iter_mut().find(|it| (it.contest, it.title) == (contest, title)) {
                Some(field) => field.rows.extend(rows),
                None => fields.push(Field { view, title, contest, experiment, rows }),
            }
        }
    }
    fields.sort_by_key(|it| {
        let place =
            workloads.iter().position(|other| other.title == view.workload(it.contest).title);
        (place, it.title, it.contest.threads, it.experiment.miss_cost_us)
    });
    fields
}

impl<'a> Field<'a> {
    pub(crate) fn row(&self, contender: &str) -> Option<&'a Measurement> {
        self.rows.iter().map(|it| it.0).find(|row| row.id.contender == contender)
    }

    /// `None` for a contender against itself.
    pub(crate) fn compare(
        &self,
        row: &Measurement,
        other: &Measurement,
    ) -> Option<(Ratio, Effect)> {
        tie::compare(self.view, &row.id, &other.id).filter(|_| row.id != other.id)
    }

    /// The contenders that could be recommended.
    pub(super) fn choices(&self) -> impl Iterator<Item = &'a Measurement> {
        let is_part =
            |row: &Measurement| Some(&row.id.contender) != self.experiment.without_part.as_ref();
        self.rows
            .iter()
            .map(|it| it.0)
            .filter(move |row| is_part(row) && disqualification_of(self.view, &row.id).is_none())
            .filter(|row| only_for(self.view, &row.id).is_none())
    }

    /// The experiment's baseline, or where that is missing or disqualified, the fastest that is not.
    pub(crate) fn reference(&self) -> Option<&'a Measurement> {
        let baseline = self.choices().find(|row| row.id.contender == self.rows[0].1.baseline);
        baseline.or(self.choices().next()).filter(|_| self.rows.len() > 1)
    }

    pub(crate) fn against_reference(&self, row: &Measurement) -> Option<(Ratio, Effect)> {
        self.compare(row, self.reference()?)
    }

    /// The contender that does without the varied part, the fastest that could be recommended, and
    /// the one against the other.
    pub(crate) fn without_part(
        &self,
    ) -> Option<(&'a Measurement, &'a Measurement, (Ratio, Effect))> {
        let (none, best) =
            (self.row(self.experiment.without_part.as_ref()?)?, self.choices().next()?);
        Some((none, best, self.compare(none, best)?))
    }

    /// The operations a second and core that call the varied part: requests or misses.
    pub(crate) fn calls_a_core(&self, row: &Measurement) -> Option<f64> {
        let choice = self.view.group(self.experiment.varies?).choice()?;
        let is_each_request = choice.called == Called::EachRequest;
        let share = if is_each_request { 1. } else { 1. - row.pool.as_ref()?.hit_ratio };
        Some(share * row.ops_per_sec / self.view.cores(self.contest.threads) as f64)
    }

    /// The nanoseconds that each such call takes above the reference's, then their 99% interval.
    pub(crate) fn extra_ns(&self, row: &Measurement) -> Option<[f64; 3]> {
        let (cycle_ns, (ratio, _)) =
            (1e9 / self.calls_a_core(self.reference()?)?, self.against_reference(row)?);
        Some([ratio.value, ratio.high, ratio.low].map(|it| cycle_ns * (1. / it - 1.)))
    }

    /// The extra nanoseconds by the part's own group, if the folder has both costs from a like run.
    pub(crate) fn predicted_ns(&self, row: &Measurement) -> Option<f64> {
        let part = self.experiment.varies.filter(|_| self.experiment.checks_recommendation)?;
        let run = self.view.run_of(part)?;
        let choice = run.group(part).choice()?;
        let most = run.group(part).workload(choice.workload).most_threads;
        let threads = self.contest.threads.min(most.unwrap_or(usize::MAX));
        let home = Contest { group: part, workload: choice.workload, threads };
        if difference((run, home), (self.view, self.contest)).is_some() {
            return None;
        }
        let cost = |row: &Measurement| {
            let id = home.id(&row.id.contender);
            let alike = run.all_rows().find(|it| it.id == id && are_alike(it, row))?;
            let calls = match choice.called {
                Called::EachRequest | Called::EachMiss => 1.,
                Called::EachAdvance | Called::InsteadOfClock => {
                    row.pool.as_ref()?.victims_per_miss?
                }
            };
            Some(calls * alike.cost_ns()?)
        };
        let reference = self.reference().filter(|it| it.id != row.id)?;
        Some(cost(row)? - cost(reference)?)
    }

    /// The pair that surely differs most: the faster, the slower and their ratio.
    pub(crate) fn widest_gap(&self) -> Option<(&'a Measurement, &'a Measurement, f64)> {
        let gap = |(a, b)| {
            self.compare(a, b).filter(|it| it.1 == Effect::Faster).map(|it| (a, b, it.0.value))
        };
        self.pairs().filter_map(gap).max_by(|a, b| a.2.total_cmp(&b.2))
    }

    /// Whether the choice among its contenders matters. `None` if the run cannot tell.
    pub(crate) fn matters(&self) -> Option<bool> {
        let is_within = |(a, b)| self.compare(a, b).is_some_and(|it| it.0.is_close());
        self.widest_gap().map(|_| true).or_else(|| self.pairs().all(is_within).then_some(false))
    }

    fn pairs(&self) -> impl Iterator<Item = (&'a Measurement, &'a Measurement)> {
        let all = self.rows.iter().flat_map(|a| self.rows.iter().map(|b| (a.0, b.0)));
        all.filter(|(a, b)| a.id != b.id)
    }
}

/// At which miss costs, in microseconds, the choice matters.
#[derive(Debug, PartialEq)]
pub(crate) enum Threshold {
    OnlyBelow(u64),
    EvenAt(u64),
    At(u64),
    Never,
    NotAt(u64),
    NotFrom(u64),
    CannotTell,
}

impl Threshold {
    /// `fields` are by rising cost.
    pub(crate) fn of(fields: &[&Field]) -> Self {
        let cost = |it: &&Field| it.experiment.miss_cost_us.unwrap_or(0);
        let idle_from = fields.iter().rev().take_while(|it| it.matters() == Some(false)).last();
        let matters_at = fields.iter().rfind(|it| it.matters() == Some(true));
        let dearest = fields.last().map(cost);
        match (matters_at.map(cost), idle_from.map(cost)) {
            (Some(_), Some(cost)) => Self::OnlyBelow(cost),
            (Some(cost), None) if Some(cost) == dearest && fields.len() > 1 => Self::EvenAt(cost),
            (Some(cost), None) => Self::At(cost),
            (None, Some(0)) if fields.len() > 1 => Self::Never,
            (None, Some(cost)) if Some(cost) == dearest => Self::NotAt(cost),
            (None, Some(cost)) => Self::NotFrom(cost),
            (None, None) => Self::CannotTell,
        }
    }
}
