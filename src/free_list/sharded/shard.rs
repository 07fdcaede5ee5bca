//! The frames that one handle holds, laid out so that other threads can take them.
//!
//! The owner keeps its two counts in its handle, and only publishes them here: on the fast paths
//! every load saved lets the processor look further ahead. An access marked Relaxed without a
//! comment is ordered by the store's lock, which is held wherever the store's frames are passed.

use std::collections::VecDeque;

use crate::FrameId;
use crate::sync::atomic::{AtomicUsize, Ordering, fence};
use crate::sync::{AsymmetricFence, UnsafeCell};

pub(super) const MAX_BATCH: usize = if cfg!(framebench_loom) { 4 } else { 256 };

/// Plain memory, not atomics, so that a batch is copied in vector registers.
type Slots = [UnsafeCell<FrameId>; MAX_BATCH];

#[repr(C, align(128))]
pub(super) struct Shard {
    /// Pushes `collected..pushed` wait here for the store, each at its count modulo the size. They
    /// never wrap: the owner flushes at each multiple.
    incoming: Slots,
    /// `outgoing[popped..loaded]` came from the store and wait for a pop.
    outgoing: Slots,
    /// Only grows, wrapping, and does so with every push. Written by the owner alone.
    pushed: AtomicUsize,
    /// Written by the owner alone. It can overshoot `loaded`.
    popped: AtomicUsize,
    /// Written under the lock.
    collected: AtomicUsize,
    /// Written under the lock. A thief lowers it, and holds it at 0 until it knows how far.
    loaded: AtomicUsize,
    /// `loaded - collected`, wrapping, which `len` gets in one load. Written under the lock.
    surplus: AtomicUsize,
    /// `loaded` if the owner may pop this batch behind the light fence alone, else 0. Written under
    /// the lock.
    loaded_lightly: AtomicUsize,
}

// SAFETY: no slot is written while another thread may read it. The owner writes an incoming slot
// before it publishes the count that covers it, and again only after a flush under the lock. It
// writes outgoing slots under the lock. Other threads only read, under the lock.
unsafe impl Sync for Shard {}

impl Shard {
    pub(super) fn new(pushed: usize) -> Self {
        let slots = || std::array::from_fn(|_| UnsafeCell::new(FrameId::default()));
        Self {
            incoming: slots(),
            outgoing: slots(),
            pushed: AtomicUsize::new(pushed),
            popped: AtomicUsize::new(0),
            collected: AtomicUsize::new(pushed),
            loaded: AtomicUsize::new(0),
            surplus: AtomicUsize::new(pushed.wrapping_neg()),
            loaded_lightly: AtomicUsize::new(0),
        }
    }

    /// # Safety
    /// Only the owner may call this, with its count of pushes so far. If that is a multiple of
    /// `MAX_BATCH`, it must have collected since its last push.
    #[inline(always)]
    pub(super) unsafe fn push(&self, pushed: usize, frame: FrameId) {
        // SAFETY: no count published since the last flush covers this slot, so nobody reads it.
        self.incoming[pushed % MAX_BATCH].with_mut(|slot| unsafe { *slot = frame });
        // Release pairs with the Acquire in `collect`.
        self.pushed.store(pushed.wrapping_add(1), Ordering::Release);
    }

    /// Relaxed for any thread: it still sees every push that happened before the call.
    pub(super) fn pushed(&self) -> usize {
        self.pushed.load(Ordering::Relaxed)
    }

    /// Under the lock.
    pub(super) fn collected(&self) -> usize {
        self.collected.load(Ordering::Relaxed)
    }

    /// Under the lock, changes with each push and pop of the owner. Relaxed: only a hint.
    pub(super) fn activity(&self) -> usize {
        self.pushed().wrapping_add(self.popped.load(Ordering::Relaxed))
    }

    /// Under the lock. Relaxed: only a hint.
    pub(super) fn has_frames(&self) -> bool {
        self.pushed() != self.collected()
            || self.popped.load(Ordering::Relaxed) < self.loaded.load(Ordering::Relaxed)
    }

    /// Under the lock.
    pub(super) fn is_light(&self) -> bool {
        self.loaded_lightly.load(Ordering::Relaxed) > 0
    }

    /// For the owner, from its counts. Relaxed: a theft that it has yet to see only makes this high.
    #[inline(always)]
    pub(super) fn len(&self, pushed: usize, popped: usize) -> usize {
        self.surplus.load(Ordering::Relaxed).wrapping_add(pushed).wrapping_sub(popped)
    }

    /// Moves what was pushed into the store, for any thread, even while the owner pushes.
    pub(super) fn collect(&self, store: &mut VecDeque<FrameId>) {
        // Acquire pairs with the Release in `push`.
        let (from, to) = (self.collected(), self.pushed.load(Ordering::Acquire));
        if from != to {
            store.extend(
                self.incoming[from % MAX_BATCH..][..to.wrapping_sub(from)].iter().map(read),
            );
            self.settle(to, self.loaded.load(Ordering::Relaxed));
        }
    }

    /// Owner only: collects, and goes on from the higher count `pushed`.
    pub(super) fn flush(&self, store: &mut VecDeque<FrameId>, pushed: usize) {
        self.collect(store);
        self.pushed.store(pushed, Ordering::Relaxed);
        self.settle(pushed, self.loaded.load(Ordering::Relaxed));
    }

    /// Owner only. Lays claim to its next slot, and takes the frame if the batch is light and no
    /// thief is in the way. This is the THE protocol of Cilk-5 (Frigo, Leiserson and Randall).
    #[inline(always)]
    pub(super) fn claim(&self, slot: usize) -> Option<FrameId> {
        self.popped.store(slot + 1, Ordering::Relaxed);
        // Pairs with the heavy fence in `reclaim`, and orders the accesses on both sides: the thief
        // sees the claim, or the owner sees the limit lowered.
        AsymmetricFence::light();
        self.frame_below(&self.loaded_lightly, slot)
    }

    /// Owner only, after a `claim` that failed. Only under the lock is `None` final.
    #[inline]
    pub(super) fn confirm(&self, slot: usize) -> Option<FrameId> {
        // Pairs with either fence in `reclaim`, as in `claim`.
        fence(Ordering::SeqCst);
        self.frame_below(&self.loaded, slot)
    }

    #[inline(always)]
    fn frame_below(&self, limit: &AtomicUsize, slot: usize) -> Option<FrameId> {
        // Relaxed: ordered by the caller's fence.
        (slot < limit.load(Ordering::Relaxed)).then(|| read(&self.outgoing[slot % MAX_BATCH]))
    }

    /// # Safety
    /// Only the owner may call this, under the lock.
    pub(super) unsafe fn load(&self, frames: &[FrameId], light: Option<AsymmetricFence>) {
        for (slot, &frame) in self.outgoing.iter().zip(frames) {
            // SAFETY: the owner is here, and every other reader needs the lock.
            slot.with_mut(|slot| unsafe { *slot = frame });
        }
        self.popped.store(0, Ordering::Relaxed);
        self.loaded_lightly
            .store(if light.is_some() { frames.len() } else { 0 }, Ordering::Relaxed);
        self.settle(self.collected(), frames.len());
    }

    /// Takes back what the owner has not claimed, even while it pops. `heavy` may be `None` for the
    /// owner itself, and where no batch is ever light.
    pub(super) fn reclaim(&self, store: &mut VecDeque<FrameId>, heavy: Option<AsymmetricFence>) {
        let loaded = self.loaded.load(Ordering::Relaxed);
        // Relaxed: a stale count is too low, and only leads on to the fence.
        if self.popped.load(Ordering::Relaxed) >= loaded {
            return;
        }
        let was_light = self.is_light();
        self.loaded_lightly.store(0, Ordering::Relaxed);
        self.loaded.store(0, Ordering::Relaxed);
        // Pairs with the fence in `claim` or `confirm`, and orders the accesses on both sides.
        match heavy.filter(|_| was_light) {
            Some(heavy) => heavy.heavy(),
            None => fence(Ordering::SeqCst),
        }
        let claimed = self.popped.load(Ordering::Relaxed).min(loaded);
        store.extend(self.outgoing[claimed..loaded].iter().map(read));
        self.settle(self.collected(), claimed);
    }

    /// Under the lock.
    fn settle(&self, collected: usize, loaded: usize) {
        self.collected.store(collected, Ordering::Relaxed);
        self.loaded.store(loaded, Ordering::Relaxed);
        self.surplus.store(loaded.wrapping_sub(collected), Ordering::Relaxed);
    }
}

#[inline(always)]
fn read(slot: &UnsafeCell<FrameId>) -> FrameId {
    // SAFETY: only slots that a published count covers are read, and those are not being written.
    slot.with_mut(|frame| unsafe { *frame })
}
