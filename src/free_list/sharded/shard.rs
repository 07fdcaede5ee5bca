//! The frames that one handle holds, laid out so that other threads can take them.
//!
//! Methods that are given the store's frames, and `load`, run under the store's lock. An access
//! marked Relaxed without a comment is to data that only the owner writes and reads, or that the
//! lock orders.

use std::collections::VecDeque;

use crate::FrameId;
use crate::sync::atomic::{AtomicU32, AtomicUsize, Ordering};

pub(super) const MAX_BATCH: usize = if cfg!(framebench_loom) { 4 } else { 128 };

#[repr(align(128))]
pub(super) struct Shard {
    /// `incoming[stolen..pushed]` were pushed by the owner and wait for the store.
    incoming: [AtomicU32; MAX_BATCH],
    /// Written by the owner alone, and lowered only under the lock.
    pushed: AtomicUsize,
    /// Written under the lock.
    stolen: AtomicUsize,
    /// `outgoing[popped..loaded]` came from the store and wait for a pop. Written by the owner,
    /// under the lock.
    outgoing: [AtomicU32; MAX_BATCH],
    /// Whoever moves this past a slot owns that slot's frame. It can overshoot `loaded`.
    popped: AtomicUsize,
    /// Written by the owner, under the lock.
    loaded: AtomicUsize,
}

impl Shard {
    pub(super) fn new() -> Self {
        Self {
            incoming: std::array::from_fn(|_| AtomicU32::new(0)),
            pushed: AtomicUsize::new(0),
            stolen: AtomicUsize::new(0),
            outgoing: std::array::from_fn(|_| AtomicU32::new(0)),
            popped: AtomicUsize::new(0),
            loaded: AtomicUsize::new(0),
        }
    }

    /// Owner only. Says how many slots are now used up.
    #[inline]
    pub(super) fn push(&self, frame: FrameId) -> usize {
        let slot = self.pushed.load(Ordering::Relaxed);
        self.incoming[slot % MAX_BATCH].store(frame.get(), Ordering::Relaxed);
        // Release pairs with the Acquire in `take_incoming`.
        self.pushed.store(slot + 1, Ordering::Release);
        slot + 1
    }

    /// Owner only.
    #[inline]
    pub(super) fn pop(&self) -> Option<FrameId> {
        // Relaxed: the addition only settles who owns the slot, which this thread wrote itself.
        let slot = self.popped.fetch_add(1, Ordering::Relaxed);
        (slot < self.loaded.load(Ordering::Relaxed)).then(|| read(&self.outgoing[slot % MAX_BATCH]))
    }

    /// Owner only. Fills the front of `out` and says how far.
    pub(super) fn pop_into(&self, out: &mut [FrameId]) -> usize {
        // Relaxed as in `pop`.
        let first = self.popped.fetch_add(out.len(), Ordering::Relaxed);
        let slots = self.outgoing.get(first..self.loaded.load(Ordering::Relaxed)).unwrap_or(&[]);
        out.iter_mut().zip(slots).map(|(out, slot)| *out = read(slot)).count()
    }

    /// Owner only. Relaxed: a theft that it has yet to see only makes the estimate high.
    #[inline]
    pub(super) fn len(&self) -> usize {
        let load = |count: &AtomicUsize| count.load(Ordering::Relaxed);
        load(&self.pushed) - load(&self.stolen)
            + load(&self.loaded).saturating_sub(load(&self.popped))
    }

    /// Owner only, once `pop` has failed.
    pub(super) fn load(&self, frames: impl ExactSizeIterator<Item = FrameId>) {
        self.loaded.store(frames.len(), Ordering::Relaxed);
        self.popped.store(0, Ordering::Relaxed);
        for (slot, frame) in self.outgoing.iter().zip(frames) {
            slot.store(frame.get(), Ordering::Relaxed);
        }
    }

    /// Owner only.
    pub(super) fn flush_pushed(&self, store: &mut VecDeque<FrameId>) {
        self.take_incoming(store);
        self.pushed.store(0, Ordering::Relaxed);
        self.stolen.store(0, Ordering::Relaxed);
    }

    /// Gives up every frame, to any thread, even while the owner pushes or pops.
    pub(super) fn surrender(&self, store: &mut VecDeque<FrameId>) {
        let loaded = self.loaded.load(Ordering::Relaxed);
        // Relaxed: the swap only settles who owns the slots, which were written under the lock.
        // The load before it spares an empty shard's cache line.
        if self.popped.load(Ordering::Relaxed) < loaded {
            let first = self.popped.swap(loaded, Ordering::Relaxed).min(loaded);
            store.extend(self.outgoing[first..loaded].iter().map(read));
        }
        self.take_incoming(store);
    }

    fn take_incoming(&self, store: &mut VecDeque<FrameId>) {
        // Acquire pairs with the Release in `push`.
        let pushed = self.pushed.load(Ordering::Acquire);
        let stolen = self.stolen.load(Ordering::Relaxed);
        if stolen < pushed {
            store.extend(self.incoming[stolen..pushed].iter().map(read));
            self.stolen.store(pushed, Ordering::Relaxed);
        }
    }
}

#[inline]
fn read(slot: &AtomicU32) -> FrameId {
    FrameId::new(slot.load(Ordering::Relaxed))
}
