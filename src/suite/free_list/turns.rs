//! The workload `turns`: one thread after another takes a few frames and gives them back.
//!
//! Nobody contends, so what shows is what a list moves between CPUs that it need not.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::factory::AnyHandle;
use crate::measure::{Calls, Worker};
use crate::suite::Params;

pub(super) struct TurnTaker<'a> {
    handle: Box<dyn AnyHandle + 'a>,
    /// The thread whose turn it is.
    turn: &'a AtomicUsize,
    thread: usize,
    params: Params,
    calls: Calls,
}

impl<'a> TurnTaker<'a> {
    pub(super) fn new(
        handle: Box<dyn AnyHandle + 'a>,
        turn: &'a AtomicUsize,
        thread: usize,
        params: Params,
    ) -> Self {
        Self { handle, turn, thread, params, calls: Calls::default() }
    }
}

impl Worker for TurnTaker<'_> {
    fn run(&mut self, steps: u64) -> u64 {
        let mut turns = 0;
        for _ in 0..steps {
            // Acquire pairs with the Release that ends the turn before.
            if self.turn.load(Ordering::Acquire) == self.thread {
                let ticks = self.handle.timed_turn();
                self.turn.store((self.thread + 1) % self.params.threads, Ordering::Release);
                self.calls.record(ticks.nanos());
                turns += 1;
            } else if self.params.is_oversubscribed {
                std::thread::yield_now();
            } else {
                std::hint::spin_loop();
            }
        }
        turns
    }

    fn take_calls(&mut self) -> Option<Calls> {
        Some(std::mem::take(&mut self.calls))
    }
}

#[cfg(test)]
mod tests {
    use super::super::{ListFactory, TURNS};
    use crate::free_list::StdMutexDeque;
    use crate::suite::Factory;

    #[test]
    fn a_thread_gets_one_turn_and_then_waits_for_the_others() {
        let params = super::super::instance::tests::params(TURNS, 3);
        let instance = ListFactory::of::<StdMutexDeque>().prepare(params).unwrap();
        let mut workers = [0, 1, 2].map(|thread| instance.worker(thread));
        assert_eq!([1, 0, 0, 2, 1, 2, 0].map(|it| workers[it].run(5)), [0, 1, 0, 0, 1, 1, 1]);
        drop(workers);
        assert_eq!(instance.check(), Ok(()));
    }
}
