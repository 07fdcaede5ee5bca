//! A test-and-test-and-set lock with exponential back-off (Anderson, 1990).

use super::atomic::{AtomicBool, Ordering};
use super::{Backoff, UnsafeCell};

pub(crate) struct SpinLock<T> {
    held: AtomicBool,
    /// Touched only by the thread that turned `held` from false to true.
    value: UnsafeCell<T>,
}

// SAFETY: the lock gives one thread at a time access to the value, which may move between threads.
unsafe impl<T: Send> Sync for SpinLock<T> {}

impl<T> SpinLock<T> {
    pub(crate) fn new(value: T) -> Self {
        Self { held: AtomicBool::new(false), value: UnsafeCell::new(value) }
    }

    /// Runs `critical` under the lock, backing off while another thread holds it.
    #[inline]
    pub(crate) fn with<R>(&self, critical: impl FnOnce(&mut T) -> R) -> R {
        if !self.try_acquire() {
            self.acquire_contended(Backoff::snooze);
        }
        // SAFETY: this thread has just acquired the lock.
        unsafe { self.run_and_release(critical) }
    }

    /// As [`with`](Self::with), but a waiter naps once its back-off is spent.
    #[inline]
    pub(crate) fn with_naps<R>(&self, critical: impl FnOnce(&mut T) -> R) -> R {
        if !self.try_acquire() {
            self.acquire_contended(Backoff::snooze_or_nap);
        }
        // SAFETY: this thread has just acquired the lock.
        unsafe { self.run_and_release(critical) }
    }

    /// Runs `critical` under the lock, waiting as libcds's spin lock does: for 16 pauses, then for
    /// twice as many each time up to 16,384, and only then by yielding the core.
    #[inline]
    pub(crate) fn with_patience<R>(&self, critical: impl FnOnce(&mut T) -> R) -> R {
        if !self.try_acquire() {
            self.acquire_patiently();
        }
        // SAFETY: this thread has just acquired the lock.
        unsafe { self.run_and_release(critical) }
    }

    /// Runs `critical` under the lock, retrying the test-and-set without a pause.
    #[inline]
    pub(crate) fn with_eager<R>(&self, critical: impl FnOnce(&mut T) -> R) -> R {
        while !self.try_acquire() {
            #[cfg(framebench_loom)]
            loom::hint::spin_loop();
        }
        // SAFETY: this thread has just acquired the lock.
        unsafe { self.run_and_release(critical) }
    }

    /// Runs `critical` under the lock, calling `wait` after each try that fails.
    #[inline]
    pub(super) fn with_waiting<R>(&self, wait: impl Fn(), critical: impl FnOnce(&mut T) -> R) -> R {
        while !self.try_acquire() {
            wait();
        }
        // SAFETY: this thread has just acquired the lock.
        unsafe { self.run_and_release(critical) }
    }

    /// Runs `critical` under the lock if that is free.
    #[inline]
    pub(crate) fn try_with<R>(&self, critical: impl FnOnce(&mut T) -> R) -> Option<R> {
        // SAFETY: this thread has just acquired the lock.
        self.test_then_acquire().then(|| unsafe { self.run_and_release(critical) })
    }

    /// Leaves the lock's cache line shared while another thread holds it.
    #[inline]
    fn test_then_acquire(&self) -> bool {
        !self.is_held() && self.try_acquire()
    }

    #[inline]
    pub(super) fn is_held(&self) -> bool {
        // Relaxed: only a hint; `try_acquire` synchronises.
        self.held.load(Ordering::Relaxed)
    }

    #[inline]
    fn try_acquire(&self) -> bool {
        // Acquire pairs with the Release in `Unlock::drop`.
        let order = Ordering::Acquire;
        if cfg!(framebench_loom) {
            // A swap has the same effect, but loom may order a losing swap's write after the
            // holder's unlock, which no machine does.
            return self.held.compare_exchange(false, true, order, Ordering::Relaxed).is_ok();
        }
        !self.held.swap(true, order)
    }

    #[cold]
    fn acquire_contended(&self, wait: impl Fn(&Backoff)) {
        let backoff = Backoff::new();
        loop {
            wait(&backoff);
            if self.test_then_acquire() {
                return;
            }
        }
    }

    #[cold]
    fn acquire_patiently(&self) {
        if cfg!(framebench_loom) {
            return self.acquire_contended(Backoff::snooze);
        }
        let mut pauses = (4..=14).map(|power| 1u32 << power);
        while !self.test_then_acquire() {
            match pauses.next() {
                Some(pauses) => (0..pauses).for_each(|_| std::hint::spin_loop()),
                None => std::thread::yield_now(),
            }
        }
    }

    /// # Safety
    /// The calling thread must hold the lock.
    #[inline]
    unsafe fn run_and_release<R>(&self, critical: impl FnOnce(&mut T) -> R) -> R {
        let _unlock = Unlock(&self.held);
        // SAFETY: the caller holds the lock, so no other reference to the value exists.
        self.value.with_mut(|value| critical(unsafe { &mut *value }))
    }
}

/// Releases the lock even when the critical section panics.
struct Unlock<'a>(&'a AtomicBool);

impl Drop for Unlock<'_> {
    #[inline]
    fn drop(&mut self) {
        // Release pairs with the Acquire in `try_acquire`.
        self.0.store(false, Ordering::Release);
    }
}

#[cfg(all(test, framebench_loom))]
mod model_tests {
    use std::sync::Arc;

    use super::*;

    /// Two threads each try to add one, and say whether they did. Loom checks the cell for races.
    fn excludes(first: fn(&SpinLock<u32>) -> bool, second: fn(&SpinLock<u32>) -> bool) {
        loom::model(move || {
            let lock = Arc::new(SpinLock::new(0));
            let shared = lock.clone();
            let other = loom::thread::spawn(move || second(&shared));
            let added = u32::from(first(&lock)) + u32::from(other.join().unwrap());
            assert!(added > 0, "both found the lock taken");
            assert_eq!(lock.try_with(|count| *count), Some(added));
        });
    }

    fn add(count: &mut u32) -> bool {
        *count += 1;
        // Lets the other thread run while the lock is held.
        loom::thread::yield_now();
        true
    }

    #[test]
    fn every_way_of_locking_excludes_every_other() {
        let ways: [fn(&SpinLock<u32>) -> bool; 4] = [
            |it| it.with(add),
            |it| it.with_patience(add),
            |it| it.with_eager(add),
            |it| it.try_with(add).is_some(),
        ];
        for first in ways {
            for second in ways {
                excludes(first, second);
            }
        }
    }
}
