//! One benchmark's rate over another's in the same run, with room for all the noise that is known.

use super::verdict::{Interval, median, usual_range};
use crate::results::{BenchmarkId, Measurement, Results};

/// Code placement moves a loop by this much, the same way in every round of a play-off.
const PLACEMENT: f64 = 1.03;
/// The least drift to allow for between benchmarks timed apart, at one thread and at several.
const DRIFT_ALONE: f64 = 1.10;
const DRIFT_TOGETHER: f64 = 1.25;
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

    fn widened(self, factor: f64) -> Self {
        Self { low: self.low / factor, high: self.high * factor, ..self }
    }
}

pub(super) struct Ratios<'a> {
    run: &'a Results,
    drift_alone: f64,
    drift_together: f64,
}

impl<'a> Ratios<'a> {
    /// Allows for as much drift as the run's probes saw, where that is more than the least.
    pub(super) fn of(run: &'a Results) -> Self {
        let rounds = run.playoffs.iter().flat_map(|it| &it.rounds).map(|it| it.core_to_core_ns);
        let latencies = run.probes.iter().map(|it| it.core_to_core_ns).chain(rounds).flatten();
        let taken =
            run.probes.iter().map(|it| it.steal.unwrap_or(0.) + it.other_load.unwrap_or(0.));
        let load = usual_range(taken).map_or(1., |(_, most)| 1. / (1. - most.clamp(0., 0.9)));
        let drift_alone =
            DRIFT_ALONE.max(spread(run.probes.iter().map(|it| it.reference_ns))).max(load);
        let drift_together = DRIFT_TOGETHER.max(drift_alone).max(spread(latencies));
        Self { run, drift_alone, drift_together }
    }

    /// The factors by which ratios of benchmarks timed apart are widened: at one thread, at several.
    pub(super) fn drift(&self) -> (f64, f64) {
        (self.drift_alone, self.drift_together)
    }

    /// From paired rounds if the two met in a play-off, or else from their separate measurements.
    pub(super) fn get(&self, over: &BenchmarkId, under: &BenchmarkId) -> Option<Ratio> {
        let apart = Ratio::of_intervals(self.run.measurement(over)?, self.run.measurement(under)?)?;
        let is_alone = over.threads == 1 && under.threads == 1;
        let drift = if is_alone { self.drift_alone } else { self.drift_together };
        Some(self.paired(over, under).unwrap_or(apart.widened(drift)))
    }

    fn paired(&self, over: &BenchmarkId, under: &BenchmarkId) -> Option<Ratio> {
        if (over.group, over.workload, over.threads) != (under.group, under.workload, under.threads)
        {
            return None;
        }
        let (over, under) = (self.run.playoff_rates(over)?, self.run.playoff_rates(under)?);
        if over.len() < ENOUGH_ROUNDS || over.iter().chain(&under).any(|&rate| rate <= 0.) {
            return None;
        }
        let pairs = over.iter().copied().zip(under.iter().copied());
        let Interval { median: value, low, high } = Interval::of_paired_ratios(pairs)?;
        Some(Ratio { rates: (median(over)?, median(under)?), value, low, high }.widened(PLACEMENT))
    }
}

/// The usual highest over the usual lowest.
fn spread(times: impl Iterator<Item = f64>) -> f64 {
    usual_range(times.filter(|&time| time > 0.)).map_or(1., |(least, most)| most / least)
}
