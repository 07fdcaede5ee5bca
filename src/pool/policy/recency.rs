//! A doubly linked list of frames, from the least recently used to the most.

use crate::pool::frame::{Claim, Frames};
use crate::{FrameCount, FrameId};

#[derive(Clone, Copy)]
struct Links {
    older: u32,
    newer: u32,
}

/// A ring through one extra node, which stands for both ends. A frame that is not in the list
/// links to itself.
pub(super) struct Recency(Box<[Links]>);

impl Recency {
    pub(super) fn empty(frames: FrameCount) -> Self {
        Self((0..=frames.get()).map(|node| Links { older: node, newer: node }).collect())
    }

    fn ends(&self) -> u32 {
        self.0.len() as u32 - 1
    }

    fn after(&self, node: u32) -> Option<FrameId> {
        let newer = self.0[node as usize].newer;
        (newer != self.ends()).then_some(FrameId::new(newer))
    }

    pub(super) fn oldest(&self) -> Option<FrameId> {
        self.after(self.ends())
    }

    /// The next in age after a frame of the list.
    pub(super) fn newer_than(&self, frame: FrameId) -> Option<FrameId> {
        self.after(frame.get())
    }

    pub(super) fn oldest_first(&self) -> impl Iterator<Item = FrameId> {
        std::iter::successors(self.oldest(), |&frame| self.newer_than(frame))
    }

    /// Does nothing to a frame that is not in the list.
    #[inline]
    pub(super) fn remove(&mut self, frame: FrameId) {
        let Links { older, newer } = self.0[frame.index()];
        self.0[older as usize].newer = newer;
        self.0[newer as usize].older = older;
        self.0[frame.index()] = Links { older: frame.get(), newer: frame.get() };
    }

    #[inline]
    pub(super) fn make_newest(&mut self, frame: FrameId) {
        self.remove(frame);
        self.insert_after(self.0[self.ends() as usize].older, frame);
    }

    pub(super) fn make_oldest(&mut self, frame: FrameId) {
        self.remove(frame);
        self.insert_after(self.ends(), frame);
    }

    #[inline]
    fn insert_after(&mut self, older: u32, frame: FrameId) {
        let newer = std::mem::replace(&mut self.0[older as usize].newer, frame.get());
        self.0[newer as usize].older = frame.get();
        self.0[frame.index()] = Links { older, newer };
    }

    /// Claims the oldest idle frame and takes it out of the list.
    pub(super) fn take_oldest_idle<'f>(&mut self, frames: &'f Frames) -> Option<Claim<'f>> {
        let claim = self.oldest_first().find_map(|frame| frames.try_claim(frame))?;
        self.remove(claim.id);
        Some(claim)
    }
}
