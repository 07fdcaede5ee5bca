//! The concurrency primitives of a database buffer manager, and the benchmarks that rank them.
//!
//! [`buffer_pool`] is a whole pool, ready for use. To build your own:
//!
//! | A buffer pool needs | Module | Start with |
//! |---|---|---|
//! | a list of its free frames | [`free_list`] | [`Sharded`](free_list::Sharded) |
//! | random victims | [`random`] | [`SplitMix32`](random::SplitMix32), or [`Simd`](random::Simd) in bulk |
//! | a hand for LOOP or CLOCK | [`counter`] | [`Batched`](counter::Batched) |
//! | the frame that holds a page | [`page_table`] | [`OpenAddressing`](page_table::OpenAddressing) |
//! | its pages, each with a latch | [`frames`] | [`PlainFrames`](frames::PlainFrames) or [`OptimisticFrames`](frames::OptimisticFrames) |
//! | a latch alone | [`latch`] | [`RawHybrid`](latch::RawHybrid) |
//!
//! With `default-features = false` that is all there is. The default feature `suite` adds the
//! benchmarks, in which you can enter primitives of your own.
//!
//! ```
//! use framebench::FrameCount;
//! use framebench::counter::{Batched, Counter, CounterHandle};
//! use framebench::free_list::{FreeList, FreeListHandle, Sharded};
//! use framebench::random::{SplitMix32, VictimSource, Victims};
//!
//! let frames = FrameCount::new(53_467)?;
//! let (list, hand) = (Sharded::new(frames), Batched::new(frames));
//!
//! // Once for each worker, which has a number of its own:
//! let worker = 0;
//! let (mut free, mut sweep) = (list.handle(), hand.handle());
//! let mut victims = Victims::<SplitMix32>::for_worker(42, worker, frames);
//!
//! free.push(sweep.advance());
//! assert_eq!(free.pop().map(|frame| frame.get()), Some(0));
//! assert!(frames.contains(victims.draw()));
//! # Ok::<(), framebench::FrameCountError>(())
//! ```

pub mod buffer_pool;
pub mod counter;
mod debug;
mod frame;
pub mod frames;
pub mod free_list;
pub mod latch;
mod os;
pub mod page_table;
pub mod policy;
pub mod random;
mod sync;

#[cfg(feature = "suite")]
mod cli;
#[cfg(feature = "suite")]
mod count;
#[cfg(feature = "suite")]
mod measure;
#[cfg(any(feature = "suite", all(test, framebench_loom)))]
mod pool;
#[cfg(feature = "suite")]
mod replay;
#[cfg(feature = "suite")]
mod report;
#[cfg(feature = "suite")]
mod results;
#[cfg(feature = "suite")]
mod run;
#[cfg(feature = "suite")]
pub mod suite;
#[cfg(feature = "suite")]
mod verdict;

pub use frame::{FrameCount, FrameCountError, FrameId};
