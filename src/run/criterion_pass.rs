//! Every benchmark under criterion: its statistics, baselines and pages.
//!
//! Criterion would take one benchmark's samples back to back, which a shared machine makes
//! misleading. So they are [taken in rounds](super::rounds) first, and it is given those of the
//! placement that the report shows.
//!
//! One of criterion's iterations is one operation on each thread, which puts threads on the x axis of its
//! charts. It asks for a number of iterations, but a team runs for a span of time, so each answer is
//! the time that those iterations take at the rate of one sample.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::time::{Duration, Instant};

use criterion::{
    AxisScale, BenchmarkFilter, BenchmarkGroup, Criterion, PlotConfiguration, SamplingMode,
    Throughput,
};

use super::criterion_baselines::Baselines;
use super::criterion_clock::Clock;
use super::criterion_files::CriterionHome;
use super::criterion_input::{Samples, summarised};
use super::plan::Plan;
use super::schedule::SHORTEST_SPAN;
use super::session::Session;
use crate::measure::{Halt, Window};
use crate::report::criterion::{Notes, write_index};
use crate::results::{BenchmarkId, Measure, Parameter, WorkloadInfo};
use crate::suite::Benchmark;

/// About what criterion takes over one benchmark's statistics and plots.
const ANALYSIS: Duration = Duration::from_millis(15);

/// What criterion was asked to do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mode {
    Measure,
    /// Compare two saved baselines, and run nothing.
    Load,
    /// Run each benchmark once, for its checks.
    Test,
    /// Keep each benchmark running for a profiler.
    Profile,
    List,
}

pub(crate) struct CriterionPass {
    pub home: CriterionHome,
    pub baselines: Baselines,
    criterion: Criterion<Clock>,
    mode: Mode,
    is_quiet: bool,
}

type Group<'a> = BenchmarkGroup<'a, Clock>;

impl CriterionPass {
    pub(crate) fn new(home: CriterionHome) -> Self {
        // The fewest resamples of which criterion does not complain. Its plots take time in
        // proportion, and with its default of 100,000 far longer than the timing.
        let criterion = home.criterion().nresamples(1001);
        let criterion = criterion.with_measurement(Clock { prints_femtoseconds: false });
        Self {
            home,
            baselines: Baselines::default(),
            criterion,
            mode: Mode::Measure,
            is_quiet: false,
        }
    }

    /// Lets criterion read its own flags, which the caller has read too.
    pub(crate) fn with_arguments(
        self,
        mode: Mode,
        baselines: Baselines,
        is_quiet: bool,
        prints_femtoseconds: bool,
    ) -> Self {
        // The plan has applied the filter already.
        let criterion = self.criterion.with_measurement(Clock { prints_femtoseconds });
        let mut criterion =
            criterion.configure_from_args().with_benchmark_filter(BenchmarkFilter::AcceptAll);
        // `Baselines::check` has been as strict as is useful, and criterion's strictness is a panic.
        if let (Some(name), None, false) =
            (&baselines.compared, &baselines.saved, baselines.is_discarded)
        {
            criterion = criterion.retain_baseline(name.clone(), false);
        }
        Self { criterion, baselines, mode, is_quiet, ..self }
    }

    pub(crate) fn mode(&self) -> Mode {
        self.mode
    }

    pub(super) fn is_quiet(&self) -> bool {
        self.is_quiet
    }

    pub(super) fn usual_time(plan: &Plan) -> Duration {
        ANALYSIS * plan.benchmarks().count() as u32
    }

    pub(super) fn run(&mut self, session: &mut Session, plan: &Plan) {
        for benchmarks in plan.by_workload() {
            let ids: Vec<&BenchmarkId> = benchmarks.iter().map(|it| &it.id).collect();
            if let Mode::Measure | Mode::Load = self.mode {
                self.analyse(&ids, session, plan);
                continue;
            }
            let mut group = group_of(&mut self.criterion, ids[0]);
            for benchmark in benchmarks {
                if self.mode == Mode::List {
                    survive(|| enter(&mut group, &benchmark.id, |_| Duration::ZERO));
                } else {
                    session.attempt(&benchmark.id, || run_live(&mut group, benchmark));
                    session.close(benchmark);
                }
            }
            survive(|| group.finish());
        }
        if let Mode::Measure | Mode::Load = self.mode
            && let Err(error) = write_index(self.home.path(), &Vec::from_iter(&plan.groups))
        {
            session
                .warn(format!("The index of criterion's pages could not be written: {error:#}."));
        }
    }

    /// Has criterion analyse and draw the benchmarks of one workload.
    fn analyse(&mut self, ids: &[&BenchmarkId], session: &mut Session, plan: &Plan) {
        let Self { home, baselines, criterion, .. } = self;
        let (workload, summarised) = (plan.workload(ids[0]), summarised(ids, plan));
        // Criterion draws a summary of each of its groups, over the one before of that name. So
        // each other contender gets a group of its own, for its own page, and the selection the last.
        let (selection, mut others): (Vec<&BenchmarkId>, Vec<_>) =
            ids.iter().partition(|id| summarised.contains(&&*id.contender));
        others.sort_by_key(|id| &id.contender);
        home.remove_summaries(ids);

        let mut pages: Vec<(&BenchmarkId, Vec<String>)> = Vec::new();
        for together in others.chunk_by(|a, b| a.contender == b.contender).chain([&selection[..]]) {
            let mut group = group_of(criterion, ids[0]);
            group.plot_config(PlotConfiguration::default().summary_scale(scale(together, session)));
            for &id in together {
                session.progress.step("criterion's analysis", ANALYSIS);
                if has_throughput(workload) {
                    group.throughput(Throughput::Elements(id.threads as u64));
                }
                let mut remarks = baselines.doubts(id, plan, home);
                if let Some(name) = &baselines.loaded {
                    if home.has_baseline(id, name) {
                        survive(|| enter(&mut group, id, |_| Duration::ZERO));
                    }
                } else if let Some(samples) = Samples::of(id, session, plan.sampling.samples) {
                    survive(|| replay(&mut group, id, &samples, workload.measure));
                    baselines.save_settings(id, plan, home);
                    remarks.extend(samples.remarks);
                }
                pages.push((id, remarks));
            }
            survive(|| group.finish());
        }
        let view = &session.run.view();
        let notes = Notes { view, benchmarks: pages, summarised: &summarised, since: home.began };
        if let Err(error) = notes.add_to(home.path()) {
            session.warn(format!("Criterion's pages could not be given their notes: {error}."));
        }
    }
}

fn group_of<'a>(criterion: &'a mut Criterion<Clock>, id: &BenchmarkId) -> Group<'a> {
    let mut group = criterion.benchmark_group(format!("{}/{}", id.group, id.workload));
    group.sampling_mode(SamplingMode::Flat);
    group
}

/// Calls that were each timed alone add up to no throughput, and nor do times that include an
/// assumed cost for each miss.
fn has_throughput(workload: &WorkloadInfo) -> bool {
    match workload.measure {
        Measure::Rate => true,
        Measure::CostInLoop => !workload.reads.contains(&Parameter::MissUs),
        Measure::CostOfCall => false,
    }
}

/// On a linear scale the slowest contenders can leave no room to see the leaders, and a logarithmic
/// one has next to no ticks within a factor of ten. Criterion gives both axes the same scale.
fn scale(ids: &[&BenchmarkId], session: &Session) -> AxisScale {
    let rows = session.run.shown.measurements.iter().filter(|row| ids.contains(&&row.id));
    let rates = rows.map(|row| row.ops_per_sec);
    let is_narrow = rates.clone().fold(0., f64::max) < 10. * rates.fold(f64::MAX, f64::min);
    let counts: BTreeSet<usize> = ids.iter().map(|id| id.threads).collect();
    if is_narrow && counts.len() <= 4 { AxisScale::Linear } else { AxisScale::Logarithmic }
}

/// Criterion's plots can panic on degenerate samples, which must not cost the run.
fn survive(job: impl FnOnce()) {
    drop(catch_unwind(AssertUnwindSafe(job)));
}

fn enter(group: &mut Group, id: &BenchmarkId, mut time: impl FnMut(u64) -> Duration) {
    let name = criterion::BenchmarkId::new(&id.contender, id.threads);
    group.bench_function(name, |bencher| bencher.iter_custom(&mut time));
}

/// Answers each of criterion's requests with the next sample.
fn replay(group: &mut Group, id: &BenchmarkId, samples: &Samples, measure: Measure) {
    let (count, typical, mut rates) = (samples.rates.len(), samples.typical, samples.rates.iter());
    // The samples have had their lead-ins. This only lets criterion learn how many iterations to ask for.
    group.sample_size(count).warm_up_time(Duration::from_micros(200));
    group.measurement_time(Duration::from_millis(10) * count as u32);
    // The rate of calls that were each timed alone is no total over the threads.
    let ops = if measure == Measure::CostOfCall { 1.0 } else { id.threads as f64 };
    // Criterion warms up with 1, 2, 4... iterations, and does not say when it has finished.
    let mut next_warm_up = Some(1);
    enter(group, id, |iterations| {
        let at = |rate: f64| Duration::from_secs_f64(iterations as f64 * ops / rate);
        next_warm_up = next_warm_up.filter(|&next| next == iterations).map(|next| next * 2);
        if next_warm_up.is_none() {
            return at(*rates.next().expect("criterion asks for `count` samples"));
        }
        let began = Instant::now();
        while began.elapsed() < at(typical).min(SHORTEST_SPAN) {}
        at(typical)
    });
}

/// A fault on its way out through criterion, which has no other way to give a benchmark up.
struct Abandoned(Halt);

/// Runs the benchmark for as long as criterion's iterations take at the speed of a first sample.
fn run_live(group: &mut Group, benchmark: &Benchmark) -> Result<(), Halt> {
    let team = &benchmark.teams[0];
    let window = |length| Window { length, ..benchmark.sampler.window(team, true) };
    benchmark.sampler.open(team)?;
    let speed = benchmark.sample(team, window(SHORTEST_SPAN))?.speed();
    let time = |iterations: u64| {
        let length =
            Duration::from_secs_f64(iterations as f64 * benchmark.id.threads as f64 / speed);
        if length >= SHORTEST_SPAN
            && let Err(fault) = benchmark.sample(team, window(length))
        {
            resume_unwind(Box::new(Abandoned(fault)));
        }
        length
    };
    let panic = catch_unwind(AssertUnwindSafe(|| enter(group, &benchmark.id, time))).err();
    panic.and_then(|panic| panic.downcast::<Abandoned>().ok()).map_or(Ok(()), |it| Err(it.0))
}
