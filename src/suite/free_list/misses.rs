//! A free list's part in `per-miss`: a pop, and for whoever finds none, a batch of pushes.

use std::sync::atomic::{AtomicBool, Ordering};

use super::factory::AnyHandle;
use super::loops::blame;
use crate::FrameId;
use crate::measure::{Fault, Ticks, time_call};
use crate::suite::per_miss::Misses;

pub(super) struct ListMisses<'a> {
    handles: Vec<Box<dyn AnyHandle + 'a>>,
    /// Relaxed, as in the hot loops: a correct list orders a frame's push before its pop.
    used: &'a [AtomicBool],
    batch: usize,
    random: fastrand::Rng,
    victims: Vec<FrameId>,
    /// The time of the miss in progress, over all its tries.
    spent: Ticks,
    /// A popped frame that was in use, or outside the pool.
    bad_frame: Option<FrameId>,
}

impl<'a> ListMisses<'a> {
    pub(super) fn new(
        handles: Vec<Box<dyn AnyHandle + 'a>>,
        used: &'a [AtomicBool],
        batch: usize,
        random: fastrand::Rng,
    ) -> Self {
        let victims = Vec::with_capacity(batch);
        Self { handles, used, batch, random, victims, spent: Ticks::default(), bad_frame: None }
    }

    /// Choosing victims is the policy's work, and is not timed. With few frames in use, it gives up
    /// short of a batch.
    fn choose_victims(&mut self) {
        self.victims.clear();
        for _ in 0..8 * self.batch {
            let victim = self.random.usize(..self.used.len());
            // The swap keeps two threads from freeing one frame.
            if self.used[victim].swap(false, Ordering::Relaxed) {
                self.victims.push(FrameId::new(victim as u32));
                if self.victims.len() == self.batch {
                    return;
                }
            }
        }
    }

    fn pop(&mut self, worker: usize) -> Option<FrameId> {
        let (frame, ticks) = self.handles[worker].timed_pop();
        self.spent += ticks;
        frame
    }
}

impl Misses for ListMisses<'_> {
    fn workers(&self) -> usize {
        self.handles.len()
    }

    fn miss(&mut self, worker: usize) -> Option<Ticks> {
        let frame = self.pop(worker).or_else(|| {
            self.choose_victims();
            self.spent += self.handles[worker].timed_push(&self.victims);
            self.pop(worker)
        })?;
        if self.used.get(frame.index()).is_none_or(|mark| mark.swap(true, Ordering::Relaxed)) {
            self.bad_frame = Some(frame);
        }
        Some(std::mem::take(&mut self.spent))
    }

    fn check(&self) -> Result<(), Fault> {
        self.bad_frame.map_or(Ok(()), |frame| Err(blame(frame, self.used.len())))
    }
}

/// The floor: as many timed calls as a list gets, each of which does nothing.
pub(super) struct EmptyMisses {
    pub batch: usize,
    pub served: usize,
}

impl Misses for EmptyMisses {
    fn workers(&self) -> usize {
        1
    }

    fn miss(&mut self, _: usize) -> Option<Ticks> {
        self.served += 1;
        let mut spent = Ticks::default();
        for _ in 0..if self.served.is_multiple_of(self.batch) { 3 } else { 1 } {
            spent += time_call(&mut (), |()| ()).1;
        }
        Some(spent)
    }

    fn check(&self) -> Result<(), Fault> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::super::loops::{Role, ThreadState};
    use super::*;

    /// A stack on which every timed call takes the same time.
    struct Steady(Vec<FrameId>, Ticks);

    impl AnyHandle for Steady {
        fn push(&mut self, frame: FrameId) {
            self.0.push(frame);
        }

        fn pop(&mut self) -> Option<FrameId> {
            self.0.pop()
        }

        fn approx_len(&self) -> usize {
            self.0.len()
        }

        fn run(&mut self, _: Role, _: &mut ThreadState<'_>, _: u64) -> u64 {
            unreachable!("`per-miss` runs no tight loop")
        }

        fn timed_pop(&mut self) -> (Option<FrameId>, Ticks) {
            (self.pop(), self.1)
        }

        fn timed_push(&mut self, frames: &[FrameId]) -> Ticks {
            self.push_batch(frames);
            self.1
        }
    }

    #[test]
    fn the_miss_that_finds_no_frame_pays_for_two_pops_and_the_batch() {
        let call = time_call(&mut (), |()| std::thread::sleep(Duration::from_millis(1))).1;
        let used = [(); 100].map(|()| AtomicBool::new(true));
        let handle = Box::new(Steady(Vec::new(), call));
        let mut misses = ListMisses::new(vec![handle], &used, 3, fastrand::Rng::with_seed(1));
        let calls = [(); 7].map(|()| (misses.miss(0).unwrap().nanos() / call.nanos()).round());
        assert_eq!(calls, [3., 1., 1., 3., 1., 1., 3.]);
        assert_eq!(misses.check(), Ok(()));
    }
}
