//! What a worker can ask of a pool, or of a cache that stands in for one.

use std::ops::AddAssign;

use super::{Error, PageId};
use crate::latch::{PageMut, PageRef};

/// A request's closure runs under the page's latch, and must not use the pool. So every latch is
/// soon free, and a miss can wait for a frame.
pub(crate) trait Access {
    /// Reads a page on the terms of [`Latch::read`](crate::latch::Latch::read).
    fn read<R>(&mut self, page: PageId, look: impl Fn(PageRef<'_>) -> R) -> Result<R, Error>;

    /// Runs `change` once, and makes the page dirty.
    fn write<R>(&mut self, page: PageId, change: impl Fn(PageMut<'_>) -> R) -> Result<R, Error>;

    /// The counts since the last call.
    fn take_counts(&mut self) -> Counts;
}

/// What one worker has done. Failed requests are left out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Counts {
    pub requests: u64,
    /// Requests that read their page from storage. One that waits for another's read is a hit.
    pub misses: u64,
    /// Misses that had to write a dirty page before they could read.
    pub read_stalls: u64,
    /// The frames that its generator or counter named.
    pub victims: u64,
}

impl AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        self.requests += other.requests;
        self.misses += other.misses;
        self.read_stalls += other.read_stalls;
        self.victims += other.victims;
    }
}
