//! The one hand that all runs are claimed from.

use std::ops::Range;

use crate::FrameCount;
use crate::sync::Locked;
use crate::sync::atomic::{AtomicBool, AtomicU32, Ordering};

pub(super) struct Hand {
    /// The first frame of the next run. Relaxed: it publishes no other data.
    next: AtomicU32,
    frames: FrameCount,
    /// The rests of runs that nobody is left to walk.
    returned: Locked<Vec<Range<u32>>>,
    /// Written under that lock, and Relaxed because the lock guards the runs themselves. A stale
    /// `false` leaves a run for the next claim.
    any_returned: AtomicBool,
}

impl Hand {
    pub(super) fn new(frames: FrameCount) -> Self {
        let (returned, any_returned) = (Locked::new(Vec::new()), AtomicBool::new(false));
        Self { next: AtomicU32::new(0), frames, returned, any_returned }
    }

    /// Claims 1 to `length` frames: returned ones first, and none past the end of the pool.
    #[cold]
    pub(super) fn claim(&self, length: u32) -> Range<u32> {
        if self.any_returned.load(Ordering::Relaxed)
            && let Some(run) = self.with_returned(|runs| Some(split_off(runs.last_mut()?, length)))
        {
            return run;
        }
        let end = |start: u32| self.frames.get().min(start.saturating_add(length));
        let moved = |start| Some(if end(start) == self.frames.get() { 0 } else { end(start) });
        let (Ok(start) | Err(start)) =
            self.next.fetch_update(Ordering::Relaxed, Ordering::Relaxed, moved);
        start..end(start)
    }

    #[cfg(all(test, not(framebench_loom)))]
    pub(super) fn position(&self) -> u32 {
        self.next.load(Ordering::Relaxed)
    }

    pub(super) fn give_back(&self, run: Range<u32>) {
        if !run.is_empty() {
            self.with_returned(|runs| runs.push(run));
        }
    }

    pub(super) fn with_returned<R>(&self, change: impl FnOnce(&mut Vec<Range<u32>>) -> R) -> R {
        // Nothing that runs under the lock panics.
        let mut runs = self.returned.lock();
        let outcome = change(&mut runs);
        runs.pop_if(|run| Range::is_empty(run));
        self.any_returned.store(!runs.is_empty(), Ordering::Relaxed);
        outcome
    }
}

/// Takes up to `length` frames from the front of `run`.
#[inline]
pub(super) fn split_off(run: &mut Range<u32>, length: u32) -> Range<u32> {
    let start = run.start;
    run.start += length.min(run.end - start);
    start..run.start
}
