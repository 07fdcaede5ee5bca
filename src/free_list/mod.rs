//! Free lists: the frames of a pool that hold no page, shared by many threads.

mod contract;
mod mutex_deque;
mod ring;
mod vyukov;

pub use contract::{FreeList, FreeListHandle};
pub use mutex_deque::StdMutexDeque;
pub use vyukov::Vyukov;
