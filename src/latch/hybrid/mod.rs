//! A latch with an optimistic, a shared and an exclusive mode, after Böttcher, Leis, Giceva, Neumann
//! and Kemper, "Scalable and Robust Latches for Database Systems", 2020.

mod raw;
mod room;
mod words;

pub(crate) use raw::Holder;
pub use raw::{ExclusiveGuard, RawHybrid, SharedGuard, Version};
pub(crate) use words::LatchedWords;

use super::page::atomic_words;
use super::{Latch, PageMut, PageRef};
use crate::sync::atomic::AtomicU64;

/// A page behind a [`RawHybrid`].
///
/// A [`read`](Latch::read) writes nothing shared. If a writer comes between, it runs once more as a
/// [`scan`](Latch::scan), which keeps writers out and gets plain memory.
pub struct Hybrid {
    latch: RawHybrid,
    page: Box<[AtomicU64]>,
}

impl Hybrid {
    #[inline]
    pub(super) fn words(&self) -> LatchedWords<'_> {
        // SAFETY: the page is private, and is reached only from here.
        unsafe { LatchedWords::new(&self.latch, &self.page) }
    }
}

impl Latch for Hybrid {
    fn new(page: Box<[u64]>) -> Self {
        Self { latch: RawHybrid::new(), page: atomic_words(page) }
    }

    #[inline]
    fn read<R>(&self, look: impl Fn(PageRef<'_>) -> R) -> R {
        self.words().read(look)
    }

    #[inline]
    fn scan<R>(&self, look: impl Fn(PageRef<'_>) -> R) -> R {
        self.words().scan(look)
    }

    #[inline]
    fn write<R>(&self, change: impl FnOnce(PageMut<'_>) -> R) -> R {
        self.words().write(change)
    }

    #[inline]
    fn try_write<R>(&self, change: impl FnOnce(PageMut<'_>) -> R) -> Option<R> {
        self.words().try_write(change)
    }
}

#[cfg(all(test, framebench_loom))]
pub(crate) fn open_rooms() {
    room::Room::of(&());
}
