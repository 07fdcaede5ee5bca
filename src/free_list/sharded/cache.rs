//! The frames that the threads on one CPU push and pop without the store.

use crate::FrameId;
use crate::sync::SleepLock;
use crate::sync::atomic::{AtomicUsize, Ordering};

/// The most frames in a cache.
pub(super) const CAPACITY: usize = 512;

pub(super) struct Cache {
    contents: SleepLock<Contents>,
    /// A copy of the length, written under the lock. Relaxed: a stale one misleads an estimate, or
    /// makes a pop miss a frame whose push did not happen before it.
    len: AtomicUsize,
}

pub(super) struct Contents {
    /// Never more than `limit`.
    pub frames: Vec<FrameId>,
    /// This cache's part of the budget, which changes only under the store's lock as well.
    pub limit: usize,
    /// Whether the store counts it among those that share the budget.
    pub is_open: bool,
    /// Whether the cache's CPU has come since the store's last census.
    pub was_used: bool,
    pub cpu: usize,
}

impl Cache {
    pub(super) fn new(cpu: usize) -> Self {
        let frames = Vec::with_capacity(CAPACITY);
        let contents = Contents { frames, limit: 0, is_open: false, was_used: false, cpu };
        Self { contents: SleepLock::new(contents), len: AtomicUsize::new(0) }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.len.load(Ordering::Relaxed)
    }

    #[inline]
    pub(super) fn with<R>(&self, visit: impl FnOnce(&mut Contents) -> R) -> R {
        self.contents.with(|contents| self.publishing(contents, visit))
    }

    /// Runs `visit` under the lock if that is free.
    #[inline]
    pub(super) fn try_with<R>(&self, visit: impl FnOnce(&mut Contents) -> R) -> Option<R> {
        self.contents.try_with(|contents| self.publishing(contents, visit))
    }

    #[inline]
    fn publishing<R>(&self, contents: &mut Contents, visit: impl FnOnce(&mut Contents) -> R) -> R {
        let outcome = visit(contents);
        self.len.store(contents.frames.len(), Ordering::Relaxed);
        outcome
    }
}
