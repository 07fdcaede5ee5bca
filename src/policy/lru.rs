//! Exact LRU.

use super::queue::Queue;
use super::{Claim, IsDirty, Locked, PolicyHandle, locked, policy_by_reference};
use crate::FrameId;
use crate::page_table::PageId;

/// Least recently used: one list under one mutex, which every request takes.
pub struct Lru(Locked<Queue>);

policy_by_reference!(Lru, |frames| Self(locked(Queue::new(frames.get()))));

impl PolicyHandle for &Lru {
    #[inline]
    fn hit(&mut self, frame: FrameId) {
        self.0.lock().refresh(frame);
    }

    fn admit(&mut self, frame: FrameId, _: PageId) {
        self.0.lock().push(frame);
    }

    fn forget(&mut self, frame: FrameId) {
        self.0.lock().remove(frame);
    }

    fn victim(&mut self, claim: Claim<'_>) -> Option<FrameId> {
        self.0.lock().take_oldest(claim)
    }

    fn offer_to_writer(&mut self, depth: usize, is_dirty: IsDirty<'_>, claim: Claim<'_>) {
        for frame in self.0.lock().oldest_first().take(depth).filter(|&frame| is_dirty(frame)) {
            claim(frame);
        }
    }
}
