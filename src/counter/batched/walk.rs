//! A handle's state, and how it takes frames from its CPU's run.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::hand::split_off;
use super::{Batched, LONGEST_RUN};
use crate::FrameId;
use crate::os::per_cpu::PerCpu;
use crate::sync::SpinLock;
use crate::sync::atomic::Ordering;

/// The frames in a row by which a handle shows that it has its CPU to itself.
const ALONE_AFTER: u32 = if cfg!(framebench_loom) { 1 } else { 64 };

/// A method that takes a counter takes the one that the walk began on.
pub(super) struct Walk {
    /// The frames that it has taken and not yet visited.
    pub run: Range<u32>,
    /// The frames that it has taken since another handle last took any on its CPU.
    streak: u32,
    /// How many frames it may take beyond the one that it visits at once.
    reserved: u32,
    /// `None` if runs have a fixed length.
    cpu_runs: Option<PerCpu<SpinLock<Range<u32>>>>,
}

impl Walk {
    pub(super) fn begin(counter: &Batched) -> Self {
        // Relaxed: it publishes nothing.
        counter.handles.fetch_add(1, Ordering::Relaxed);
        let cpu_runs = counter.fixed_length.is_none().then(|| counter.cpu_runs.clone());
        Self { run: 0..0, streak: 0, reserved: 0, cpu_runs }
    }

    /// The last walk to end gives the CPUs' runs back too, so that the next completes the pass.
    pub(super) fn end(&self, counter: &Batched) {
        counter.hand.give_back(self.run.clone());
        counter.reserve(self.reserved, 0);
        // AcqRel pairs with itself: the last to end comes after the others' advances.
        if counter.handles.fetch_sub(1, Ordering::AcqRel) == 1 {
            for run in counter.cpu_runs.iter() {
                // A walk that has begun since may hold the lock, and will end in its turn.
                run.try_with(|run| counter.hand.give_back(std::mem::take(run)));
            }
        }
    }

    #[inline]
    pub(super) fn advance(&mut self, counter: &Batched) -> FrameId {
        let mut frame = self.run.start;
        if frame == self.run.end {
            // Beside the atomic instruction that follows, a jump is cheap.
            std::hint::cold_path();
            frame = self.take_more(counter);
        }
        self.run.start = frame + 1;
        FrameId::new(frame)
    }

    /// Takes at least one frame. Gives the first, and sets the end of its run.
    #[inline(never)]
    fn take_more(&mut self, counter: &Batched) -> u32 {
        let Self { run, streak, reserved, cpu_runs } = self;
        let take = |shared: &mut Range<u32>| {
            *streak = select_unpredictable(shared.start == run.end, *streak + 1, 0);
            if *streak >= ALONE_AFTER || *reserved > 0 || Range::is_empty(shared) {
                return take_slowly(counter, shared, streak, reserved);
            }
            shared.start += 1;
            shared.start - 1..shared.start
        };
        let taken = cpu_runs.as_ref().and_then(|runs| runs.local().try_with(take));
        let taken =
            taken.unwrap_or_else(|| counter.hand.claim(counter.fixed_length.map_or(1, u32::from)));
        run.end = taken.end;
        taken.start
    }
}

/// Takes from a CPU's run as many frames as a streak has earned, which doubles it.
#[cold]
fn take_slowly(
    counter: &Batched,
    shared: &mut Range<u32>,
    streak: &mut u32,
    reserved: &mut u32,
) -> Range<u32> {
    *reserved = counter.reserve(*reserved, if *streak < ALONE_AFTER { 0 } else { *streak });
    *streak = (*streak + *reserved).min(LONGEST_RUN - 2);
    if Range::is_empty(shared) {
        *shared = counter.claim_for_cpu(1 + *reserved);
    }
    split_off(shared, 1 + *reserved)
}
