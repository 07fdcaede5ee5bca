//! Timing a primitive: a fresh instance, or one that is kept, for each sample.

use std::hint::black_box;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, LazyLock, OnceLock};
use std::time::Duration;

use parking_lot::Mutex;

use super::per_miss::PER_MISS;
use super::{Benchmark, Contender, Method, Params, Sampler};
use crate::measure::{
    BusyWork, Fault, Halt, Instance, Sample, Settings, Team, Timer, Timings, Topology, Window,
    available_memory,
};
use crate::results::{BenchmarkId, Measurement};

/// What filling, draining and checking may take for each frame before it counts as a stall.
const PATIENCE_PER_FRAME: Duration = Duration::from_micros(10);

/// Changes each fresh instance.
pub(super) type Wrapper = fn(Box<dyn Instance>) -> Box<dyn Instance>;

pub(super) struct Primitive {
    contender: Contender,
    wrapper: Wrapper,
    params: Params,
    method: Method,
    /// The busy work of each step, or `None` where steps have none and are not timed singly.
    work: Option<Duration>,
    /// What the audit found.
    skipped: OnceLock<Option<f64>>,
    /// Whether an instance is to serve again and the memory for it was granted.
    may_keep: OnceLock<bool>,
    kept: Mutex<Option<Box<dyn Instance>>>,
}

impl Primitive {
    pub(super) fn benchmark(
        id: BenchmarkId,
        contender: &Contender,
        wrapper: Wrapper,
        settings: &Settings,
        topology: &Topology,
    ) -> Benchmark {
        let teams = topology.teams(id.threads, settings.arrangement);
        let params = Params::new(id.workload, &teams[0], settings);
        let (method, contender) = (contender.factory.method(&params), contender.clone());
        let work = (!method.is_bare_loop && id.workload != PER_MISS).then_some(settings.work);
        let (skipped, may_keep, kept) = Default::default();
        let sampler = Self { contender, wrapper, params, method, work, skipped, may_keep, kept };
        Benchmark { id, teams, is_unasked: false, sampler: Arc::new(sampler) }
    }

    fn is_per_miss(&self) -> bool {
        self.params.workload == PER_MISS
    }

    fn patient(&self, team: &Team, window: Window) -> Team {
        let setting_up = PATIENCE_PER_FRAME * self.params.frames.get();
        team.clone()
            .with_patience(team.patience() + setting_up + 2 * (window.lead_in + window.length))
    }

    fn may_keep(&self) -> bool {
        static UNCLAIMED: LazyLock<AtomicU64> = LazyLock::new(|| bytes_for_kept_instances().into());
        // Relaxed: it only counts.
        let claim = |bytes| {
            UNCLAIMED
                .fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(bytes))
                .is_ok()
        };
        *self.may_keep.get_or_init(|| self.method.reusable_bytes.is_some_and(claim))
    }

    /// Runs `job` on `instance`, or else on a fresh instance, and gives that back too.
    fn on_instance<T: Send + 'static>(
        &self,
        team: Team,
        params: Params,
        instance: Option<Box<dyn Instance>>,
        keeps: bool,
        job: impl FnOnce(&Team, &dyn Instance) -> Result<T, Fault> + Send + 'static,
    ) -> Result<(T, Option<Box<dyn Instance>>), Halt> {
        let (factory, wrapper) = (Arc::clone(&self.contender.factory), self.wrapper);
        let fresh = move || {
            // The allocator would give each instance the last one's addresses, and with them the
            // same luck in the caches. This moves them, so that the luck averages out.
            let _offset = black_box(Vec::<u8>::with_capacity(64 * fastrand::usize(1..1024)));
            Ok(wrapper(factory.prepare(params)?))
        };
        team.supervise(move |team| {
            let instance = instance.map_or_else(|| team.on_first_cpu(fresh), Ok)?;
            Ok((job(team, &*instance)?, keeps.then_some(instance)))
        })
    }
}

/// The memory for all instances that serve one sample after another.
fn bytes_for_kept_instances() -> u64 {
    let largest_usual_team = 2 * std::thread::available_parallelism().map_or(1, usize::from);
    available_memory(largest_usual_team).unwrap_or(0) / 2
}

impl Sampler for Primitive {
    fn window(&self, team: &Team, quick: bool) -> Window {
        // Every thread gets several time slices, though a huge team must make do with two each.
        // Those of `per-miss` take turns by themselves, far more often.
        let is_per_miss = self.is_per_miss();
        let rotation = team.rotation() / if is_per_miss { 4 } else { 1 };
        let crowded = (3 * rotation).min(Duration::from_millis(500)).max(2 * rotation);
        let is_uneven = self.method.is_uneven || self.params.threads > 1;
        let millis = if is_uneven && !is_per_miss && !quick { 6 } else { 3 };
        Window {
            lead_in: Duration::from_millis(1) + rotation,
            length: Duration::from_millis(millis).max(crowded),
        }
    }

    fn cycle_ops(&self) -> f64 {
        match self.method.cycle_ops {
            // A mean of fewer calls is mostly the timer's own scatter.
            0. if self.is_per_miss() => 500.,
            ops => ops.max(1.),
        }
    }

    fn open(&self, team: &Team) -> Result<(), Halt> {
        let (Contender { info, factory }, params) = (self.contender.clone(), self.params);
        let team = self.patient(team, self.window(team, true));
        let skipped = team.supervise(move |team| factory.audit(&info, &params, team))?;
        self.skipped.get_or_init(|| skipped);
        Ok(())
    }

    fn sample(&self, team: &Team, window: Window) -> Result<Sample, Halt> {
        let (earlier, step_time) = (self.kept.lock().take(), self.work.unwrap_or_default());
        let time = move |team: &Team, instance: &dyn Instance| {
            team.throughput(instance, window, step_time)
        };
        let team = self.patient(team, window);
        let (sample, instance) =
            self.on_instance(team, self.params, earlier, self.may_keep(), time)?;
        *self.kept.lock() = instance;
        // Threads that give up their cores by choice get the shares that the scheduler deals them.
        let is_dealt = self.is_per_miss() && self.params.is_oversubscribed;
        Ok(Sample { fairness: sample.fairness.filter(|_| !is_dealt), ..sample })
    }

    fn step_times(&self, team: &Team, window: Window) -> Option<Result<Timings, Halt>> {
        // The busy work goes between the timed steps, not into them.
        let (params, pause) = (Params { work: BusyWork::NONE, ..self.params }, self.params.work);
        let time =
            move |team: &Team, instance: &dyn Instance| team.step_times(instance, window, pause);
        self.work
            .map(|_| Ok(self.on_instance(self.patient(team, window), params, None, false, time)?.0))
    }

    fn timer(&self) -> Timer {
        if self.is_per_miss() { Timer::of_the_stopwatch() } else { Timer::of_the_clock() }
    }

    fn close(&self, row: &mut Measurement) -> Result<Option<String>, Halt> {
        *self.kept.lock() = None;
        // The audit is a hot loop, and says nothing of calls that come seldom.
        row.skipped = self.skipped.get().and_then(|it| *it).filter(|_| !self.is_per_miss());
        Ok(None)
    }
}
