//! One thread's side of the list: the fast paths, and when to go to the store.

use std::sync::Arc;

use super::Sharded;
use super::shard::{MAX_BATCH, Shard};
use super::store::{Shards, Store, total};
use crate::FrameId;
use crate::free_list::FreeListHandle;
use crate::sync::atomic::Ordering;

/// The longest wait for another thread's batch, in pauses: some microseconds.
const PATIENCE: usize = if cfg!(framebench_loom) { 0 } else { 256 };
/// A scheduler may ignore the first few.
const YIELDS: u8 = if cfg!(framebench_loom) { 0 } else { 16 };

/// One thread's access to a [`Sharded`] list. Dropping it returns its frames to the shared store.
pub struct ShardedHandle<'a> {
    pub(super) list: &'a Sharded,
    shard: Arc<Shard>,
    /// The shard's counts. `pushed` skips ahead at each flush, so that a batch of any size ends at
    /// a multiple of `MAX_BATCH`.
    pushed: usize,
    popped: usize,
    /// `pushed` when this handle last left a busy thread its frames, if it has had none since.
    deferred_at: Option<usize>,
    /// `pushed` when it last found the list empty.
    emptied_at: Option<usize>,
    yields_left: u8,
    last_empty: Option<Emptiness>,
}

/// What was seen when the whole list was empty. It is still empty unless somebody has pushed since,
/// and that can be told without the lock and without writing to shared memory.
struct Emptiness {
    shards: Shards,
    joined: usize,
    all_pushed: usize,
}

impl Emptiness {
    fn still_holds(&self, list: &Sharded) -> bool {
        // Relaxed: a handle that pushed before this call also joined before it.
        list.joined.load(Ordering::Relaxed) == self.joined
            && total(&self.shards, Shard::pushed) == self.all_pushed
    }
}

impl<'a> ShardedHandle<'a> {
    pub(super) fn join(list: &'a Sharded) -> Self {
        // The first batch ends at the count's wrap, so every test crosses it.
        let pushed = list.batch.wrapping_neg();
        let shard = Arc::new(Shard::new(pushed));
        list.with_store(|store| {
            store.shards = store.shards.iter().chain([&shard]).cloned().collect();
            // Relaxed: it publishes nothing, and only sends those who see it change to the lock.
            list.joined.fetch_add(1, Ordering::Relaxed);
        });
        Self {
            list,
            shard,
            pushed,
            popped: 0,
            emptied_at: None,
            yields_left: 0,
            deferred_at: None,
            last_empty: None,
        }
    }

    /// Hands over what was pushed, and `more` with it.
    #[cold]
    #[inline(never)]
    fn flush(&mut self, more: &[FrameId]) {
        let next_end = (self.pushed | (MAX_BATCH - 1)).wrapping_add(1 + MAX_BATCH);
        self.pushed = next_end.wrapping_sub(self.list.batch);
        self.list.with_store(|store| {
            self.shard.flush(&mut store.frames, self.pushed);
            store.frames.extend(more);
        });
    }

    /// Finishes a pop whose claim to `slot` the light fence did not settle.
    #[cold]
    #[inline(never)]
    fn pop_fenced(&mut self, slot: usize) -> Option<FrameId> {
        self.shard.confirm(slot).or_else(|| self.pop_slowly(slot))
    }

    #[cold]
    #[inline(never)]
    fn pop_slowly(&mut self, slot: usize) -> Option<FrameId> {
        if self.last_empty.as_ref().is_some_and(|seen| seen.still_holds(self.list)) {
            self.popped = 0;
            if self.yields_left > 0 {
                // This thread lives on the pushes of others, who have stopped: perhaps for want of
                // its core.
                self.yields_left -= 1;
                std::thread::yield_now();
            }
            return None;
        }
        let insists = self.deferred_at.take() == Some(self.pushed);
        if insists {
            self.await_batch();
        }
        self.last_empty = None;
        // A thief may have been in the middle of its work, and left this slot after all.
        let frame = self
            .list
            .with_store(|store| self.shard.confirm(slot).or_else(|| self.refill(store, insists)));
        if self.last_empty.is_some() {
            let only_pops = self.emptied_at.replace(self.pushed) == Some(self.pushed);
            self.yields_left = if only_pops { YIELDS } else { 0 };
        }
        frame
    }

    /// Gives a busy pusher a moment to finish its batch. Stealing each frame as it comes would move
    /// the pusher's cache lines back and forth for every one.
    fn await_batch(&self) {
        // Relaxed: only a hint.
        for _ in (0..PATIENCE).take_while(|_| self.list.stored.load(Ordering::Relaxed) == 0) {
            std::hint::spin_loop();
        }
    }

    /// Loads the next batch and gives its first frame.
    fn refill(&mut self, store: &mut Store, insists: bool) -> Option<FrameId> {
        // A deque's first piece is empty only if all of it is.
        let share = self
            .find_frames(store, insists)
            .min(self.list.batch)
            .min(store.frames.as_slices().0.len());
        let light = store.lend_lightly(share);
        self.popped = 0;
        let rest = store.frames.as_slices().0.get(1..share).unwrap_or_default();
        // SAFETY: this is the shard's one handle, and `store` comes from under the lock.
        unsafe { self.shard.load(rest, light) };
        store.frames.drain(..share).next()
    }

    /// Gets frames into the store if it has none, and says how many this handle may take.
    fn find_frames(&mut self, store: &mut Store, insists: bool) -> usize {
        if store.frames.is_empty() {
            self.shard.collect(&mut store.frames);
        }
        if !store.frames.is_empty() {
            return store.frames.len();
        }
        // A caller that can free frames itself does better to, than to live on a busy thread's.
        if !insists && store.holder_is_busy() {
            self.deferred_at = Some(self.pushed);
            return 0;
        }
        let share = store.steal();
        self.last_empty = (share == 0).then(|| Emptiness {
            shards: Arc::clone(&store.shards),
            // Relaxed: written under the lock.
            joined: self.list.joined.load(Ordering::Relaxed),
            all_pushed: total(&store.shards, Shard::collected),
        });
        share
    }
}

impl FreeListHandle for ShardedHandle<'_> {
    #[inline]
    fn push(&mut self, frame: FrameId) {
        let before = self.pushed;
        self.pushed = before.wrapping_add(1);
        // SAFETY: this is the shard's one handle, and it flushes at every multiple.
        unsafe { self.shard.push(before, frame) };
        if before.wrapping_add(1).is_multiple_of(MAX_BATCH) {
            self.flush(&[]);
        }
    }

    #[inline]
    fn pop(&mut self) -> Option<FrameId> {
        let slot = self.popped;
        self.popped = slot + 1;
        self.shard.claim(slot).or_else(|| self.pop_fenced(slot))
    }

    #[inline]
    fn approx_len(&self) -> usize {
        // Relaxed: only an estimate.
        self.list.stored.load(Ordering::Relaxed) + self.shard.len(self.pushed, self.popped)
    }

    fn push_batch(&mut self, frames: &[FrameId]) {
        if frames.len() < self.list.batch {
            frames.iter().for_each(|&frame| self.push(frame));
        } else {
            self.flush(frames);
        }
    }
}

impl Drop for ShardedHandle<'_> {
    fn drop(&mut self) {
        self.list.with_store(|store| {
            self.shard.reclaim(&mut store.frames, None);
            self.shard.collect(&mut store.frames);
            let others = store.shards.iter().filter(|shard| !Arc::ptr_eq(shard, &self.shard));
            store.shards = others.cloned().collect();
        });
    }
}
