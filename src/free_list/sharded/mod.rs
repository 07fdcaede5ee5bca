//! Per-thread batches in front of a shared store, after the magazines of Bonwick and Adams (2001),
//! with stealing so that no frame is stranded.

mod handle;
#[cfg(all(test, framebench_loom))]
mod model_tests;
mod shard;
mod store;
#[cfg(all(test, not(framebench_loom)))]
mod tests;

pub use self::handle::ShardedHandle;
use self::shard::MAX_BATCH;
use self::store::Store;
use super::FreeList;
use crate::FrameCount;
use crate::sync::atomic::{AtomicUsize, Ordering};
use crate::sync::{AsymmetricFence, CachePadded, SpinLock};

/// A free list whose threads work on frames of their own and trade them in batches.
///
/// A push and a pop are plain loads and stores. Once in a batch (1/256 of the pool, up to 256
/// frames) a thread takes the lock of a shared first-in, first-out store.
///
/// - **No frame is stranded.** When the store is empty, a pop takes the frames of other handles,
///   whether their threads are asleep, preempted or gone.
/// - **A busy thread's frames take a second try.** If their holder is pushing or popping at that
///   very moment, a pop gives `None`, so that its caller evicts too. The next pop, with no push in
///   between, takes them: it gives `None` only if no frame was in the list for the whole call.
/// - **The order is relaxed.** Batches leave the store oldest first, but a frame waits in its
///   handle until the batch is full or somebody needs it.
/// - **The length is approximate.** It leaves out what other handles hold: at most two batches each.
/// - **A handle that lives on another's pushes can wait.** That second try gives the pusher some
///   microseconds to finish a batch, and it yields its core a few times when the pushes stop.
/// - **Linux's `membarrier` keeps pops free of fences.** The thief pays for that system call, which
///   interrupts the process's running threads. For a while after each such theft, and wherever
///   the call is missing, each pop has a fence instead. A process that forbids the call only after
///   its first list was made gets a panic.
/// - Only making a list, and making or dropping a handle, allocate.
///
/// ```
/// use framebench::free_list::{FreeList, FreeListHandle, Sharded};
/// use framebench::{FrameCount, FrameId};
///
/// let list = Sharded::new(FrameCount::new(10_000)?);
/// let mut evictor = list.handle();
/// evictor.push(FrameId::new(7));
///
/// // The frame is still in the evictor's handle, and another thread finds it there.
/// std::thread::scope(|scope| {
///     scope.spawn(|| assert_eq!(list.handle().pop(), Some(FrameId::new(7))));
/// });
/// assert_eq!(evictor.pop(), None);
/// # Ok::<(), framebench::FrameCountError>(())
/// ```
pub struct Sharded {
    /// Frames move between shards and the store only under this lock, so that whoever holds it can
    /// find every frame.
    store: CachePadded<SpinLock<Store>>,
    /// The store's length, written under its lock. It is only ever a hint.
    stored: CachePadded<AtomicUsize>,
    /// The handles made so far, written under the lock.
    joined: AtomicUsize,
    batch: usize,
}

impl Sharded {
    fn with_batch(frames: FrameCount, batch: usize, fence: Option<AsymmetricFence>) -> Self {
        Self {
            store: SpinLock::new(Store::new(frames, fence)).into(),
            stored: AtomicUsize::new(0).into(),
            joined: AtomicUsize::new(0),
            batch,
        }
    }

    fn with_store<R>(&self, trade: impl FnOnce(&mut Store) -> R) -> R {
        self.store.with(|store| {
            let before = store.frames.len();
            let outcome = trade(store);
            if store.frames.len() != before {
                // Relaxed: it publishes nothing.
                self.stored.store(store.frames.len(), Ordering::Relaxed);
            }
            outcome
        })
    }
}

impl FreeList for Sharded {
    type Handle<'a> = ShardedHandle<'a>;

    fn new(frames: FrameCount) -> Self {
        // Small pools get small batches, so that a few handles cannot hold most of the pool.
        let batch = (frames.as_usize() / 256).clamp(1, MAX_BATCH);
        Self::with_batch(frames, batch, AsymmetricFence::new())
    }

    fn handle(&self) -> ShardedHandle<'_> {
        ShardedHandle::join(self)
    }
}
