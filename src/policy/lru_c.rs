//! LRU-C, from "LRU-C: Parallelizing Database I/Os for Flash SSDs" (github.com/LeeBohyun/LRU-C).

use super::queue::Queue;
use super::{Claim, IsDirty, Locked, PolicyHandle, locked, policy_by_reference};
use crate::FrameId;
use crate::page_table::PageId;

/// LRU that evicts the least recently used clean page. Without dirty pages it is plain LRU.
///
/// A pointer to that page cuts the list in two:
///
/// ```text
/// oldest   D D D D | C D C C D C D   newest
///     dirty region   ^ the pointer, and the mixed region
/// ```
///
/// A miss evicts the page at the pointer, and so need not write first. The background writer takes
/// the dirty region as one batch. Each region is a list with a lock of its own, so the pointer is
/// the old end of the mixed one.
pub struct LruC {
    /// Whoever needs both locks takes this one first.
    mixed: Locked<Queue>,
    dirty: Locked<Queue>,
}

policy_by_reference!(LruC, |frames| {
    let region = || locked(Queue::new(frames.get()));
    Self { mixed: region(), dirty: region() }
});

impl LruC {
    /// Moves the pointer to the first clean page that `accept` takes, leaving dirty ones behind it.
    fn advance(&self, mixed: &mut Queue, is_dirty: IsDirty, accept: Claim) -> Option<FrameId> {
        let mut dirty = None;
        let mut next = mixed.oldest();
        while let Some(frame) = next {
            next = mixed.newer_than(frame);
            if is_dirty(frame) {
                mixed.remove(frame);
                dirty.get_or_insert_with(|| self.dirty.lock()).push(frame);
            } else if accept(frame) {
                return Some(frame);
            }
        }
        None
    }
}

impl PolicyHandle for &LruC {
    #[inline]
    fn hit(&mut self, frame: FrameId) {
        let mut mixed = self.mixed.lock();
        if mixed.contains(frame) {
            mixed.refresh(frame);
        } else if self.dirty.lock().remove(frame) {
            mixed.push(frame);
        }
    }

    fn admit(&mut self, frame: FrameId, _: PageId) {
        self.mixed.lock().push(frame);
    }

    fn forget(&mut self, frame: FrameId) {
        let mut mixed = self.mixed.lock();
        if !mixed.remove(frame) {
            self.dirty.lock().remove(frame);
        }
    }

    fn victim(&mut self, claim: Claim<'_>) -> Option<FrameId> {
        self.victim_preferring_clean(&|_| false, claim)
    }

    /// The oldest idle clean page or, if there is none, the oldest dirty one.
    fn victim_preferring_clean(&mut self, is_dirty: IsDirty, claim: Claim) -> Option<FrameId> {
        let mut mixed = self.mixed.lock();
        let Some(frame) = self.advance(&mut mixed, is_dirty, claim) else {
            return self.dirty.lock().take_oldest(claim);
        };
        mixed.remove(frame);
        // On to the next clean page at once, so that the writer can start on those in between.
        self.advance(&mut mixed, is_dirty, &mut |_| true);
        Some(frame)
    }

    /// Takes the dirty region's lock alone. A page there that a flush has cleaned is offered too,
    /// so that it comes back through `cleaned`.
    fn offer_to_writer(&mut self, depth: usize, _: IsDirty<'_>, claim: Claim<'_>) {
        for frame in self.dirty.lock().oldest_first().take(depth) {
            claim(frame);
        }
    }

    /// Makes the pages of a written batch the next victims, unless they were used meanwhile.
    fn cleaned(&mut self, frames: &[FrameId]) {
        if frames.is_empty() {
            return;
        }
        let (mut mixed, mut dirty) = (self.mixed.lock(), self.dirty.lock());
        for &frame in frames.iter().rev().filter(|&&frame| dirty.remove(frame)) {
            mixed.push_oldest(frame);
        }
    }
}
