//! Every benchmark under criterion: its statistics, baselines and pages.
//!
//! Criterion would take one benchmark's samples back to back, which a shared machine makes
//! misleading. So they are [taken in rounds](super::sampling) first, and it is given those.
//!
//! One of its iterations is one operation on each thread, which puts threads on the x axis of its
//! charts. It asks for a number of iterations, but a team runs for a span of time, so each answer is
//! the time that those iterations take at the rate of one sample.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::time::Duration;

use criterion::measurement::WallTime;
use criterion::{BenchmarkFilter, BenchmarkGroup, Criterion, SamplingMode, Throughput};

use super::Session;
use super::benchmark::Benchmark;
use super::criterion_files::CriterionHome;
use super::sampling::Sampling;
use crate::measure::Fault;

/// Starting a team for a shorter span than this would tell nothing.
const SHORTEST_SPAN: Duration = Duration::from_millis(1);
/// About what criterion takes over one benchmark's statistics and plots.
const ANALYSIS: Duration = Duration::from_millis(30);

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
    sampling: Sampling,
}

impl CriterionPass {
    pub(crate) fn new(home: &CriterionHome, quick: bool) -> Self {
        let sampling = Sampling::usual(quick);
        let criterion = (home.criterion())
            .sample_size(sampling.rounds)
            // Every sample has a lead-in of its own.
            .warm_up_time(SHORTEST_SPAN / 2)
            .measurement_time(Duration::from_millis(if quick { 80 } else { 320 }))
            // Its default of 100,000 would make drawing the plots take longer than the timing.
            .nresamples(if quick { 1001 } else { 2000 });
        Self { criterion, mode: Mode::Measure, sampling }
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
        let rounds = samples.unwrap_or(self.sampling.rounds);
        let length = measurement_time.map(|time| time.div_f64(rounds as f64).max(SHORTEST_SPAN));
        self.sampling = Sampling { rounds, length, ..self.sampling };
        self
    }

    pub(crate) fn mode(&self) -> Mode {
        self.mode
    }

    pub(super) fn expected_time(&self, benchmarks: &[Benchmark]) -> Duration {
        self.sampling.expected_time(benchmarks) + ANALYSIS * benchmarks.len() as u32
    }

    pub(super) fn run(&mut self, session: &mut Session, benchmarks: &[Benchmark]) {
        if self.mode == Mode::Measure {
            self.sampling.run(session, benchmarks);
        }
        for chunk in benchmarks.chunk_by(|a, b| a.id.workload == b.id.workload) {
            let name = format!("{}/{}", chunk[0].id.group, chunk[0].id.workload);
            let mut group = self.criterion.benchmark_group(name);
            group.sampling_mode(SamplingMode::Flat);
            for benchmark in chunk {
                let id = &benchmark.id;
                match self.mode {
                    Mode::List => enter(&mut group, benchmark, |_| Duration::ZERO),
                    Mode::Test | Mode::Profile => {
                        session.attempt(id, || {
                            let (_, rate) = benchmark.first_look(SHORTEST_SPAN)?;
                            present(&mut group, benchmark, rate, &[])
                        });
                    }
                    Mode::Measure => {
                        session.progress.step("criterion's analysis", ANALYSIS);
                        let Some(row) = session.results.measurement(id).cloned() else { continue };
                        session.attempt(id, || {
                            present(&mut group, benchmark, row.ops_per_sec, &row.rounds)
                        });
                    }
                }
            }
            // Drawing a summary can panic on degenerate samples, which must not cost the run.
            drop(catch_unwind(AssertUnwindSafe(|| group.finish())));
        }
        if self.mode == Mode::Measure && !benchmarks.is_empty() {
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

/// Answers criterion's samples from `rounds`. What else it asks for, to warm up or for a profiler,
/// is run now, for as long as it takes at the `usual` rate.
fn present(
    group: &mut BenchmarkGroup<WallTime>,
    benchmark: &Benchmark,
    usual: f64,
    rounds: &[f64],
) -> Result<(), Fault> {
    let mut rounds = rounds.iter();
    // Criterion warms up with 1, 2, 4... iterations, and does not say when it has finished.
    let mut next_warm_up = Some(1);
    let time = |iterations: u64| {
        let at =
            |rate| Duration::from_secs_f64(iterations as f64 * benchmark.id.threads as f64 / rate);
        next_warm_up = next_warm_up.filter(|&next| next == iterations).map(|next| next * 2);
        if next_warm_up.is_none()
            && let Some(&rate) = rounds.next()
        {
            return at(rate);
        }
        if at(usual) < SHORTEST_SPAN {
            return at(usual);
        }
        match benchmark.sample(at(usual)) {
            Ok(sample) => at(sample.ops_per_sec()),
            Err(fault) => resume_unwind(Box::new(Abandoned(fault))),
        }
    };
    // Any other panic is criterion's own, in its plots: the samples still stand.
    let panic = catch_unwind(AssertUnwindSafe(|| enter(group, benchmark, time))).err();
    panic.and_then(|panic| panic.downcast::<Abandoned>().ok()).map_or(Ok(()), |it| Err(it.0))
}
