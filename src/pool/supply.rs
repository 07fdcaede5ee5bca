//! Where a miss finds a vacant frame.

use crate::free_list::FreeListHandle;
use crate::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use crate::sync::{CachePadded, Locked};
use crate::{FrameCount, FrameId};

/// A free list of any type.
pub(crate) trait List: Send + Sync {
    fn any_handle(&self) -> Box<dyn FreeListHandle + '_>;
}

pub(super) struct FreeFrames {
    list: Box<dyn List>,
    /// How many pages a miss evicts when it finds no frame.
    pub batch: usize,
    /// Whether a miss is evicting a batch. Relaxed: it guards no data, only the size of the list.
    is_refilling: CachePadded<AtomicBool>,
}

/// The sole right to evict a batch.
pub(super) struct Refill<'a>(&'a AtomicBool);

impl Drop for Refill<'_> {
    fn drop(&mut self) {
        self.0.store(false, Ordering::Relaxed);
    }
}

impl FreeFrames {
    pub(super) fn full(frames: FrameCount, list: Option<Box<dyn List>>, has_evictor: bool) -> Self {
        let evicts_batches = list.is_some() && !has_evictor;
        let batch = if evicts_batches { (frames.as_usize() / 64).clamp(2, 256) } else { 1 };
        let list = list.unwrap_or_else(|| Box::new(Spares::default()));
        list.any_handle().push_batch(&frames.ids().collect::<Vec<_>>());
        Self { list, batch, is_refilling: AtomicBool::new(false).into() }
    }

    /// One miss at a time evicts a batch, and the others only a page of their own. Otherwise 64
    /// threads that found the list empty together would free a third of the pool.
    pub(super) fn try_refill(&self) -> Option<Refill<'_>> {
        let is_ours = self.batch > 1 && !self.is_refilling.swap(true, Ordering::Relaxed);
        is_ours.then(|| Refill(&self.is_refilling))
    }

    pub(super) fn handle(&self) -> Box<dyn FreeListHandle + '_> {
        self.list.any_handle()
    }
}

/// The frames that a pool without a free list has not used yet, or got back from a load that did
/// not happen. In a warm pool it is empty, and a pop is one load of a line that nobody writes.
#[derive(Default)]
struct Spares {
    frames: Locked<std::collections::VecDeque<FrameId>>,
    /// Written under the lock. Relaxed: a stale 0 costs one eviction, or one more try.
    count: AtomicUsize,
}

impl List for Spares {
    fn any_handle(&self) -> Box<dyn FreeListHandle + '_> {
        Box::new(self)
    }
}

impl FreeListHandle for &Spares {
    fn push(&mut self, frame: FrameId) {
        let mut frames = self.frames.lock();
        frames.push_back(frame);
        self.count.store(frames.len(), Ordering::Relaxed);
    }

    fn pop(&mut self) -> Option<FrameId> {
        if self.approx_len() == 0 {
            return None;
        }
        let mut frames = self.frames.lock();
        let frame = frames.pop_front();
        self.count.store(frames.len(), Ordering::Relaxed);
        frame
    }

    fn approx_len(&self) -> usize {
        self.count.load(Ordering::Relaxed)
    }
}
