//! Exact LRU: one list under one lock, which every request takes.

use super::recency::Recency;
use crate::pool::frame::{Claim, Frames};
use crate::pool::locks::{Mutex, unpoisoned};
use crate::{FrameCount, FrameId};

/// A hit that races with an eviction can leave a vacant frame in the list. It cannot be claimed,
/// and its next load moves it.
pub(in crate::pool) struct Lru(Mutex<Recency>);

impl Lru {
    pub(super) fn new(frames: FrameCount) -> Self {
        Self(Mutex::new(Recency::empty(frames)))
    }

    pub(super) fn touch(&self, frame: FrameId) {
        unpoisoned(self.0.lock()).make_newest(frame);
    }

    /// Dirty or not.
    pub(super) fn victim<'f>(&self, frames: &'f Frames) -> Option<Claim<'f>> {
        unpoisoned(self.0.lock()).take_oldest_idle(frames)
    }

    /// The dirty pages among the `depth` oldest, which keep their places.
    pub(super) fn claim_dirty_tail<'f>(&self, frames: &'f Frames, depth: usize) -> Vec<Claim<'f>> {
        let list = unpoisoned(self.0.lock());
        let dirty = list.oldest_first().take(depth).filter(|&frame| frames.get(frame).is_dirty());
        dirty.filter_map(|frame| frames.try_claim(frame)).collect()
    }
}
