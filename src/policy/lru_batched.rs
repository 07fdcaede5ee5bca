//! LRU with batched hits, after BP-Wrapper by Ding, Jiang and Zhang.

use std::ops::DerefMut;

use super::queue::Queue;
use super::{Claim, Locked, Policy, PolicyHandle, locked};
use crate::debug::debug_by_name;
use crate::page_table::PageId;
use crate::{FrameCount, FrameId};

/// A worker tries the lock from half as many hits on, and waits for it at this many.
const MOST_PENDING: usize = 64;

/// One LRU list under one mutex, to which each worker applies its hits in batches.
///
/// No hit is dropped, and on one worker it is exact LRU. Other workers do not see a worker's last
/// 63 hits or fewer until it goes on or drops its handle.
pub struct LruBatched(Locked<Queue>);

impl Policy for LruBatched {
    type Handle<'a> = LruBatchedHandle<'a>;

    fn new(frames: FrameCount) -> Self {
        Self(locked(Queue::new(frames.get())))
    }

    fn handle(&self, _seed: u64) -> LruBatchedHandle<'_> {
        LruBatchedHandle { list: &self.0, hits: [FrameId::new(0); MOST_PENDING], pending: 0 }
    }
}

/// One worker's access to an [`LruBatched`], with the hits that it has not applied yet.
pub struct LruBatchedHandle<'a> {
    list: &'a Locked<Queue>,
    hits: [FrameId; MOST_PENDING],
    pending: usize,
}

debug_by_name!(LruBatched);
debug_by_name!(LruBatchedHandle<'_>);

impl LruBatchedHandle<'_> {
    fn apply<Guard: DerefMut<Target = Queue>>(&mut self, mut list: Guard) -> Guard {
        let pending = std::mem::take(&mut self.pending);
        self.hits[..pending].iter().for_each(|&frame| list.refresh(frame));
        list
    }
}

impl PolicyHandle for LruBatchedHandle<'_> {
    #[inline]
    fn hit(&mut self, frame: FrameId) {
        self.hits[self.pending] = frame;
        self.pending += 1;
        if self.pending == MOST_PENDING {
            self.apply(self.list.lock());
        } else if self.pending >= MOST_PENDING / 2
            && let Some(list) = self.list.try_lock()
        {
            self.apply(list);
        }
    }

    fn admit(&mut self, frame: FrameId, _: PageId) {
        self.apply(self.list.lock()).push(frame);
    }

    fn forget(&mut self, frame: FrameId) {
        self.apply(self.list.lock()).remove(frame);
    }

    fn victim(&mut self, claim: Claim<'_>) -> Option<FrameId> {
        self.apply(self.list.lock()).take_oldest(claim)
    }
}

impl Drop for LruBatchedHandle<'_> {
    fn drop(&mut self) {
        if self.pending > 0 && !std::thread::panicking() {
            self.apply(self.list.lock());
        }
    }
}
