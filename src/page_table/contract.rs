//! What every page table offers.

use std::fmt;

use crate::{FrameCount, FrameId};

/// The name of a page in storage. Every 64-bit number is one, and they need not be dense.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct PageId(u64);

impl PageId {
    /// The page with this number.
    #[inline]
    pub const fn new(number: u64) -> Self {
        Self(number)
    }

    /// The page whose number has `file` as its upper half and `block` as its lower.
    #[inline]
    pub const fn in_file(file: u32, block: u32) -> Self {
        Self((file as u64) << 32 | block as u64)
    }

    /// The page's number.
    #[inline]
    pub const fn get(self) -> u64 {
        self.0
    }
}

impl fmt::Display for PageId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A map from pages to the frames that hold them, which any number of threads use, each through a
/// handle of its own.
pub trait PageTable: Send + Sync + Sized {
    /// One worker's access to the table, with whatever state that worker keeps.
    type Handle<'a>: PageTableHandle
    where
        Self: 'a;

    /// An empty table with room for a page in every frame of the pool.
    fn new(frames: FrameCount) -> Self;

    /// A handle for the calling thread.
    fn handle(&self) -> Self::Handle<'_>;
}

/// One worker's access to a [`PageTable`].
pub trait PageTableHandle {
    /// The page's frame. A page that is in the table throughout the call is always found.
    ///
    /// The answer was true at some moment of the call, and keeps nobody from evicting the page:
    /// *try* the latch, as a wait can deadlock, and check the page. Whoever finds a page sees all
    /// that its inserter did beforehand.
    fn get(&mut self, page: PageId) -> Option<FrameId>;

    /// Enters the page, unless it is there. Of two inserts of one page, exactly one succeeds.
    ///
    /// `frame` must be a frame of the pool that is in no entry, and in no other insert under way.
    /// Any other is a logic error: the table may then panic or lose a page, but stays memory-safe.
    ///
    /// # Errors
    /// The frame that the page already has. The table is unchanged.
    fn insert(&mut self, page: PageId, frame: FrameId) -> Result<(), FrameId>;

    /// Takes the page out, and gives the frame that it had.
    fn remove(&mut self, page: PageId) -> Option<FrameId>;
}
