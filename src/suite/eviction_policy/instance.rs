//! A policy under a load: first its misses are counted, and then its time is sampled.
//!
//! One thread plays the whole load in its order, from an empty pool, and notes which requests miss.
//! Threads only measure time: they repeat stretches from all over the load with the noted outcomes.
//! So at any thread count a sample has the mix of hits and misses for which it is charged.

use std::panic::AssertUnwindSafe;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

use super::factory::{PolicyFactory, TimedHandle, TimedPolicy};
use super::load::{Load, expected_size, pages_of};
use super::loops::{Pool, Stretch};
use super::names::{GROUP, HIT, HOT_SCAN, WORKLOADS};
use super::reads::Reads;
use crate::FrameCount;
use crate::measure::{BusyWork, Fault, Instance, Team, Worker};
use crate::results::{
    BYTES_PER_FRAME, ContenderInfo, GroupId, LOAD_PAGES, MISS_RATIO, Origin, Workload,
};
use crate::suite::footprint::bytes_per_frame;
use crate::suite::survey::small_enough;
use crate::suite::{Factory, Method, Params};

/// A thread repeats this many consecutive requests at a time.
const STRETCH: usize = 1024;
/// 2^64 over the golden ratio. Steps of this length spread even a few stretches evenly over a load.
const STRIDE: u64 = 0x9e37_79b9_7f4a_7c15;
const MOST_BYTES_PER_FRAME: u64 = 100;

/// One benchmark: a policy with what the settings add to it.
pub(super) struct Entry {
    factory: PolicyFactory,
    terms: Terms,
    /// The pool that the audit has warmed up, until the first sample takes it.
    warm: AssertUnwindSafe<Mutex<Option<Running>>>,
}

#[derive(Clone, Default)]
pub(super) struct Terms {
    pub trace: Option<Arc<[u32]>>,
    /// Shared by all benchmarks of a workload. The first to need the load draws it.
    pub load: Arc<OnceLock<Arc<Load>>>,
    /// Whether each request after the warm-up missed. Shared by all thread counts of a policy, and
    /// never set where every request hits.
    pub missed: Arc<OnceLock<Arc<[bool]>>>,
    pub reads: Reads,
    pub is_floor: bool,
}

impl Entry {
    pub(super) fn new(factory: PolicyFactory, terms: Terms) -> Self {
        Self { factory, terms, warm: Default::default() }
    }

    fn start(&self, params: &Params, progress: &dyn Fn()) -> Running {
        let draw = || match &self.terms.trace {
            Some(requests) => Load::of_trace(Arc::clone(requests), params.frames),
            None => Load::synthetic(params, progress),
        };
        let load = Arc::clone(self.terms.load.get_or_init(|| Arc::new(draw())));
        Running::new(self.factory, load, params.seed)
    }
}

impl Factory for Entry {
    fn group(&self) -> (GroupId, &'static [Workload]) {
        self.factory.group()
    }

    fn audit(&self, _: &ContenderInfo, params: &Params, team: &Team) -> Result<Option<f64>, Fault> {
        if !self.terms.is_floor {
            self.factory.check(team)?;
        }
        let (beat, missed) = (|| team.beat(), &self.terms.missed);
        let warm = team.on_first_cpu(|| {
            let running = self.start(params, &beat);
            if self.terms.is_floor || params.workload == HIT {
                return Ok(None);
            }
            if missed.get().is_some() {
                return running.warmed(&beat).map(Some);
            }
            let counted = running.count(&beat)?;
            missed.get_or_init(|| counted);
            Ok(Some(running))
        })?;
        *self.warm.lock() = warm;
        Ok(None)
    }

    fn prepare(&self, params: Params) -> Result<Box<dyn Instance>, Fault> {
        let warm = self.warm.lock().take();
        let running = warm.map_or_else(|| self.start(&params, &|| {}).warmed(&|| {}), Ok)?;
        let (counted, requests) = (self.terms.missed.get(), running.load.counted().len());
        let misses = counted.map(|missed| missed.iter().filter(|&&it| it).count());
        Ok(Box::new(PolicyInstance {
            running,
            missed: counted.cloned().unwrap_or_else(|| vec![false; requests].into()),
            miss_ratio: misses.map(|misses| misses as f64 / requests as f64),
            reads: self.terms.reads,
            work: params.work,
        }))
    }

    fn method(&self, params: &Params) -> Method {
        let (requests, pages) = match &self.terms.trace {
            Some(trace) => (trace.len() as u64, pages_of(trace).into()),
            None => expected_size(params),
        };
        let frames = pages.min(params.frames.get().into());
        Method {
            is_uneven: true,
            // Enough stretches that scans have their share of each sample.
            cycle_ops: if params.workload == HOT_SCAN { frames as f64 } else { 0. },
            reusable_bytes: Some(MOST_BYTES_PER_FRAME * frames + 5 * pages),
            harness_bytes: 5 * (requests + pages),
            // Timing single steps would need a fresh pool each time, and so a new warm-up.
            is_bare_loop: true,
            ..Method::default()
        }
    }
}

/// A policy as a contender, before a run has given it its [`Terms`].
impl Factory for PolicyFactory {
    fn group(&self) -> (GroupId, &'static [Workload]) {
        (GROUP, WORKLOADS)
    }

    fn prepare(&self, params: Params) -> Result<Box<dyn Instance>, Fault> {
        Entry::new(*self, Terms::default()).prepare(params)
    }

    fn method(&self, params: &Params) -> Method {
        Entry::new(*self, Terms::default()).method(params)
    }

    fn weigh(&self, info: &mut ContenderInfo, frames: FrameCount) {
        if info.origin != Origin::Floor {
            info.set(BYTES_PER_FRAME, bytes_per_frame(small_enough(frames), self.make));
        }
    }
}

/// A policy in its pool.
pub(super) struct Running {
    pub policy: Box<dyn TimedPolicy>,
    pub pool: Pool,
    pub load: Arc<Load>,
    /// No two handles get one seed, or RANDOM would draw the same victims in every sample. Relaxed:
    /// the counter only deals out numbers.
    next_seed: AtomicU64,
}

impl Running {
    pub(super) fn new(factory: PolicyFactory, load: Arc<Load>, seed: u64) -> Self {
        let (policy, pool) = ((factory.make)(load.frames), Pool::empty(load.frames, load.pages));
        Self { policy, pool, load, next_seed: seed.into() }
    }

    fn seed(&self) -> u64 {
        self.next_seed.fetch_add(1, Relaxed)
    }

    /// Serves the requests in their order through one handle, and says of each whether it missed.
    pub(super) fn play(&self, pages: &[u32], progress: &dyn Fn()) -> Result<Vec<bool>, Fault> {
        let mut handle = self.policy.any_handle(self.seed());
        let pages = pages.iter().inspect(|_| progress());
        pages.map(|&page| self.pool.request(&mut *handle, page)).collect()
    }

    /// Plays the whole load from the empty pool, and gives the outcomes after the warm-up.
    pub(super) fn count(&self, progress: &dyn Fn()) -> Result<Arc<[bool]>, Fault> {
        Ok(self.play(&self.load.requests, progress)?[self.load.warm_up..].into())
    }

    /// Fills every frame, and plays the warm-up.
    pub(super) fn warmed(self, progress: &dyn Fn()) -> Result<Self, Fault> {
        let Load { requests, pages, frames, warm_up } = &*self.load;
        self.play(&Vec::from_iter(0..frames.get().min(*pages)), progress)?;
        self.play(&requests[..*warm_up], progress)?;
        Ok(self)
    }
}

struct PolicyInstance {
    running: Running,
    missed: Arc<[bool]>,
    miss_ratio: Option<f64>,
    reads: Reads,
    work: BusyWork,
}

impl PolicyInstance {
    /// The stretch that lies `place / 2^64` of the way through the counted requests.
    fn stretch_at(&self, place: u64) -> Stretch<'_> {
        let mut rest = Stretch { pages: self.running.load.counted(), missed: &self.missed };
        let stretches = rest.pages.len().div_ceil(STRETCH) as u64;
        rest.take(STRETCH * (((place >> 32) * stretches) >> 32) as usize);
        rest.take(STRETCH)
    }
}

impl Instance for PolicyInstance {
    fn worker(&self, _: usize) -> Box<dyn Worker + '_> {
        let seed = self.running.seed();
        Box::new(PolicyWorker {
            instance: self,
            handle: self.running.policy.timed_handle(seed),
            reads: self.reads,
            place: fastrand::Rng::with_seed(seed).u64(..),
            stretch: Stretch::default(),
            outcome: Ok(()),
        })
    }

    fn figures(&self) -> Vec<(&'static str, f64)> {
        let pages = (LOAD_PAGES.0, self.running.load.pages.into());
        self.miss_ratio.map_or(Vec::new(), |ratio| vec![(MISS_RATIO.0, ratio), pages])
    }

    fn charged_seconds_per_op(&self) -> f64 {
        self.reads.seconds_per_request(self.miss_ratio.unwrap_or(0.))
    }
}

#[repr(align(128))]
struct PolicyWorker<'a> {
    instance: &'a PolicyInstance,
    handle: Box<dyn TimedHandle + 'a>,
    reads: Reads,
    /// Where its last stretch lies in the load, and what is left of that stretch.
    place: u64,
    stretch: Stretch<'a>,
    outcome: Result<(), Fault>,
}

impl Worker for PolicyWorker<'_> {
    fn run(&mut self, steps: u64) -> u64 {
        let PolicyInstance { running, work, .. } = self.instance;
        let mut left = steps as usize;
        while left > 0 && self.outcome.is_ok() {
            if self.stretch.pages.is_empty() {
                self.place = self.place.wrapping_add(STRIDE);
                self.stretch = self.instance.stretch_at(self.place);
            }
            let requests = self.stretch.take(left);
            self.outcome = self.handle.repeat(&running.pool, requests, *work, &mut self.reads);
            left -= requests.pages.len();
        }
        // A failed worker must not seem quick, or its calls would grow without end.
        if self.outcome.is_err() {
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        steps
    }

    fn take_seconds_waited(&mut self) -> f64 {
        self.reads.take_seconds_waited()
    }

    fn check(&mut self) -> Result<(), Fault> {
        self.outcome.clone()
    }
}
