#![doc = include_str!("../../docs/buffer-pool.md")]
#![forbid(unsafe_code)]

mod error;
mod frame;
mod guard;
#[cfg(all(test, framebench_loom))]
mod model_tests;
mod pool;
mod storage;
mod supply;
#[cfg(all(test, not(framebench_loom)))]
mod tests;

pub use error::Error;
pub use guard::{PagePin, ReadGuard, WriteGuard};
pub use pool::BufferPool;
pub use storage::{FileStorage, Storage};
