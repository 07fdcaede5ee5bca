//! One benchmark's rate over another's in the same run.

use super::interval::Interval;
use crate::results::{BenchmarkId, Measurement, View};

/// The threshold of every tie. Code layout alone moves a loop by this much, the same way in every
/// round, and no number of rounds averages that out.
pub(crate) const LAYOUT: f64 = 1.03;
/// What a shared machine drifts by between timings that are not paired round by round.
pub(super) const DRIFT: f64 = 1.25;
/// The chance that an interval misses the true ratio.
const RISK: f64 = 0.01;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Ratio {
    /// The two rates.
    pub rates: (f64, f64),
    /// Always the one over the other.
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

impl Ratio {
    /// The widest ratio that the two intervals allow. `None` unless `under` has a positive rate.
    pub(super) fn of_intervals(over: &Measurement, under: &Measurement) -> Option<Self> {
        let ends = |row: &Measurement| {
            (row.low.min(row.ops_per_sec).max(0.), row.high.max(row.ops_per_sec))
        };
        let value = over.ops_per_sec / under.ops_per_sec;
        (under.ops_per_sec > 0. && value >= 0. && value.is_finite()).then(|| Self {
            rates: (over.ops_per_sec, under.ops_per_sec),
            value,
            low: ends(over).0 / ends(under).1,
            high: if value == 0. && over.high <= 0. { 0. } else { ends(over).1 / ends(under).0 },
        })
    }

    /// The ratio, with a 99% interval from the ratios round by round. `None` across placements.
    pub(crate) fn within(view: &View, over: &BenchmarkId, under: &BenchmarkId) -> Option<Self> {
        let (over, under) = (view.measurement(over)?, view.measurement(under)?);
        if over.placement.zip(under.placement).is_some_and(|(one, other)| one != other) {
            return None;
        }
        let unpaired = Self::of_intervals(over, under)?;
        let playoff =
            view.playoff(over.id.contest()).filter(|_| over.id.contest() == under.id.contest());
        // Each look is a chance to stop on a fluke, so they share the risk.
        let risk = RISK / f64::from(playoff.map_or(1, |it| it.looks.max(1)));
        // The luck that made two finalists must not decide between them.
        let met = playoff
            .filter(|it| [over, under].iter().all(|row| it.contenders.contains(&row.id.contender)));
        let ratios = pairs(over, under, met.and_then(|it| it.first_round).unwrap_or(0));
        let paired = Interval::of_median(ratios.map(|(over, under)| over / under), 1. - risk);
        let Some(Interval { low, high, .. }) = paired else { return Some(unpaired.widened(DRIFT)) };
        Some(Self { low: low.min(unpaired.value), high: high.max(unpaired.value), ..unpaired })
    }

    /// Whether the ratio is surely above 1, by more than a rebuild alone explains.
    pub(crate) fn is_faster(&self) -> bool {
        self.low > LAYOUT
    }

    pub(crate) fn is_slower(&self) -> bool {
        self.high < 1. / LAYOUT
    }

    /// Whether the whole interval lies within the threshold. A tie may also be for want of samples.
    pub(super) fn is_close(&self) -> bool {
        self.low >= 1. / LAYOUT && self.high <= LAYOUT
    }

    pub(super) fn widened(self, factor: f64) -> Self {
        Self { low: self.low / factor, high: self.high * factor, ..self }
    }
}

/// The two rates in each round, from `first_round` on, in which both did something.
pub(super) fn pairs<'a>(
    one: &'a Measurement,
    other: &'a Measurement,
    first_round: u32,
) -> impl Iterator<Item = (f64, f64)> + 'a {
    let mut others = other.numbered_rounds().peekable();
    let pair = move |(round, rate): (u32, f64)| {
        while others.next_if(|it| it.0 < round).is_some() {}
        others.next_if(|it| it.0 == round).map(|it| (rate, it.1))
    };
    let rounds = one.numbered_rounds().filter(move |it| it.0 >= first_round);
    rounds.filter_map(pair).filter(|&(one, other)| one > 0. && other > 0.)
}
