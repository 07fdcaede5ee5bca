//! Where a miss finds a vacant frame.

use super::locks::{Mutex, unpoisoned};
use crate::free_list::{FreeList, FreeListHandle};
use crate::sync::atomic::{AtomicUsize, Ordering};
use crate::{FrameCount, FrameId};

/// A choice of free list.
#[derive(Clone, Copy)]
pub(crate) struct Supply {
    make: fn(FrameCount) -> Box<dyn AnyList>,
    batch: fn(FrameCount) -> usize,
}

impl Supply {
    /// No free list: a miss evicts one page and takes its frame.
    pub(crate) const ON_DEMAND: Self = Self { batch: |_| 1, ..Self::list::<Spares>() };

    /// A miss pops a frame. If it finds none, it evicts a batch and pushes what it does not need.
    pub(crate) const fn list<L: FreeList + 'static>() -> Self {
        Self {
            make: |frames| Box::new(L::new(frames)),
            batch: |frames| (frames.as_usize() / 64).clamp(2, 256),
        }
    }
}

trait AnyList: Send + Sync {
    fn any_handle(&self) -> Box<dyn FreeListHandle + '_>;
}

impl<L: FreeList> AnyList for L {
    fn any_handle(&self) -> Box<dyn FreeListHandle + '_> {
        Box::new(self.handle())
    }
}

pub(super) struct FreeFrames {
    list: Box<dyn AnyList>,
    /// How many pages a miss evicts when it finds no frame.
    pub batch: usize,
}

impl FreeFrames {
    pub(super) fn full(frames: FrameCount, supply: Supply) -> Self {
        let free = Self { list: (supply.make)(frames), batch: (supply.batch)(frames) };
        free.handle().push_batch(&frames.ids().collect::<Vec<_>>());
        free
    }

    pub(super) fn handle(&self) -> Box<dyn FreeListHandle + '_> {
        self.list.any_handle()
    }
}

/// The frames that a pool without a free list has not used yet, or got back from a load that did
/// not happen. In a warm pool it is empty, and a pop is one load of a line that nobody writes.
struct Spares {
    frames: Mutex<std::collections::VecDeque<FrameId>>,
    /// Written under the lock. Relaxed: a stale 0 costs one eviction, or one more try.
    count: AtomicUsize,
}

impl FreeList for Spares {
    type Handle<'a> = &'a Self;

    fn new(_: FrameCount) -> Self {
        Self { frames: Mutex::new(Default::default()), count: AtomicUsize::new(0) }
    }

    fn handle(&self) -> &Self {
        self
    }
}

impl FreeListHandle for &Spares {
    fn push(&mut self, frame: FrameId) {
        let mut frames = unpoisoned(self.frames.lock());
        frames.push_back(frame);
        self.count.store(frames.len(), Ordering::Relaxed);
    }

    fn pop(&mut self) -> Option<FrameId> {
        if self.approx_len() == 0 {
            return None;
        }
        let mut frames = unpoisoned(self.frames.lock());
        let frame = frames.pop_front();
        self.count.store(frames.len(), Ordering::Relaxed);
        frame
    }

    fn approx_len(&self) -> usize {
        self.count.load(Ordering::Relaxed)
    }
}
