//! LRU-C, from "LRU-C: Parallelizing Database I/Os for Flash SSDs" (github.com/LeeBohyun/LRU-C).
//!
//! A pointer to the least recently used clean page cuts the LRU list in two:
//!
//! ```text
//! oldest   D D D D | C D C C D C D   newest
//!     dirty region   ^ the pointer, and the mixed region
//! ```
//!
//! A miss evicts the page at the pointer, and so need not write first. The background writer takes
//! the dirty region as one batch. Each region is a list with a lock of its own, so the pointer is
//! the old end of the mixed one.

use super::recency::Recency;
use crate::pool::frame::{Claim, Frames};
use crate::pool::locks::{Mutex, unpoisoned};
use crate::sync::CachePadded;
use crate::{FrameCount, FrameId};

/// Whoever needs both locks takes `mixed` first.
pub(in crate::pool) struct LruC {
    mixed: CachePadded<Mutex<Mixed>>,
    dirty: CachePadded<Mutex<Recency>>,
}

struct Mixed {
    list: Recency,
    /// Which frames are in the dirty region, so that a hit elsewhere needs only this lock.
    behind_pointer: Box<[bool]>,
}

impl LruC {
    pub(super) fn new(frames: FrameCount) -> Self {
        let behind_pointer = vec![false; frames.as_usize()].into();
        Self {
            mixed: Mutex::new(Mixed { list: Recency::empty(frames), behind_pointer }).into(),
            dirty: Mutex::new(Recency::empty(frames)).into(),
        }
    }

    pub(super) fn touch(&self, frame: FrameId) {
        let mut mixed = unpoisoned(self.mixed.lock());
        if std::mem::take(&mut mixed.behind_pointer[frame.index()]) {
            unpoisoned(self.dirty.lock()).remove(frame);
        }
        mixed.list.make_newest(frame);
    }

    /// The oldest idle clean page or, if there is none, the oldest dirty one.
    pub(super) fn victim<'f>(&self, frames: &'f Frames) -> Option<Claim<'f>> {
        let mut mixed = unpoisoned(self.mixed.lock());
        let Some(claim) = self.advance(&mut mixed, frames, |frame| frames.try_claim(frame)) else {
            let claim = unpoisoned(self.dirty.lock()).take_oldest_idle(frames)?;
            mixed.behind_pointer[claim.id.index()] = false;
            return Some(claim);
        };
        mixed.list.remove(claim.id);
        // On to the next clean page at once, so that the writer can start on those in between.
        self.advance(&mut mixed, frames, Some);
        Some(claim)
    }

    /// Moves the pointer to the first clean page that `accept` takes, leaving dirty ones behind it.
    fn advance<T>(
        &self,
        mixed: &mut Mixed,
        frames: &Frames,
        accept: impl Fn(FrameId) -> Option<T>,
    ) -> Option<T> {
        let mut dirty = None;
        let mut next = mixed.list.oldest();
        while let Some(frame) = next {
            next = mixed.list.newer_than(frame);
            if frames.get(frame).is_dirty() {
                mixed.list.remove(frame);
                mixed.behind_pointer[frame.index()] = true;
                dirty.get_or_insert_with(|| unpoisoned(self.dirty.lock())).make_newest(frame);
            } else if let Some(found) = accept(frame) {
                return Some(found);
            }
        }
        None
    }

    /// Takes the dirty region's lock alone.
    pub(super) fn claim_dirty_run<'f>(&self, frames: &'f Frames, most: usize) -> Vec<Claim<'f>> {
        let dirty = unpoisoned(self.dirty.lock());
        dirty.oldest_first().take(most).filter_map(|frame| frames.try_claim(frame)).collect()
    }

    /// Makes the pages of a written batch the next victims, unless they were used meanwhile.
    pub(super) fn move_pointer_back(&self, oldest_first: &[FrameId], frames: &Frames) {
        let mut mixed = unpoisoned(self.mixed.lock());
        let mut dirty = unpoisoned(self.dirty.lock());
        for &frame in oldest_first.iter().rev().filter(|&&frame| !frames.get(frame).is_dirty()) {
            if std::mem::take(&mut mixed.behind_pointer[frame.index()]) {
                dirty.remove(frame);
                mixed.list.make_oldest(frame);
            }
        }
    }
}
