//! Tells a waiter that sleeps from one that spins or yields, by the state that Linux reports.
//!
//! A waiter that never sleeps hangs under `SCHED_FIFO` if the holder has a lower priority.

use std::sync::mpsc;
use std::thread;
use std::time::Duration;

/// Enough sightings that a passing sleep, as in the allocator, does not count.
const SIGHTINGS: usize = 20;

/// `hold` takes a lock and, while it has it, calls its argument. `wait` must then go to sleep on
/// another thread, and return once the lock is free.
#[track_caller]
pub(crate) fn assert_sleeps(hold: impl FnOnce(&dyn Fn()), wait: impl Fn() + Sync) {
    assert!(sleeps(30_000, hold, wait), "the waiter did not sleep");
}

fn sleeps(most_polls: usize, hold: impl FnOnce(&dyn Fn()), wait: impl Fn() + Sync) -> bool {
    let slept = std::cell::Cell::new(false);
    thread::scope(|scope| {
        hold(&|| {
            let ((sender, receiver), wait) = (mpsc::channel(), &wait);
            let waiter = scope.spawn(move || {
                sender.send(std::fs::canonicalize("/proc/thread-self").unwrap()).unwrap();
                wait();
            });
            let status = receiver.recv().unwrap().join("status");
            let is_asleep = |_: &usize| {
                thread::sleep(Duration::from_millis(1));
                std::fs::read_to_string(&status).is_ok_and(|it| it.contains("State:\tS"))
            };
            let polls = (0..most_polls).take_while(|_| !waiter.is_finished());
            slept.set(polls.filter(is_asleep).nth(SIGHTINGS).is_some());
        });
    });
    slept.get()
}

#[test]
fn a_waiter_that_only_yields_or_does_not_wait_is_found_out() {
    let lock = super::SpinLock::new(());
    assert!(!sleeps(100, |watch| lock.with(|()| watch()), || lock.with(|()| ())));
    assert!(!sleeps(100, |watch| watch(), || ()));
}
