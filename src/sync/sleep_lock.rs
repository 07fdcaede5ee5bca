//! A lock that costs one atomic instruction, as a spinlock does, and whose waiters sleep, as those
//! of a mutex do. The idea is that of the "1-0" monitors in Java's HotSpot.
//!
//! A mutex spends a second atomic instruction on never missing a waiter when it is unlocked. This
//! lock misses one if the unlocking store stays unseen for the whole of the waiter's last spin. The
//! next unlock then wakes it, or else a timeout. Exclusion is the spinlock's alone.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex};
use std::time::Duration;

use super::SpinLock;

/// A holder that is running is done within so many pauses.
const SPINS: usize = 40;
/// The worst that a missed wake-up costs. A timer due before the kernel's next tick is dear to set.
const TIMEOUT: Duration = Duration::from_millis(10);

pub(crate) struct SleepLock<T> {
    lock: SpinLock<T>,
    /// Written under `sleepers`. It publishes nothing, and only decides when a waiter looks again.
    has_sleepers: AtomicBool,
    sleepers: Mutex<()>,
    unlocked: Condvar,
}

impl<T> SleepLock<T> {
    pub(crate) fn new(value: T) -> Self {
        Self {
            lock: SpinLock::new(value),
            has_sleepers: AtomicBool::new(false),
            sleepers: Mutex::new(()),
            unlocked: Condvar::new(),
        }
    }

    #[inline]
    pub(crate) fn with<R>(&self, critical: impl FnOnce(&mut T) -> R) -> R {
        let outcome = self.lock.with_waiting(|| self.wait(TIMEOUT), critical);
        self.after_unlock();
        outcome
    }

    /// Runs `critical` under the lock if that is free.
    #[inline]
    pub(crate) fn try_with<R>(&self, critical: impl FnOnce(&mut T) -> R) -> Option<R> {
        self.lock.try_with(critical).inspect(|_| self.after_unlock())
    }

    #[inline]
    fn after_unlock(&self) {
        // Only keeps the compiler from looking before the unlock, where a preemption could fall.
        std::sync::atomic::compiler_fence(Ordering::SeqCst);
        if self.has_sleepers.load(Ordering::Relaxed) {
            self.wake();
        }
    }

    #[cold]
    fn wake(&self) {
        let sleepers = self.sleepers.lock();
        self.has_sleepers.store(false, Ordering::Relaxed);
        drop(sleepers);
        self.unlocked.notify_all();
    }

    /// Returns when the lock is worth another try.
    #[cold]
    fn wait(&self, timeout: Duration) {
        if cfg!(framebench_loom) {
            return super::wait_until(|| !self.lock.is_held());
        }
        if self.comes_free() {
            return;
        }
        let Ok(sleepers) = self.sleepers.lock() else { return };
        self.has_sleepers.store(true, Ordering::Relaxed);
        // The fence pairs with nothing. A holder that has not seen the flag has unlocked by now,
        // and the second spin gives its store the time to arrive.
        std::sync::atomic::fence(Ordering::SeqCst);
        if !self.comes_free() {
            drop(self.unlocked.wait_timeout(sleepers, timeout));
        }
    }

    fn comes_free(&self) -> bool {
        (0..SPINS).any(|_| {
            std::hint::spin_loop();
            !self.lock.is_held()
        })
    }
}

#[cfg(all(test, not(framebench_loom)))]
mod tests {
    use std::thread;
    use std::time::Instant;

    use super::*;

    #[test]
    fn a_waiter_sleeps_until_either_way_of_unlocking_wakes_it() {
        let timeout = Duration::from_secs(200);
        for tries in [false, true] {
            let (lock, began) = (SleepLock::new(()), Instant::now());
            thread::scope(|scope| {
                let hold = |_: &mut ()| {
                    let waiter = scope.spawn(|| lock.wait(timeout));
                    thread::sleep(Duration::from_millis(20));
                    while !lock.has_sleepers.load(Ordering::Relaxed) && !waiter.is_finished() {
                        thread::yield_now();
                    }
                    assert!(!waiter.is_finished(), "it did not sleep");
                };
                if tries { lock.try_with(hold).unwrap() } else { lock.with(hold) }
            });
            assert!(began.elapsed() < timeout, "only its timeout woke it");
        }
    }

    #[test]
    fn a_waiter_that_nobody_wakes_gets_in() {
        let lock = SleepLock::new(0);
        thread::scope(|scope| {
            lock.lock.with(|_| {
                scope.spawn(|| lock.with(|entries| *entries += 1));
                super::super::wait_until(|| lock.has_sleepers.load(Ordering::Relaxed));
            });
        });
        assert_eq!(lock.try_with(|entries| *entries), Some(1));
    }
}
