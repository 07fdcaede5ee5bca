//! Every benchmark in turn, under criterion.
//!
//! One of criterion's iterations is one operation on each thread, which puts threads on the x axis
//! of its charts. It asks for a number of iterations, but a team runs for a span of time, so each
//! answer is the time that those iterations take at the rate of one sample.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::time::Duration;

use criterion::measurement::WallTime;
use criterion::{BenchmarkFilter, BenchmarkGroup, Criterion, SamplingMode, Throughput};

use super::Session;
use super::benchmark::{Benchmark, Pace};
use super::criterion_files::CriterionHome;
use crate::measure::{Fault, Sample};
use crate::report::verdict::{Interval, median};
use crate::results::Measurement;

/// Criterion's own minimum.
const FEWEST_SAMPLES: usize = 10;
/// Starting a team for a shorter span than this would tell nothing.
const SHORTEST_SPAN: Duration = Duration::from_millis(1);

/// What criterion was asked to do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mode {
    Measure,
    /// Run each benchmark once, for its checks.
    Test,
    /// Keep each benchmark running for a profiler.
    Profile,
    List,
}

pub(crate) struct CriterionPass {
    criterion: Criterion,
    mode: Mode,
    quick: bool,
    samples: usize,
    /// The user's own choice, over ours.
    sample_length: Option<Duration>,
}

impl CriterionPass {
    pub(crate) fn new(home: &CriterionHome, quick: bool) -> Self {
        let samples = if quick { FEWEST_SAMPLES } else { 12 };
        let criterion = (home.criterion())
            .sample_size(samples)
            // Each benchmark has had a whole sample to warm up in before criterion sees it.
            .warm_up_time(SHORTEST_SPAN / 2)
            .measurement_time(Duration::from_millis(if quick { 80 } else { 360 }))
            // Its default of 100,000 would make drawing the plots take longer than the timing.
            .nresamples(if quick { 1001 } else { 2000 });
        Self { criterion, mode: Mode::Measure, quick, samples, sample_length: None }
    }

    /// Lets criterion read its own flags, of which the caller has read these three too.
    pub(crate) fn with_arguments(
        mut self,
        mode: Mode,
        samples: Option<usize>,
        measurement_time: Option<Duration>,
    ) -> Self {
        // The plan has applied the filter already.
        self.criterion =
            self.criterion.configure_from_args().with_benchmark_filter(BenchmarkFilter::AcceptAll);
        self.mode = mode;
        self.samples = samples.unwrap_or(self.samples);
        self.sample_length =
            measurement_time.map(|time| time.div_f64(self.samples as f64).max(SHORTEST_SPAN));
        self
    }

    pub(crate) fn mode(&self) -> Mode {
        self.mode
    }

    pub(super) fn expected_time(&self, benchmarks: &[Benchmark]) -> Duration {
        benchmarks.iter().map(|it| self.sample_length(it) * (self.samples as u32 + 1)).sum()
    }

    fn sample_length(&self, benchmark: &Benchmark) -> Duration {
        match self.mode {
            Mode::Test => SHORTEST_SPAN,
            _ => self.sample_length.unwrap_or(benchmark.nominal_length(Pace::Sample, self.quick)),
        }
    }

    pub(super) fn run(&mut self, session: &mut Session, benchmarks: &[Benchmark]) {
        let mode = self.mode;
        for chunk in benchmarks.chunk_by(|a, b| a.id.workload == b.id.workload) {
            let spans: Vec<_> = (chunk.iter())
                .map(|it| (self.sample_length(it), self.expected_time(std::slice::from_ref(it))))
                .collect();
            let name = format!("{}/{}", chunk[0].id.group, chunk[0].id.workload);
            let mut group = self.criterion.benchmark_group(name);
            group.sampling_mode(SamplingMode::Flat);
            for (benchmark, (length, total)) in chunk.iter().zip(spans) {
                if mode == Mode::List {
                    enter(&mut group, benchmark, |_| Duration::ZERO);
                    continue;
                }
                session.progress.step(&benchmark.id.to_string(), total);
                let outcome =
                    session.attempt(&benchmark.id, || measure(&mut group, benchmark, mode, length));
                if let Some(row) = outcome.flatten() {
                    warn_of_short_samples(session, benchmark, &row, length);
                    session.results.measurements.push(row);
                }
            }
            // Drawing a summary can panic on degenerate samples, which must not cost the run.
            drop(catch_unwind(AssertUnwindSafe(|| group.finish())));
        }
        if mode == Mode::Measure && !benchmarks.is_empty() {
            self.criterion.final_summary();
        }
    }
}

fn enter(
    group: &mut BenchmarkGroup<WallTime>,
    benchmark: &Benchmark,
    mut time: impl FnMut(u64) -> Duration,
) {
    let id = criterion::BenchmarkId::new(&benchmark.id.contender, benchmark.id.threads);
    group.throughput(Throughput::Elements(benchmark.id.threads as u64));
    group.bench_function(id, |bencher| bencher.iter_custom(&mut time));
}

/// A fault on its way out through criterion, which has no other way to give a benchmark up.
struct Abandoned(Fault);

fn measure(
    group: &mut BenchmarkGroup<WallTime>,
    benchmark: &Benchmark,
    mode: Mode,
    length: Duration,
) -> Result<Option<Measurement>, Fault> {
    let skipped = benchmark.audit()?;
    let rate = benchmark.sample(length)?.ops_per_sec();
    let length = benchmark.stretched(length, rate);

    let mut samples = Vec::new();
    // Criterion warms up with 1, 2, 4... iterations, and does not say when it has finished.
    let mut next_warm_up = Some(1);
    let time = |iterations: u64| {
        let at =
            |rate| Duration::from_secs_f64(iterations as f64 * benchmark.id.threads as f64 / rate);
        next_warm_up = next_warm_up.filter(|&next| next == iterations).map(|next| next * 2);
        let counts = mode == Mode::Measure && next_warm_up.is_none();
        if !counts && at(rate) < SHORTEST_SPAN {
            return at(rate);
        }
        let sample = benchmark.sample(if counts { length } else { at(rate) });
        let sample = sample.unwrap_or_else(|fault| resume_unwind(Box::new(Abandoned(fault))));
        let time = at(sample.ops_per_sec());
        samples.extend(counts.then_some(sample));
        time
    };
    // Any other panic is criterion's own, in its plots: the samples still stand.
    if let Err(panic) = catch_unwind(AssertUnwindSafe(|| enter(group, benchmark, time)))
        && let Ok(abandoned) = panic.downcast::<Abandoned>()
    {
        return Err(abandoned.0);
    }
    if mode != Mode::Measure {
        return Ok(None);
    }
    // Under its own --quick and --load-baseline, criterion takes too few samples or none.
    while samples.len() < FEWEST_SAMPLES {
        samples.push(benchmark.sample(length)?);
    }
    Ok(summarise(benchmark, &samples).map(|row| Measurement { skipped, ..row }))
}

fn summarise(benchmark: &Benchmark, samples: &[Sample]) -> Option<Measurement> {
    let rate = Interval::of(samples.iter().map(Sample::ops_per_sec), 0.95)?;
    let ops_of =
        |thread| samples.iter().map(|it| it.thread_ops[thread]).sum::<f64>().round() as u64;
    Some(Measurement {
        samples: samples.len(),
        oversubscribed: benchmark.is_oversubscribed(),
        thread_ops: (0..benchmark.id.threads).map(ops_of).collect(),
        fairness: median(samples.iter().filter_map(|sample| sample.fairness)),
        overlap: median(samples.iter().filter_map(|sample| sample.overlap)),
        ..Measurement::new(benchmark.id.clone(), rate.median, rate.low, rate.high)
    })
}

fn warn_of_short_samples(
    session: &mut Session,
    benchmark: &Benchmark,
    row: &Measurement,
    length: Duration,
) {
    let ops = row.ops_per_sec * benchmark.stretched(length, row.ops_per_sec).as_secs_f64();
    if ops < benchmark.cycle_ops() {
        session.warn(
            "Some samples of `evict` ended before the list had been refilled and drained once, so \
             they hold mostly pushes. Lower --batch or --work-ns."
                .into(),
        );
    }
}
