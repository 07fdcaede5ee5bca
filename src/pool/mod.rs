//! A concurrent buffer pool assembled from the primitives: an instrument, with no log and no
//! recovery.
//!
//! The pool is one type whatever its parts. The page table, the frames and the policy are reached
//! by dynamic calls on every request, and the free list and the storage on a miss.
//!
//! A thread holds one latch at most, and under it may take the table's locks, but not the policy's.
//! No I/O happens under a lock other than the latch of the frame being loaded.

// The model checker's build has the pool without the benchmarks that use the rest of it.
#![cfg_attr(not(feature = "suite"), allow(dead_code, unused_imports))]

mod access;
mod assembly;
mod bookkeeping;
mod error;
mod frame;
mod frames;
mod handle;
mod layouts;
mod ledger;
#[cfg(all(test, framebench_loom))]
mod model_tests;
mod page;
#[cfg(test)]
mod recipe;
pub(crate) mod storage;
mod supply;
#[cfg(all(test, not(framebench_loom)))]
mod tests;
mod write_back;

pub(crate) use access::{Access, Counts};
pub(crate) use assembly::{AnyTable, Parts, Pool};
pub(crate) use bookkeeping::Chores;
pub(crate) use error::Error;
pub(crate) use frames::{Frames, MakeFrames};
pub(crate) use ledger::{Lapse, Ledger};
pub(crate) use page::{PAGE_BYTES, Page, PageId, Stamp};
pub(crate) use supply::List;
