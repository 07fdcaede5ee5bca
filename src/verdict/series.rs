//! One benchmark's samples, and the row that they make in each placement.

use std::collections::{BTreeMap, BTreeSet};

use super::interval::{Interval, median};
use super::placements::{Distance, Located, Placements};
use crate::measure::{Sample, Timer, Timings};
use crate::results::{Measurement, Placement};

/// Something that was timed in one round.
pub(crate) struct Taken<T> {
    pub round: u32,
    /// Absent on one CPU, and where threads are not pinned.
    pub distance: Option<Distance>,
    pub what: T,
}

pub(crate) struct Series {
    /// The row, with all that does not come from the samples.
    pub blank: Measurement,
    /// A floor that the filter left out.
    pub is_unasked: bool,
    /// How many CPUs its team has. Teams of as many have the same ones.
    pub cpus: usize,
    pub timer: Timer,
    pub samples: Vec<Taken<Sample>>,
    /// The latencies, from passes that timed every step.
    pub latencies: Vec<Taken<Timings>>,
}

impl Series {
    /// A row for each placement that the benchmark has a sample in.
    pub(super) fn rows(&self, placements: &Placements) -> Vec<Measurement> {
        let located = || self.samples.iter().map(|it| placements.locate(it.distance));
        let seen: BTreeSet<_> = located()
            .filter_map(|it| if let Located::In(placement) = it { Some(placement) } else { None })
            .collect();
        if seen.is_empty() {
            // A mixture is still better than no row at all.
            return self.row(None, |_| true).into_iter().collect();
        }
        let discarded = located().filter(|&it| it == Located::Nowhere).count();
        let row =
            |placement| self.row(placement, |it| placements.locate(it) == Located::In(placement));
        seen.into_iter().filter_map(row).map(|row| Measurement { discarded, ..row }).collect()
    }

    fn row(
        &self,
        placement: Option<Placement>,
        counts: impl Fn(Option<Distance>) -> bool,
    ) -> Option<Measurement> {
        let taken: Vec<_> = self.samples.iter().filter(|it| counts(it.distance)).collect();
        let samples = || taken.iter().map(|it| &it.what);
        let rounds: Vec<f64> = samples().map(Sample::ops_per_sec).collect();
        let rate = Interval::of_rates(&rounds)?;
        let ops_of = |thread| samples().map(|it| it.thread_ops[thread]).sum::<f64>().round() as u64;

        let mut timings = Timings::default();
        let of_calls = samples().filter_map(|it| Some(&it.calls.as_ref()?.timings));
        let of_passes = self.latencies.iter().filter(|it| counts(it.distance)).map(|it| &it.what);
        let all = samples().filter_map(|it| it.timings.as_ref()).chain(of_calls).chain(of_passes);
        all.for_each(|it| timings.absorb(it));

        let mut figures = BTreeMap::<_, Vec<f64>>::new();
        samples()
            .flat_map(|it| &it.figures)
            .for_each(|&(key, it)| figures.entry(key).or_default().push(it));

        let medians = figures.into_iter().filter_map(|(key, all)| Some((key.into(), median(all)?)));
        let mut row = Measurement {
            figures: medians.collect(),
            ops_per_sec: rate.value,
            low: rate.low,
            high: rate.high,
            samples: rounds.len(),
            rounds,
            round_numbers: taken.iter().map(|it| it.round).collect(),
            placement,
            core_to_core_ns: median(taken.iter().filter_map(|it| Some(it.distance?.ns().round()))),
            thread_ops: (0..self.blank.id.threads).map(ops_of).collect(),
            fairness: median(samples().filter_map(|it| it.fairness)),
            overlap: median(samples().filter_map(|it| it.overlap)),
            latency: timings.latency(self.timer),
            ..self.blank.clone()
        };
        row.pool.iter_mut().for_each(|pool| pool.rounds.clone_from(&row.rounds));
        Some(row)
    }
}
