//! The eviction policies. Each keeps flat arrays indexed by page.

mod arc;
mod blind;
mod clock;
mod clock_clean;
mod fifo;
mod lfu;
mod lru;
mod lru_c;
mod name;
mod opt;
mod queues;
mod residents;
mod s3_fifo;
mod sieve;
mod tracked;
mod two_q;

pub(super) use arc::Arc;
pub(super) use blind::Blind;
pub(crate) use blind::{Hands, Victims};
pub(super) use clock::Clock;
pub(super) use clock_clean::ClockClean;
pub(super) use fifo::Fifo;
pub(super) use lfu::Lfu;
pub(super) use lru::Lru;
pub(super) use lru_c::LruC;
pub(crate) use name::PolicyName;
pub(super) use opt::{NEVER, Opt};
pub(super) use residents::Residents;
pub(super) use s3_fifo::S3Fifo;
pub(super) use sieve::Sieve;
pub(super) use two_q::{SimpleTwoQ, TwoQ};

use super::PageId;

/// The sizes that a policy's arrays are made for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub pages: usize,
    pub frames: usize,
}

/// What becomes of the dirty pages that a policy passes over on its way to a clean victim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Passed {
    /// They stay dirty.
    Kept,
    /// A background writer cleans them before the next request.
    Flushed,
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
