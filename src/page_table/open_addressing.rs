//! The table for pages that have a 64-bit number, which its buckets store whole.

use std::fmt;

use super::buckets::{Buckets, Hashed};
use super::hash::hash;
use super::{PageId, PageTable, PageTableHandle};
use crate::{FrameCount, FrameId};

/// A table whose lookups write nothing shared, and usually read one cache line.
///
/// The table takes 64 bytes per frame, and allocates only in `new`. It has no tombstones, so it
/// does not slow down with age. An insert or a removal takes its bucket's lock, which lookups
/// ignore. A waiter spins briefly and then sleeps. A lookup could be misled only if its bucket
/// changed an exact multiple of 2^32 times between two of its instructions.
pub struct OpenAddressing(Buckets);

#[inline]
fn hashed(page: PageId) -> Hashed {
    Hashed { name: page.get(), hash: hash(page) }
}

impl OpenAddressing {
    /// An empty table with room for a page in every frame of the pool. It does not grow.
    pub fn new(frames: FrameCount) -> Self {
        Self(Buckets::new(frames.as_usize()))
    }

    /// The page's frame. A page that is in the table throughout the call is always found.
    ///
    /// Nothing keeps the page there: *try* the latch, as a wait can deadlock, and check the page.
    #[inline]
    pub fn get(&self, page: PageId) -> Option<FrameId> {
        self.0.get(hashed(page))
    }

    /// Enters the page, unless it is there. Of two inserts of one page, exactly one succeeds.
    ///
    /// # Errors
    /// The frame that the page already has. The table is unchanged.
    ///
    /// # Panics
    /// It may if the table has more pages than the pool has frames.
    pub fn insert(&self, page: PageId, frame: FrameId) -> Result<(), FrameId> {
        self.0.insert_if_absent(hashed(page), frame)
    }

    /// Takes the page out, and gives the frame that it had.
    #[inline]
    pub fn remove(&self, page: PageId) -> Option<FrameId> {
        self.0.remove(hashed(page), None)
    }

    /// Takes the page out only if it is still in `frame`, and says whether it was.
    #[inline]
    pub fn remove_if_in(&self, page: PageId, frame: FrameId) -> bool {
        self.0.remove(hashed(page), Some(frame)).is_some()
    }

    /// The number of pages, which is exact while no other thread changes the table.
    ///
    /// The count reads the whole table, because a shared counter would slow down every miss.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether the table has no page. It may read the whole table.
    pub fn is_empty(&self) -> bool {
        self.iter().next().is_none()
    }

    /// Every page with its frame, in no particular order.
    ///
    /// The iterator holds no lock, so the loop's body may change the table. A page that stays
    /// throughout comes exactly once. A page that is inserted or removed meanwhile may be left out,
    /// or come again.
    pub fn iter(&self) -> impl Iterator<Item = (PageId, FrameId)> {
        self.0.pairs().map(|(page, frame)| (PageId::new(page), frame))
    }
}

impl fmt::Debug for OpenAddressing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OpenAddressing").field("len", &self.len()).finish_non_exhaustive()
    }
}

impl PageTable for OpenAddressing {
    type Handle<'a> = &'a Self;

    fn new(frames: FrameCount) -> Self {
        Self::new(frames)
    }

    #[inline]
    fn handle(&self) -> &Self {
        self
    }
}

impl PageTableHandle for &OpenAddressing {
    #[inline]
    fn get(&mut self, page: PageId) -> Option<FrameId> {
        OpenAddressing::get(self, page)
    }

    #[inline]
    fn insert(&mut self, page: PageId, frame: FrameId) -> Result<(), FrameId> {
        OpenAddressing::insert(self, page, frame)
    }

    #[inline]
    fn remove(&mut self, page: PageId) -> Option<FrameId> {
        OpenAddressing::remove(self, page)
    }
}

#[cfg(test)]
impl OpenAddressing {
    /// Pages with one tag, whose home is this bucket.
    pub(super) fn crowd(&self, home: usize) -> impl Iterator<Item = PageId> {
        let belongs = move |page: Hashed| self.0.is_home(home, page) && page.tag() == 0x80;
        (0..).map(PageId::new).filter(move |&page| belongs(hashed(page)))
    }

    pub(super) fn spills(&self) -> u32 {
        self.0.spills()
    }
}
