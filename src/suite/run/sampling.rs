//! Every benchmark's samples, taken in rounds.
//!
//! A shared machine changes every few seconds, by more than most contenders differ. Timed one after
//! another, each would get a machine of its own. In rounds they all get the same mixture.

use std::time::Duration;

use super::Session;
use super::benchmark::{Benchmark, Pace, cells};
use crate::measure::Sample;
use crate::report::verdict::{Interval, median};
use crate::results::Measurement;

/// How much sampling to do.
#[derive(Clone, Copy)]
pub(super) struct Sampling {
    /// At least criterion's minimum of 10.
    pub rounds: usize,
    /// The user's choice of a sample's length, over ours.
    pub length: Option<Duration>,
    pub quick: bool,
}

impl Sampling {
    pub(super) fn usual(quick: bool) -> Self {
        Self { rounds: if quick { 10 } else { 20 }, length: None, quick }
    }

    fn length_of(self, benchmark: &Benchmark) -> Duration {
        self.length.unwrap_or(benchmark.nominal_length(Pace::Sample, self.quick))
    }

    pub(super) fn expected_time(self, benchmarks: &[Benchmark]) -> Duration {
        benchmarks.iter().map(|it| self.length_of(it) * (self.rounds as u32 + 1)).sum()
    }

    /// Adds a row to the results for each benchmark that does not fail.
    pub(super) fn run(self, session: &mut Session, benchmarks: &[Benchmark]) {
        let open =
            |cell: Vec<_>| cell.into_iter().filter_map(|it| self.open(session, it)).collect();
        let mut cells: Vec<Vec<Series>> = cells(benchmarks).into_iter().map(open).collect();
        for round in 1..=self.rounds {
            let label = format!("round {round} of {}", self.rounds);
            for cell in &mut cells {
                session.random.shuffle(cell);
                cell.retain_mut(|Series { benchmark, length, samples, .. }| {
                    session.progress.step(&label, self.length_of(benchmark));
                    let sample = session.attempt(&benchmark.id, || benchmark.sample(*length));
                    sample.map(|sample| samples.push(sample)).is_some()
                });
            }
        }
        for benchmark in benchmarks {
            let series = cells.iter().flatten().find(|it| it.benchmark.id == benchmark.id);
            session.results.measurements.extend(series.and_then(Series::summary));
        }
    }

    /// Audits the benchmark, and takes a first sample to learn its pace.
    fn open<'a>(self, session: &mut Session, benchmark: &'a Benchmark) -> Option<Series<'a>> {
        let nominal = self.length_of(benchmark);
        session.progress.step("first checks", nominal);
        let (skipped, rate) = session.attempt(&benchmark.id, || benchmark.first_look(nominal))?;
        let length = benchmark.stretched(nominal, rate);
        if rate * length.as_secs_f64() < benchmark.cycle_ops() {
            session.warn(
                "Some samples of `evict` ended before the list had been refilled and drained once, \
                 so they hold mostly pushes. Lower --batch or --work-ns."
                    .into(),
            );
        }
        Some(Series { benchmark, length, skipped, samples: Vec::new() })
    }
}

struct Series<'a> {
    benchmark: &'a Benchmark,
    length: Duration,
    skipped: Option<f64>,
    samples: Vec<Sample>,
}

impl Series<'_> {
    fn summary(&self) -> Option<Measurement> {
        let Self { benchmark, samples, .. } = self;
        let rounds: Vec<f64> = samples.iter().map(Sample::ops_per_sec).collect();
        let rate = Interval::of(rounds.iter().copied(), 0.95)?;
        let ops_of =
            |thread| samples.iter().map(|it| it.thread_ops[thread]).sum::<f64>().round() as u64;
        Some(Measurement {
            samples: samples.len(),
            rounds,
            oversubscribed: benchmark.is_oversubscribed(),
            thread_ops: (0..benchmark.id.threads).map(ops_of).collect(),
            fairness: median(samples.iter().filter_map(|sample| sample.fairness)),
            overlap: median(samples.iter().filter_map(|sample| sample.overlap)),
            skipped: self.skipped,
            ..Measurement::new(benchmark.id.clone(), rate.median, rate.low, rate.high)
        })
    }
}
