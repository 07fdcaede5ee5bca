//! The concurrency primitives of a database buffer manager, and the benchmarks that rank them.

pub mod counter;
mod frame;
pub mod free_list;
pub mod random;
mod sync;

#[cfg(feature = "suite")]
mod cli;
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
pub mod suite;

pub use frame::{FrameCount, FrameCountError, FrameId};
