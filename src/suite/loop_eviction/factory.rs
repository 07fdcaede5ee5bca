//! The border between a counter's generic loops and the dynamic code around them.

use crossbeam_utils::CachePadded;

use crate::counter::{Counter, CounterHandle};
use crate::measure::{BusyWork, Ticks, consume, time_call};
use crate::suite::index_loop::take_singly;
use crate::{FrameCount, FrameId};

#[derive(Clone, Copy)]
pub(crate) struct CounterFactory {
    pub(crate) make: fn(FrameCount) -> Box<dyn AnyCounter>,
}

impl CounterFactory {
    pub(crate) fn of<C: Counter + 'static>() -> Self {
        Self { make: |frames| Box::new(CachePadded::new(C::new(frames))) }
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

    #[inline]
    fn advance_one(&mut self) -> FrameId {
        let mut frame = [FrameId::default()];
        self.record(&mut frame);
        frame[0]
    }

    /// The timed call of `per-miss`.
    fn timed_advance(&mut self) -> (FrameId, Ticks) {
        time_call(self, Self::advance_one)
    }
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

    #[inline(always)]
    fn advance_one(&mut self) -> FrameId {
        self.advance()
    }
}

/// A counter's handle in the pool.
pub(crate) struct Hand<'a>(pub Box<dyn AnyHandle + 'a>);

impl CounterHandle for Hand<'_> {
    fn advance(&mut self) -> FrameId {
        self.0.advance_one()
    }
}
