//! Free lists: the frames of a pool that hold no page, shared by many threads.

mod contract;

pub use contract::{FreeList, FreeListHandle};
