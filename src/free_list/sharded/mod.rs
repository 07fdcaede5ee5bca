//! Per-thread batches in front of a shared store, after the magazines of Bonwick and Adams (2001),
//! with stealing so that no frame is stranded.

#[cfg(all(test, framebench_loom))]
mod model_tests;
mod shard;
#[cfg(all(test, not(framebench_loom)))]
mod tests;

use std::collections::VecDeque;
use std::sync::Arc;

use self::shard::{MAX_BATCH, Shard};
use super::{FreeList, FreeListHandle};
use crate::sync::atomic::{AtomicUsize, Ordering};
use crate::sync::{CachePadded, SpinLock};
use crate::{FrameCount, FrameId};

/// A free list whose threads work on frames of their own and trade them in batches.
///
/// A push is two plain stores and a pop one uncontended atomic addition. Once in a batch (up to 128
/// frames) a thread takes the lock of a shared first-in, first-out store.
///
/// - **No frame is stranded.** When the store is empty, a pop takes the frames of other handles,
///   whether their threads are busy, asleep or gone. It gives `None` only if no frame was in the
///   list for the whole of the call.
/// - **The order is relaxed.** Batches leave the store oldest first, but a frame waits in its
///   handle until the batch is full or somebody needs it.
/// - **The length is approximate.** It leaves out what other handles hold: at most two batches each.
/// - Only `new` and `handle` allocate.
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
    /// The store's length, written under its lock. Relaxed: only `approx_len` reads it.
    stored: CachePadded<AtomicUsize>,
    batch: usize,
}

struct Store {
    frames: VecDeque<FrameId>,
    /// One for each live handle.
    shards: Vec<Arc<Shard>>,
}

impl Sharded {
    fn with_batch(frames: FrameCount, batch: usize) -> Self {
        let store =
            Store { frames: VecDeque::with_capacity(frames.as_usize()), shards: Vec::new() };
        Self { store: SpinLock::new(store).into(), stored: AtomicUsize::new(0).into(), batch }
    }

    fn with_store<R>(&self, trade: impl FnOnce(&mut Store) -> R) -> R {
        self.store.with(|store| {
            let outcome = trade(store);
            self.stored.store(store.frames.len(), Ordering::Relaxed);
            outcome
        })
    }
}

impl Store {
    /// Moves the frames of the first shard that has any into the store.
    fn steal(&mut self) {
        for shard in &self.shards {
            shard.surrender(&mut self.frames);
            if !self.frames.is_empty() {
                return;
            }
        }
    }
}

impl FreeList for Sharded {
    type Handle<'a> = ShardedHandle<'a>;

    fn new(frames: FrameCount) -> Self {
        // Small pools get small batches, so that a few handles cannot hold most of the pool.
        Self::with_batch(frames, (frames.as_usize() / 256).clamp(1, MAX_BATCH))
    }

    fn handle(&self) -> ShardedHandle<'_> {
        let shard = Arc::new(Shard::new());
        self.with_store(|store| store.shards.push(Arc::clone(&shard)));
        ShardedHandle { list: self, shard, batch: self.batch, stole_last: false }
    }
}

/// One thread's access to a [`Sharded`] list. Dropping it returns its frames to the shared store.
pub struct ShardedHandle<'a> {
    list: &'a Sharded,
    shard: Arc<Shard>,
    batch: usize,
    /// Whether the last refill came from another handle.
    stole_last: bool,
}

impl ShardedHandle<'_> {
    #[cold]
    #[inline(never)]
    fn flush(&mut self) {
        self.list.with_store(|store| self.shard.flush_pushed(&mut store.frames));
    }

    #[cold]
    #[inline(never)]
    fn refill_and_pop(&mut self) -> Option<FrameId> {
        if self.stole_last {
            self.await_batch();
        }
        self.list.with_store(|store| {
            if store.frames.is_empty() {
                self.shard.flush_pushed(&mut store.frames);
            }
            let stealing = store.frames.is_empty();
            if stealing {
                store.steal();
            }
            self.stole_last = stealing && !store.frames.is_empty();
            let first = store.frames.pop_front()?;
            // A thief leaves half, or the victim would only steal it back.
            let share = if stealing { store.frames.len() / 2 } else { store.frames.len() };
            self.shard.load(store.frames.drain(..share.min(self.batch - 1)));
            Some(first)
        })
    }

    /// Gives a busy pusher a moment to finish its batch. Stealing each frame as it comes would move
    /// the pusher's cache lines back and forth for every one.
    fn await_batch(&self) {
        const PAUSES: usize = if cfg!(framebench_loom) { 0 } else { 64 };
        for _ in (0..PAUSES).take_while(|_| self.list.stored.load(Ordering::Relaxed) == 0) {
            std::hint::spin_loop();
        }
    }
}

impl FreeListHandle for ShardedHandle<'_> {
    #[inline]
    fn push(&mut self, frame: FrameId) {
        if self.shard.push(frame) == self.batch {
            self.flush();
        }
    }

    #[inline]
    fn pop(&mut self) -> Option<FrameId> {
        self.shard.pop().or_else(|| self.refill_and_pop())
    }

    #[inline]
    fn approx_len(&self) -> usize {
        self.list.stored.load(Ordering::Relaxed) + self.shard.len()
    }

    fn push_batch(&mut self, frames: &[FrameId]) {
        if frames.len() < self.batch {
            return frames.iter().for_each(|&frame| self.push(frame));
        }
        self.list.with_store(|store| {
            self.shard.flush_pushed(&mut store.frames);
            store.frames.extend(frames);
        });
    }

    fn pop_batch(&mut self, out: &mut [FrameId]) -> usize {
        let mut taken = 0;
        while taken < out.len() {
            taken += self.shard.pop_into(&mut out[taken..]);
            let Some(slot) = out.get_mut(taken) else { break };
            let Some(frame) = self.refill_and_pop() else { break };
            *slot = frame;
            taken += 1;
        }
        taken
    }
}

impl Drop for ShardedHandle<'_> {
    fn drop(&mut self) {
        self.list.with_store(|store| {
            self.shard.surrender(&mut store.frames);
            store.shards.retain(|shard| !Arc::ptr_eq(shard, &self.shard));
        });
    }
}
