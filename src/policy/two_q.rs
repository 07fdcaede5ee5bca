//! 2Q, by Johnson and Shasha, in its full version.

use super::ghosts::Ghosts;
use super::queue::Queue;
use super::{Claim, Locked, PolicyHandle, locked, policy_by_reference};
use crate::FrameId;
use crate::page_table::PageId;

/// New pages wait in a FIFO of a quarter of the pool, so that a scan cannot flood the LRU list. A
/// page reaches that list by returning soon after it left the FIFO. Every request takes one mutex.
pub struct TwoQ(Locked<Queues>);

struct Queues {
    fifo: Queue,
    lru: Queue,
    ghosts: Ghosts,
    fifo_frames: usize,
}

policy_by_reference!(TwoQ, |frames| Self(locked(Queues {
    fifo: Queue::new(frames.get()),
    lru: Queue::new(frames.get()),
    ghosts: Ghosts::new(frames, frames.as_usize() / 2),
    fifo_frames: frames.as_usize() / 4,
})));

impl Queues {
    fn evict_from_fifo(&mut self, claim: Claim<'_>) -> Option<FrameId> {
        self.fifo.take_oldest(claim).inspect(|&frame| self.ghosts.evict(frame))
    }
}

impl PolicyHandle for &TwoQ {
    #[inline]
    fn hit(&mut self, frame: FrameId) {
        self.0.lock().lru.refresh(frame);
    }

    fn admit(&mut self, frame: FrameId, page: PageId) {
        let Queues { fifo, lru, ghosts, .. } = &mut *self.0.lock();
        if ghosts.admit(frame, page) { lru } else { fifo }.push(frame);
    }

    fn forget(&mut self, frame: FrameId) {
        let Queues { fifo, lru, .. } = &mut *self.0.lock();
        fifo.remove(frame);
        lru.remove(frame);
    }

    fn give_back(&mut self, frame: FrameId, page: PageId) {
        let Queues { fifo, lru, ghosts, .. } = &mut *self.0.lock();
        if ghosts.undo_evict(frame, page) { fifo } else { lru }.push(frame);
    }

    fn victim(&mut self, claim: Claim<'_>) -> Option<FrameId> {
        let queues = &mut *self.0.lock();
        if queues.fifo.len() > queues.fifo_frames {
            queues.evict_from_fifo(claim).or_else(|| queues.lru.take_oldest(claim))
        } else {
            queues.lru.take_oldest(claim).or_else(|| queues.evict_from_fifo(claim))
        }
    }
}
