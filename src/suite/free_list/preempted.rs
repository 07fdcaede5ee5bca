//! The workload `preempted`: a worker wakes on the CPU of a background thread, which may be in the
//! middle of an operation, and drains the list.
//!
//! A list that spins or yields while it waits for that thread loses a time slice.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::factory::{AnyHandle, AnyList};
use crate::FrameId;
use crate::measure::{Calls, Fault, Worker};

/// Few enough that a drain ends before the scheduler gives the CPU back, which would count as a slow
/// pop of any list.
pub(super) const FRAMES_IN_LIST: usize = 1024;
/// Long enough that the worker stays the lighter user of the CPU, and so is let in when it wakes.
const SLEEP: Duration = Duration::from_micros(250);

pub(super) struct Waker<'a> {
    handle: Box<dyn AnyHandle + 'a>,
    taken: Vec<FrameId>,
    /// The slowest pop of each waking, in nanoseconds.
    slowest: Vec<f64>,
    median: &'a parking_lot::Mutex<Option<f64>>,
    /// Relaxed: the flag publishes nothing.
    is_over: Arc<AtomicBool>,
    background: Option<std::io::Result<JoinHandle<()>>>,
}

impl<'a> Waker<'a> {
    /// The background thread inherits the caller's CPU. `median` gets that of the sample's wakings.
    pub(super) fn new(
        list: &'a Arc<dyn AnyList>,
        median: &'a parking_lot::Mutex<Option<f64>>,
    ) -> Self {
        let mut handle = list.any_handle();
        // The floor gives its frames to the first that asks.
        handle.timed_turn();
        let is_over = Arc::new(AtomicBool::new(false));
        let (list, must_stop) = (Arc::clone(list), Arc::clone(&is_over));
        let recycle = move || {
            let mut handle = list.any_handle();
            while !must_stop.load(Ordering::Relaxed) {
                handle.pop().into_iter().for_each(|frame| handle.push(frame));
            }
        };
        let (taken, background) = (Vec::new(), Some(thread::Builder::new().spawn(recycle)));
        Self { handle, taken, slowest: Vec::new(), median, is_over, background }
    }

    fn wake_and_drain(&mut self) {
        thread::sleep(SLEEP);
        let mut slowest = 0f64;
        // The background thread holds one frame at most, so a correct list ends this sooner.
        for _ in 0..=FRAMES_IN_LIST {
            let (frame, ticks) = self.handle.timed_pop();
            slowest = slowest.max(ticks.nanos());
            let Some(frame) = frame else { break };
            self.taken.push(frame);
        }
        self.slowest.push(slowest);
        self.handle.push_batch(&self.taken);
        self.taken.clear();
    }
}

impl Worker for Waker<'_> {
    fn run(&mut self, steps: u64) -> u64 {
        (0..steps).for_each(|_| self.wake_and_drain());
        steps
    }

    fn take_calls(&mut self) -> Option<Calls> {
        let mut calls = Calls::default();
        self.slowest.iter().for_each(|&nanos| calls.record(nanos));
        self.slowest.sort_by(f64::total_cmp);
        *self.median.lock() = self.slowest.get(self.slowest.len() / 2).copied();
        self.slowest.clear();
        Some(calls)
    }

    fn check(&mut self) -> Result<(), Fault> {
        self.is_over.store(true, Ordering::Relaxed);
        let Some(background) = self.background.take() else { return Ok(()) };
        let background = background.map_err(|it| format!("could not start a thread ({it})"))?;
        // The team turns the panic into a fault, as it does a panic of its own threads.
        background.join().map_err(|panic| std::panic::resume_unwind(panic))
    }
}

impl Drop for Waker<'_> {
    fn drop(&mut self) {
        self.is_over.store(true, Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicUsize;

    use super::super::instance::tests::params;
    use super::super::{ListFactory, PREEMPTED};
    use super::*;
    use crate::FrameCount;
    use crate::free_list::{FreeList, FreeListHandle, StdMutexDeque};
    use crate::suite::Factory;

    const STALL: Duration = Duration::from_millis(3);

    /// The first handle after those of the set-up stalls in each pop that finds nothing.
    struct Stalling(StdMutexDeque, AtomicUsize);

    impl FreeList for Stalling {
        type Handle<'a> = (&'a StdMutexDeque, bool);

        fn new(frames: FrameCount) -> Self {
            Self(StdMutexDeque::new(frames), AtomicUsize::new(0))
        }

        fn handle(&self) -> Self::Handle<'_> {
            (&self.0, self.1.fetch_add(1, Ordering::Relaxed) == 1)
        }
    }

    impl FreeListHandle for (&StdMutexDeque, bool) {
        fn push(&mut self, frame: FrameId) {
            self.0.push(frame);
        }

        fn pop(&mut self) -> Option<FrameId> {
            let frame = self.0.pop();
            if self.1 && frame.is_none() {
                thread::sleep(STALL);
            }
            frame
        }

        fn approx_len(&self) -> usize {
            self.0.approx_len()
        }
    }

    #[test]
    fn one_slow_pop_among_a_thousand_is_the_wakings_time() {
        let instance = ListFactory::of::<Stalling>().prepare(params(PREEMPTED, 1)).unwrap();
        let mut worker = instance.worker(0);
        assert_eq!(worker.run(3), 3);
        worker.take_calls();
        assert_eq!(worker.check(), Ok(()));
        drop(worker);
        assert!(instance.figures()[0].1 > 0.9 * STALL.as_nanos() as f64);
        assert_eq!(instance.check(), Ok(()));
    }
}
