//! The eviction policies. Each keeps flat arrays indexed by page.

mod clock;
mod lru;
mod queues;
mod residents;

pub(super) use clock::Clock;
pub(super) use lru::Lru;
pub(super) use residents::Residents;

use super::PageId;

/// The sizes that a policy's arrays are made for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub pages: usize,
    pub frames: usize,
}

/// Chooses victims. Each request is exactly one call; the simulation does the counting.
pub(super) trait Policy {
    /// The page is in the pool.
    fn hit(&mut self, page: PageId);

    /// The page is absent and a frame is free. No call follows the first [`replace`](Self::replace).
    fn admit(&mut self, page: PageId);

    /// The page is absent and the pool is full: takes it in, and returns the page that leaves.
    fn replace(&mut self, page: PageId, residents: &mut Residents) -> PageId;
}
