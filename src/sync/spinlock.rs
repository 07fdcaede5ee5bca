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
            self.acquire_contended();
        }
        // SAFETY: this thread has just acquired the lock.
        unsafe { self.run_and_release(critical) }
    }

    /// Runs `critical` under the lock, retrying the test-and-set without a pause.
    #[inline]
    pub(crate) fn with_eager<R>(&self, critical: impl FnOnce(&mut T) -> R) -> R {
        while !self.try_acquire() {
            #[cfg(framebench_loom)]
            super::spin_loop();
        }
        // SAFETY: this thread has just acquired the lock.
        unsafe { self.run_and_release(critical) }
    }

    #[inline]
    fn try_acquire(&self) -> bool {
        // Acquire pairs with the Release in `Unlock::drop`.
        !self.held.swap(true, Ordering::Acquire)
    }

    #[cold]
    fn acquire_contended(&self) {
        let backoff = Backoff::new();
        loop {
            backoff.snooze();
            // Relaxed: only a hint; `try_acquire` synchronises.
            if !self.held.load(Ordering::Relaxed) && self.try_acquire() {
                return;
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
