//! A pool's frames: all pages in one allocation, each with a latch and a header of your own type.
//!
//! | | [`PlainFrames`] | [`OptimisticFrames`] |
//! |---|---|---|
//! | Shared guard | `&[u8]` | `&[u8]` |
//! | Exclusive guard | `&mut [u8]` | `&[u8]`, and [`put`](ExclusivePage::put) to change bytes |
//! | Read from storage | straight into the frame | through a buffer, by [`load`](ExclusivePage::load) |
//! | Read that writes nothing shared | no | [`read`](Frames::read) and [`optimistic`](Frames::optimistic) |
//!
//! There are two forms because an optimistic reader overlaps a writer. In Rust that is sound only
//! if both use atomics of one size, which rules out a `&mut [u8]`.
//!
//! In shared mode the latch saves nothing over std's `RwLock`: both write to the lock for each
//! read. What the plain form saves is the pointer from each frame to its page, and TLB misses.
//!
//! ```
//! use std::io::Read;
//! use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
//!
//! use framebench::frames::PlainFrames;
//! use framebench::{FrameCount, FrameId};
//!
//! let frames = PlainFrames::new(FrameCount::new(1000)?, 8192, |_| AtomicBool::new(false))?;
//! let mut page = frames.exclusive(FrameId::new(7));
//! std::io::repeat(42).read_exact(&mut page)?;
//! page.header().store(true, Relaxed);
//! let page = page.downgrade();
//! assert_eq!(page[8191], 42);
//! // An evictor finds out that the page is in use.
//! assert!(frames.try_exclusive(FrameId::new(7)).is_none());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![warn(missing_debug_implementations)]

mod array;
mod error;
mod form;
mod guard;
mod label;
#[cfg(all(test, framebench_loom))]
mod model_tests;
mod optimistic;
mod pages;
mod store;
#[cfg(all(test, not(framebench_loom)))]
mod tests;
mod view;

pub use array::{Frames, OptimisticFrames, PlainFrames};
pub use error::FramesError;
pub use form::{Atomic, Form, Plain};
pub use guard::{ExclusivePage, SharedPage};
pub(crate) use label::Labelled;
pub use optimistic::OptimisticPage;
#[cfg(any(feature = "suite", all(test, framebench_loom)))]
pub(crate) use pages::Pages;
pub use view::PageView;
