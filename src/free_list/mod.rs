//! Free lists: the frames of a pool that hold no page, shared by many threads.

mod contract;
mod mutex_deque;
mod ring;
mod sharded;
mod vyukov;

pub use contract::{FreeList, FreeListHandle};
pub use mutex_deque::StdMutexDeque;
pub use sharded::{Sharded, ShardedHandle};
pub use vyukov::Vyukov;
