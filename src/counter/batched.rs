//! A shared sweep claimed in runs, as was proposed for PostgreSQL's clock sweep.

use std::num::NonZeroU32;
use std::ops::Range;

use super::{Counter, CounterHandle};
use crate::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use crate::sync::{CachePadded, SpinLock};
use crate::{FrameCount, FrameId};

/// An exact sweep at nearly the speed of a private one: a thread claims a run of frames with one
/// atomic addition and walks it alone.
///
/// Every frame is claimed exactly once a pass. It is *visited* when its run's owner gets to it, so
/// an idle handle delays up to one run. When a handle is dropped, the rest of its run goes to the
/// next thread that needs one, ahead of any new run.
///
/// ```
/// use framebench::counter::{Batched, Counter, CounterHandle};
///
/// let counter = Batched::new(framebench::FrameCount::new(1000)?);
/// let (mut first, mut second) = (counter.handle(), counter.handle());
/// assert_eq!(first.advance().get(), 0);
/// assert_eq!(second.advance().get(), 256);
/// drop(first);
/// assert_eq!(counter.handle().advance().get(), 1);
/// # Ok::<(), framebench::FrameCountError>(())
/// ```
pub struct Batched {
    /// Runs claimed so far. Relaxed: it publishes no other data.
    claimed: CachePadded<AtomicU64>,
    /// What dropped handles left of their runs.
    abandoned: SpinLock<Vec<Range<u32>>>,
    /// Written under that lock, and Relaxed because the lock guards the runs themselves. A stale
    /// `false` leaves a run for the next claim.
    any_abandoned: AtomicBool,
    frames: FrameCount,
    run_length: u32,
    /// The last run of a pass is cut short at the end of the pool, so that none wraps.
    runs_per_pass: u64,
}

impl Batched {
    const DEFAULT_RUN_LENGTH: NonZeroU32 = NonZeroU32::new(256).unwrap();

    /// A counter whose runs have this many frames, where [`Counter::new`] gives 256.
    ///
    /// Longer runs touch shared memory less often; shorter ones keep closer to the order of a
    /// single hand. No run is longer than the pool.
    pub fn with_run_length(frames: FrameCount, run_length: NonZeroU32) -> Self {
        let run_length = run_length.get().min(frames.get());
        Self {
            claimed: AtomicU64::new(0).into(),
            abandoned: SpinLock::new(Vec::new()),
            any_abandoned: AtomicBool::new(false),
            frames,
            run_length,
            runs_per_pass: frames.get().div_ceil(run_length).into(),
        }
    }

    /// Never empty.
    #[cold]
    #[inline(never)]
    fn claim(&self) -> Range<u32> {
        if self.any_abandoned.load(Ordering::Relaxed)
            && let Some(run) = self.adopt()
        {
            return run;
        }
        let run = self.claimed.fetch_add(1, Ordering::Relaxed) % self.runs_per_pass;
        let start = run as u32 * self.run_length;
        start..self.frames.get().min(start + self.run_length)
    }

    fn adopt(&self) -> Option<Range<u32>> {
        self.abandoned.with(|runs| {
            self.any_abandoned.store(runs.len() > 1, Ordering::Relaxed);
            runs.pop()
        })
    }
}

impl Counter for Batched {
    type Handle<'a> = BatchedHandle<'a>;

    fn new(frames: FrameCount) -> Self {
        Self::with_run_length(frames, Self::DEFAULT_RUN_LENGTH)
    }

    fn handle(&self) -> BatchedHandle<'_> {
        BatchedHandle { counter: self, run: 0..0 }
    }
}

/// One thread's access to a [`Batched`] counter, with the run it is walking.
pub struct BatchedHandle<'a> {
    counter: &'a Batched,
    run: Range<u32>,
}

impl CounterHandle for BatchedHandle<'_> {
    #[inline]
    fn advance(&mut self) -> FrameId {
        if self.run.start == self.run.end {
            self.run = self.counter.claim();
        }
        let frame = self.run.start;
        self.run.start += 1;
        FrameId::new(frame)
    }
}

impl Drop for BatchedHandle<'_> {
    fn drop(&mut self) {
        if !self.run.is_empty() {
            self.counter.abandoned.with(|runs| {
                runs.push(self.run.clone());
                self.counter.any_abandoned.store(true, Ordering::Relaxed);
            });
        }
    }
}

#[cfg(all(test, not(framebench_loom)))]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::default()
        })]

        #[test]
        fn handles_that_come_and_go_share_out_whole_passes(
            frames in 1..40u64,
            run_length in 1..50u32,
            script in prop::collection::vec((0..3usize, prop::bool::weighted(0.1)), 0..200),
        ) {
            let frames = FrameCount::new(frames).unwrap();
            let counter = Batched::with_run_length(frames, run_length.try_into().unwrap());
            let mut handles = [(); 3].map(|()| counter.handle());
            let mut visits = vec![0; frames.as_usize()];
            for &(who, replace) in &script {
                visits[handles[who].advance().index()] += 1;
                if replace {
                    handles[who] = counter.handle();
                }
            }
            drop(handles);

            let passes = script.len() / visits.len() + 4;
            let mut last = counter.handle();
            for _ in script.len()..passes * visits.len() {
                visits[last.advance().index()] += 1;
            }
            prop_assert_eq!(visits, vec![passes; frames.as_usize()]);
        }
    }
}
