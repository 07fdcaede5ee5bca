//! One benchmark's rate over another's in the same run, with room for all the noise that is known.

use super::verdict::{Interval, median};
use crate::results::{BenchmarkId, Measurement, Results};

/// Code placement moves a loop by this much, the same way in every round.
const PLACEMENT: f64 = 1.03;
/// The drift to allow for where there are no rounds to pair.
const DRIFT: f64 = 1.25;
/// Fewer rounds give no 99% interval.
const ENOUGH_ROUNDS: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(super) struct Ratio {
    /// The two rates.
    pub rates: (f64, f64),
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

    /// Whether it is above 1 by more than a rebuild alone explains.
    pub(super) fn is_faster(&self) -> bool {
        self.low > PLACEMENT
    }

    pub(super) fn is_slower(&self) -> bool {
        self.high < 1. / PLACEMENT
    }

    /// From the rounds of a play-off if the two met in one, or else from those of their samples.
    pub(super) fn within(run: &Results, over: &BenchmarkId, under: &BenchmarkId) -> Option<Self> {
        let rows = (run.measurement(over)?, run.measurement(under)?);
        let met = (over.workload, over.threads) == (under.workload, under.threads);
        let in_playoff = run.playoff_rates(over).zip(run.playoff_rates(under)).filter(|_| met);
        in_playoff
            .and_then(|(over, under)| Self::paired(&over, &under))
            .or_else(|| Self::paired(&rows.0.rounds, &rows.1.rounds))
            .or_else(|| Some(Self::of_intervals(rows.0, rows.1)?.widened(DRIFT)))
    }

    fn paired(over: &[f64], under: &[f64]) -> Option<Self> {
        let is_usable =
            |rates: &[f64]| rates.len() >= ENOUGH_ROUNDS && rates.iter().all(|&it| it > 0.);
        if !is_usable(over) || !is_usable(under) {
            return None;
        }
        let (over, under) = (over.iter().copied(), under.iter().copied());
        let Interval { median: value, low, high } =
            Interval::of_paired_ratios(over.clone().zip(under.clone()))?;
        Some(Self { rates: (median(over)?, median(under)?), value, low, high }.widened(PLACEMENT))
    }

    fn widened(self, factor: f64) -> Self {
        Self { low: self.low / factor, high: self.high * factor, ..self }
    }
}
