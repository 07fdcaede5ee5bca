//! The workload `per-miss`: a primitive as a buffer manager calls it, once in a while, from one of
//! many workers, after other work has gone through the first-level cache.

use std::hint::black_box;

use super::Params;
use super::index_loop::check_in_range;
pub(crate) use super::params::PER_MISS;
use crate::measure::{Calls, Fault, Ticks, Worker};
use crate::results::{Measure, Parameter, RunSettings, WorkloadInfo};
use crate::{FrameCount, FrameId};

/// `more` is what the group has to add.
pub(super) fn describe(settings: &RunSettings, more: &str) -> WorkloadInfo {
    let about = format!(
        "One call for each miss, timed alone. The workers, {} in all, each have a handle, and a thread serves \
         its workers in random turns, reading {} KiB of other memory between two misses.{more}",
        settings.workers, settings.touch_kib,
    );
    WorkloadInfo::new(PER_MISS, "As an engine calls it", about)
        .priced(Measure::CostOfCall)
        .reading(&[Parameter::Frames, Parameter::Workers, Parameter::TouchKib, Parameter::Seed])
}

/// The misses of the workers that one thread serves.
pub(super) trait Misses {
    fn workers(&self) -> usize;

    /// The time within the primitive's calls, or `None` if the miss must be tried again.
    fn miss(&mut self, worker: usize) -> Option<Ticks>;

    fn check(&self) -> Result<(), Fault>;
}

#[derive(Clone)]
#[repr(align(64))]
struct Line(u64);

struct MissLoop<M> {
    misses: M,
    /// Stands for the pages and the other state that a worker reads between two misses.
    other_memory: Vec<Line>,
    random: fastrand::Rng,
    calls: Calls,
    is_oversubscribed: bool,
}

pub(super) fn worker<'a>(
    misses: impl Misses + 'a,
    params: &Params,
    thread: usize,
) -> Box<dyn Worker + 'a> {
    let lines = params.touch_kib as usize * 1024 / size_of::<Line>();
    Box::new(MissLoop {
        misses,
        // Not zeros, which the system may all map to one page.
        other_memory: vec![Line(1); lines],
        random: params.random(thread).fork(),
        calls: Calls::default(),
        is_oversubscribed: params.is_oversubscribed,
    })
}

/// One copy for all contenders.
#[inline(never)]
fn touch(memory: &[Line]) -> u64 {
    memory.iter().fold(0, |sum, line| sum ^ line.0)
}

impl<M: Misses> Worker for MissLoop<M> {
    fn run(&mut self, steps: u64) -> u64 {
        let mut served = 0;
        for _ in 0..steps {
            let worker = self.random.usize(..self.misses.workers());
            black_box(touch(black_box(&self.other_memory)));
            if let Some(ticks) = self.misses.miss(worker) {
                self.calls.record(ticks.nanos());
                served += 1;
            }
        }
        // An engine's thread gives up its core when it waits for a read. Were ours preempted
        // instead, a whole time slice would now and then count as one call.
        if self.is_oversubscribed {
            std::thread::yield_now();
        }
        served
    }

    fn take_calls(&mut self) -> Option<Calls> {
        Some(std::mem::take(&mut self.calls))
    }

    fn check(&mut self) -> Result<(), Fault> {
        self.misses.check()
    }
}

/// Misses that each ask a generator or a counter for one frame.
pub(super) struct IndexMisses<H: ?Sized> {
    handles: Vec<Box<H>>,
    timed: fn(&mut H) -> (FrameId, Ticks),
    frames: FrameCount,
    highest: FrameId,
}

impl<H: ?Sized> IndexMisses<H> {
    pub(super) fn new(
        handles: Vec<Box<H>>,
        frames: FrameCount,
        timed: fn(&mut H) -> (FrameId, Ticks),
    ) -> Self {
        Self { handles, timed, frames, highest: FrameId::new(0) }
    }
}

impl<H: ?Sized> Misses for IndexMisses<H> {
    fn workers(&self) -> usize {
        self.handles.len()
    }

    fn miss(&mut self, worker: usize) -> Option<Ticks> {
        let (frame, ticks) = (self.timed)(&mut self.handles[worker]);
        self.highest = self.highest.max(frame);
        Some(ticks)
    }

    fn check(&self) -> Result<(), Fault> {
        check_in_range(&[self.highest], self.frames)
    }
}

/// Makes up to `rounds` untimed misses with each worker, who join at random times. Workers that all
/// began together would all refill their runs or caches together, or not at all within a sample.
pub(super) fn warm_up(misses: &mut impl Misses, rounds: usize, params: &Params, thread: usize) {
    let rounds = rounds.min((1 << 15) / params.workers);
    let mut random = params.random(thread);
    let joins: Vec<usize> = (0..misses.workers()).map(|_| random.usize(..=rounds)).collect();
    for round in 0..rounds {
        for worker in (0..joins.len()).filter(|&worker| joins[worker] <= round) {
            misses.miss(worker);
        }
    }
}
