//! An array with an entry for every page in storage. vmcache (Leis et al., 2023) keeps its pages'
//! states in this way.

use std::fmt;

use super::PageId;
use crate::FrameId;
use crate::sync::atomic::AtomicU32;
use crate::sync::atomic::Ordering::{Acquire, Release};

const ABSENT: u32 = u32::MAX;

/// A table for dense page numbers, which needs neither a hash nor a lock.
///
/// The array takes 4 bytes per page in storage, so it is the smallest table while the database is
/// at most nine times as large as the pool.
pub struct PageArray(Box<[AtomicU32]>);

#[inline]
fn held(entry: u32) -> Option<FrameId> {
    (entry != ABSENT).then_some(FrameId::new(entry))
}

impl PageArray {
    /// An empty table for the pages `0..pages`. It does not grow.
    pub fn new(pages: usize) -> Self {
        Self((0..pages).map(|_| AtomicU32::new(ABSENT)).collect())
    }

    /// The page's frame. Nothing keeps the page there: *try* the latch, as a wait can deadlock,
    /// and check the page.
    #[inline]
    pub fn get(&self, page: PageId) -> Option<FrameId> {
        // Acquire pairs with the Release in `insert`: we see what the inserter did beforehand.
        held(self.entry(page)?.load(Acquire))
    }

    /// Enters the page, unless it is there. Of two inserts of one page, exactly one succeeds.
    ///
    /// # Errors
    /// The frame that the page already has. The table is unchanged.
    ///
    /// # Panics
    /// If the table was not made for so many pages.
    #[inline]
    pub fn insert(&self, page: PageId, frame: FrameId) -> Result<(), FrameId> {
        let Some(entry) = self.entry(page) else {
            panic!("a `PageArray` of {} pages has no page {page}: make it larger", self.0.len())
        };
        // Release pairs with every Acquire, which the loser of two inserts needs too.
        entry
            .compare_exchange(ABSENT, frame.get(), Release, Acquire)
            .map(drop)
            .map_err(FrameId::new)
    }

    /// Takes the page out, and gives the frame that it had.
    #[inline]
    pub fn remove(&self, page: PageId) -> Option<FrameId> {
        // Acquire pairs with the Release in `insert`.
        held(self.entry(page)?.swap(ABSENT, Acquire))
    }

    #[inline]
    fn entry(&self, page: PageId) -> Option<&AtomicU32> {
        self.0.get(usize::try_from(page.get()).ok()?)
    }
}

impl fmt::Debug for PageArray {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PageArray").field("pages", &self.0.len()).finish_non_exhaustive()
    }
}
