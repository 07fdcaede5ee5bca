//! The timed loops of the free-list workloads. Each contender is compiled into its own copy.

use std::hint::spin_loop;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::FrameId;
use crate::free_list::FreeListHandle;
use crate::measure::{BusyWork, Fault, consume};

/// The loop that a thread runs. `Role` in `cpp/list_loops.hpp` has the same order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub(crate) enum Role {
    Evict,
    Recycle,
    /// The evicting thread of `handoff`.
    Supply,
    /// The other threads of `handoff`.
    Demand,
}

/// What a thread's loop carries from one call to the next.
#[derive(Clone, Copy)]
pub(crate) struct ThreadState<'a> {
    /// One mark a frame, shared by all threads. Relaxed everywhere: a correct list orders a frame's
    /// push before its pop, and with it the marks written on either side.
    pub used: &'a [AtomicBool],
    pub batch: usize,
    pub work: BusyWork,
    pub work_chain: u64,
    pub random: u64,
    /// While refilling, the victims that may yet prove free already; 0 while popping.
    pub tries_left: u64,
    /// A popped frame that was in use, or outside the pool.
    pub bad_frame: Option<FrameId>,
}

/// What a list did wrong by giving a frame that was not free.
pub(super) fn blame(frame: FrameId, frames: usize) -> Fault {
    match frame.index() < frames {
        true => format!("handed out frame {frame} twice"),
        false => format!("gave frame {frame}, outside a pool of {frames}"),
    }
}

impl ThreadState<'_> {
    /// A refill gives up after this many free victims in a row. Without a limit, a list that
    /// underestimates its length would wait for ever on a pool that has no used frame left.
    #[inline(always)]
    fn patience(&self) -> u64 {
        4 * self.used.len() as u64
    }

    #[inline(always)]
    fn pause(&mut self) {
        self.work.run(&mut self.work_chain);
    }

    #[inline(always)]
    fn pop_and_mark(
        &mut self,
        list: &mut impl FreeListHandle,
        bad_frame: &mut Option<FrameId>,
    ) -> bool {
        let Some(frame) = list.pop() else { return false };
        match self.used.get(frame.index()) {
            Some(mark) if !mark.load(Ordering::Relaxed) => mark.store(true, Ordering::Relaxed),
            _ => {
                std::hint::cold_path();
                *bad_frame = Some(frame);
            }
        }
        self.pause();
        true
    }

    #[inline(always)]
    fn free_random_frame(&mut self, list: &mut impl FreeListHandle) -> bool {
        // Knuth's MMIX generator: the cheapest whose high bits will do.
        self.random = self.random.wrapping_mul(0x5851_F42D_4C95_7F2D).wrapping_add(1);
        let victim = ((self.random >> 32) * self.used.len() as u64) >> 32;
        let mark = &self.used[victim as usize];
        // The swap keeps two threads from freeing one frame.
        let claimed = mark.load(Ordering::Relaxed) && mark.swap(false, Ordering::Relaxed);
        if claimed {
            list.push(FrameId::new(victim as u32));
            self.pause();
        }
        claimed
    }
}

/// Runs `step` on a copy of the state, which can stay in registers across the list's atomics.
#[inline(always)]
fn repeat<'a>(
    saved: &mut ThreadState<'a>,
    steps: u64,
    mut step: impl FnMut(&mut ThreadState<'a>) -> u64,
) -> u64 {
    let mut state = *saved;
    let mut ops = 0;
    for _ in 0..steps {
        ops += step(&mut state);
    }
    *saved = state;
    ops
}

/// Pops until the list is empty, then frees random used frames until it holds a batch. Each phase
/// is a function of its own, or the two would compete for registers.
pub(super) fn evict(list: &mut impl FreeListHandle, state: &mut ThreadState, steps: u64) -> u64 {
    let (mut steps_left, mut ops) = (steps, 0);
    while steps_left > 0 {
        ops += match state.tries_left {
            0 => drain(list, state, &mut steps_left),
            _ => refill(list, state, &mut steps_left),
        };
    }
    ops
}

#[inline(never)]
fn drain(list: &mut impl FreeListHandle, saved: &mut ThreadState, steps_left: &mut u64) -> u64 {
    let (mut state, steps, mut pops) = (*saved, *steps_left, 0);
    while pops < steps && state.pop_and_mark(list, &mut saved.bad_frame) {
        pops += 1;
    }
    let found_empty = pops < steps;
    saved.work_chain = state.work_chain;
    saved.tries_left = if found_empty { state.patience() } else { 0 };
    *steps_left = steps - pops - u64::from(found_empty);
    pops
}

#[inline(never)]
fn refill(list: &mut impl FreeListHandle, saved: &mut ThreadState, steps_left: &mut u64) -> u64 {
    let (mut state, mut steps, mut pushes) = (*saved, *steps_left, 0);
    while steps > 0 && state.tries_left > 0 {
        steps -= 1;
        if list.approx_len() >= state.batch {
            state.tries_left = 0;
        } else if state.free_random_frame(list) {
            state.tries_left = state.patience();
            pushes += 1;
        } else {
            state.tries_left -= 1;
        }
    }
    (*saved, *steps_left) = (state, steps);
    pushes
}

/// Pops a frame and pushes it back. The loop keeps no marks: a frame handed out twice is pushed twice,
/// which the final count finds.
#[inline(never)]
pub(super) fn recycle(list: &mut impl FreeListHandle, state: &mut ThreadState, steps: u64) -> u64 {
    repeat(state, steps, |state| {
        let Some(frame) = list.pop() else {
            spin_loop();
            return 0;
        };
        consume(frame);
        state.pause();
        list.push(frame);
        state.pause();
        2
    })
}

/// Frees random used frames whenever the list holds less than a batch.
#[inline(never)]
pub(super) fn supply(list: &mut impl FreeListHandle, state: &mut ThreadState, steps: u64) -> u64 {
    repeat(state, steps, |state| {
        if list.approx_len() >= state.batch {
            spin_loop();
            return 0;
        }
        state.free_random_frame(list).into()
    })
}

/// Pops what another thread supplies.
#[inline(never)]
pub(super) fn demand(list: &mut impl FreeListHandle, state: &mut ThreadState, steps: u64) -> u64 {
    let mut bad_frame = state.bad_frame;
    let pops = repeat(state, steps, |state| {
        let popped = state.pop_and_mark(list, &mut bad_frame);
        if !popped {
            spin_loop();
        }
        popped.into()
    });
    state.bad_frame = bad_frame;
    pops
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A stack that counts what succeeds on it.
    #[derive(Default)]
    struct Counting {
        frames: Vec<FrameId>,
        ops: u64,
        longest: usize,
    }

    impl FreeListHandle for Counting {
        fn push(&mut self, frame: FrameId) {
            self.frames.push(frame);
            self.ops += 1;
            self.longest = self.longest.max(self.frames.len());
        }

        fn pop(&mut self) -> Option<FrameId> {
            self.frames.pop().inspect(|_| self.ops += 1)
        }

        fn approx_len(&self) -> usize {
            self.frames.len()
        }
    }

    #[test]
    fn each_loop_counts_what_succeeded_and_frees_no_more_than_a_batch() {
        type Loop = fn(&mut Counting, &mut ThreadState, u64) -> u64;
        let used = [(); 100].map(|()| AtomicBool::new(true));
        let mut state = ThreadState {
            used: &used,
            batch: 10,
            work: BusyWork::NONE,
            work_chain: 1,
            random: 42,
            tries_left: 0,
            bad_frame: None,
        };
        let mut list = Counting::default();
        let mut run = |timed: Loop, steps| {
            (list.ops, list.longest) = (0, 0);
            let ops = timed(&mut list, &mut state, steps);
            assert_eq!((ops, state.bad_frame), (list.ops, None));
            (ops, list.longest)
        };
        assert_eq!([run(recycle, 50), run(demand, 50)], [(0, 0); 2]);
        assert_eq!(run(supply, 50), (10, 10));
        assert_eq!(run(recycle, 50), (100, 10));
        assert_eq!(run(demand, 50), (10, 0));
        // Two steps of each round find the list empty or full, and a few find a free victim.
        assert!(matches!(run(evict, 1000), (850..910, 10)));
    }
}
