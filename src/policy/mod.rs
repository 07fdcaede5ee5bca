//! Eviction policies for many threads at once.
//!
//! | A hit | Policies |
//! |---|---|
//! | records nothing | [`Random`], [`Loop`] |
//! | marks its frame, and writes only a change | [`Clock`], [`UsageCount`], [`Sieve`], [`S3Fifo`] |
//! | takes a lock | [`Lru`], [`LruSharded`], [`LruC`], [`TwoQ`], [`Lru2`] |
//! | is applied later, in a batch | [`LruBatched`] |
//!
//! ```
//! use framebench::page_table::PageId;
//! use framebench::policy::{Policy, PolicyHandle, S3Fifo};
//! use framebench::{FrameCount, FrameId};
//!
//! let frames = FrameCount::new(100)?;
//! let policy = S3Fifo::new(frames);
//!
//! // Once for each worker, with a seed of its own:
//! let mut handle = policy.handle(0);
//! for frame in frames.ids() {
//!     handle.admit(frame, PageId::new(1000 + u64::from(frame.get())));
//! }
//! handle.hit(FrameId::new(7));
//!
//! let pinned = FrameId::new(0);
//! assert_eq!(handle.victim(&mut |frame| frame != pinned), Some(FrameId::new(1)));
//! # Ok::<(), framebench::FrameCountError>(())
//! ```
#![forbid(unsafe_code)]

#[cfg(any(feature = "suite", all(test, framebench_loom)))]
#[cfg_attr(not(feature = "suite"), allow(dead_code))]
pub(crate) mod any;
mod contract;
mod ghosts;
mod lru;
mod lru_2;
mod lru_batched;
mod lru_c;
mod lru_sharded;
mod marks;
#[cfg(all(test, framebench_loom))]
mod model_tests;
mod queue;
mod s3_fifo;
mod sieve;
mod sweep;
#[cfg(all(test, not(framebench_loom)))]
mod tests;
mod two_q;

pub use contract::{Claim, IsDirty, Policy, PolicyHandle};
pub use lru::Lru;
pub use lru_2::Lru2;
pub use lru_batched::{LruBatched, LruBatchedHandle};
pub use lru_c::LruC;
pub use lru_sharded::{LruSharded, LruShardedHandle};
pub use s3_fifo::S3Fifo;
pub use sieve::Sieve;
pub use sweep::{Clock, Draws, Loop, Random, SweepHandle, UsageCount};
pub use two_q::TwoQ;

/// A mutex in a cache line of its own. The caller's closures, which may panic, run only while the
/// queues are whole.
type Locked<T> = crate::sync::CachePadded<crate::sync::Locked<T>>;

fn locked<T>(value: T) -> Locked<T> {
    crate::sync::Locked::new(value).into()
}

/// Implements [`Policy`] and `Debug` for a type without per-worker state: its handle is a reference.
macro_rules! policy_by_reference {
    ($policy:ident, |$frames:ident| $new:expr) => {
        impl $crate::policy::Policy for $policy {
            type Handle<'a> = &'a Self;

            fn new($frames: $crate::FrameCount) -> Self {
                $new
            }

            #[inline]
            fn handle(&self, _seed: u64) -> &Self {
                self
            }
        }

        $crate::debug::debug_by_name!($policy);
    };
}
use policy_by_reference;
