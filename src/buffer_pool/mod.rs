//! A buffer pool for any key and any page size. `docs/buffer-pool.md` lists its promises.
//!
//! ```
//! use framebench::FrameCount;
//! use framebench::buffer_pool::{BufferPool, FileStorage};
//!
//! # let path = std::env::temp_dir().join(format!("framebench-doc-{}", std::process::id()));
//! let pool = BufferPool::new(FrameCount::new(1000)?, 8192, FileStorage::open(&path)?)?;
//! pool.create(&7)?[0] = 42;
//! assert_eq!(pool.read(&7)?[0], 42);
//! pool.flush_all()?;
//! # std::fs::remove_file(path)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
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
