//! Page latches: who may read or change a page.
//!
//! Start with [`frames`](crate::frames), which puts a [`RawHybrid`] in front of each of a pool's
//! pages. An engine that lays out its own frames takes that one word alone. [`Hybrid`] is the same
//! latch over a single boxed page, which is how the benchmarks compare it with the others here.
//!
//! ```
//! use framebench::latch::{Hybrid, Latch};
//!
//! let page = Hybrid::new(vec![0; 512].into());
//! page.write(|mut words| words.set(7, 42));
//! assert_eq!(page.read(|words| words.get(7)), 42);
//! assert_eq!(page.scan(|words| words.fold(0, u64::wrapping_add)), 42);
//! // An evictor finds out that somebody is at work.
//! page.write(|_| assert!(page.try_write(|_| ()).is_none()));
//! ```
#![warn(missing_debug_implementations)]

mod bravo;
mod contract;
mod hybrid;
mod locked;
#[cfg(all(test, framebench_loom))]
mod model_tests;
mod optimistic;
mod page;
mod pin_and_latch;
mod pins;
#[cfg(all(test, not(framebench_loom)))]
pub(crate) mod tests;

pub use bravo::Bravo;
pub use contract::Latch;
#[cfg(all(test, framebench_loom))]
pub(crate) use hybrid::open_rooms;
pub use hybrid::{ExclusiveGuard, Hybrid, RawHybrid, SharedGuard, Version};
pub(crate) use hybrid::{Holder, LatchedWords};
pub use locked::{StdMutex, StdRwLock};
pub use optimistic::Optimistic;
#[cfg(feature = "suite")]
pub(crate) use page::atomic_words;
pub(crate) use page::plain_words;
pub use page::{PageMut, PageRef, ReadOnly};
pub use pin_and_latch::PinAndLatch;
pub(crate) use pins::Pins;

crate::debug::debug_by_name!(Bravo, Hybrid, PinAndLatch, StdMutex, StdRwLock);
