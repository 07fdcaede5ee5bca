//! The workload `sweep`, and the border between its generic loop and the dynamic code around it.

use crossbeam_utils::CachePadded;

use crate::counter::{Counter, CounterHandle};
use crate::measure::{BusyWork, Fault, Trial, Worker, consume};
use crate::results::Sweep;
use crate::suite::index_loop::{CHECKED_INDICES, check_in_range, take_singly};
use crate::suite::{self, Contender, Params};
use crate::{FrameCount, FrameId};

#[derive(Clone, Copy)]
pub(crate) struct Subject {
    pub(crate) make: fn(FrameCount) -> Box<dyn AnyCounter>,
}

impl Subject {
    pub(crate) fn prepare(self, params: Params) -> Box<dyn Trial> {
        Box::new(SweepTrial { counter: (self.make)(params.frames), params })
    }
}

/// A counter of any type.
pub(crate) trait AnyCounter: Send + Sync {
    fn any_handle(&self) -> Box<dyn AnyHandle + '_>;
}

/// A handle of any type.
pub(crate) trait AnyHandle {
    /// The timed loop: `steps` indices, each consumed singly.
    fn sweep(&mut self, steps: u64);
    /// The timed loop with `work` after each index.
    fn sweep_paced(&mut self, steps: u64, work: BusyWork);
    /// The next indices, for checking.
    fn record(&mut self, out: &mut [FrameId]);
}

// The padding gives every counter and every handle cache lines of its own.
impl<C: Counter> AnyCounter for CachePadded<C> {
    fn any_handle(&self) -> Box<dyn AnyHandle + '_> {
        Box::new(CachePadded::new(self.handle()))
    }
}

impl<H: CounterHandle> AnyHandle for CachePadded<H> {
    fn sweep(&mut self, steps: u64) {
        take_singly(steps, || self.advance());
    }

    fn sweep_paced(&mut self, steps: u64, work: BusyWork) {
        let mut chain = steps;
        for _ in 0..steps {
            consume(self.advance());
            work.run(&mut chain);
        }
    }

    fn record(&mut self, out: &mut [FrameId]) {
        out.fill_with(|| self.advance());
    }
}

struct SweepTrial {
    counter: Box<dyn AnyCounter>,
    params: Params,
}

impl Trial for SweepTrial {
    fn worker(&self, _thread: usize) -> Box<dyn Worker + '_> {
        Box::new(SweepWorker { handle: self.counter.any_handle(), params: self.params })
    }
}

struct SweepWorker<'a> {
    handle: Box<dyn AnyHandle + 'a>,
    params: Params,
}

impl Worker for SweepWorker<'_> {
    fn run(&mut self, steps: u64) -> u64 {
        match self.params.work {
            BusyWork::NONE => self.handle.sweep(steps),
            work => self.handle.sweep_paced(steps, work),
        }
        steps
    }

    fn check(&mut self) -> Result<(), Fault> {
        let mut indices = vec![FrameId::default(); CHECKED_INDICES.div_ceil(self.params.threads)];
        self.handle.record(&mut indices);
        check_in_range(&indices, self.params.frames)
    }
}

impl Contender {
    /// Enters a counter in the group `loop_eviction`. Every run checks the `sweep` it claims.
    pub fn counter<C: Counter + 'static>(id: &str, description: &str, sweep: Sweep) -> Self {
        let subject = Subject { make: |frames| Box::new(CachePadded::new(C::new(frames))) };
        let mut contender = Self::new(id, description, suite::Subject::Counter(subject));
        contender.info.sweep = Some(sweep);
        contender
    }
}
