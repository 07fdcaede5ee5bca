//! A FIFO of the pages that were evicted last. Only `new` allocates.

use std::hash::BuildHasher;

use super::queue::Queue;
use crate::page_table::{BuildPageHasher, PageId};
use crate::{FrameCount, FrameId};

/// The place of a ghost, which a [`Queue`] orders as it would a frame.
type Slot = FrameId;
/// Ends a chain.
const END: Slot = Slot::new(u32::MAX);

pub(super) struct Ghosts {
    /// The page that was last admitted to each frame, until that page becomes a ghost.
    pages: Box<[Option<PageId>]>,
    /// A hash table whose chains run through `slots`. It has a power of two of them.
    chains: Box<[Slot]>,
    /// Each ghost, with the next in its chain. Every frame can add one beyond `capacity`.
    slots: Box<[(PageId, Slot)]>,
    unused: Vec<Slot>,
    order: Queue,
    capacity: usize,
}

impl Ghosts {
    pub(super) fn new(frames: FrameCount, capacity: usize) -> Self {
        let slots = capacity + frames.as_usize();
        Self {
            pages: vec![None; frames.as_usize()].into(),
            chains: vec![END; slots.next_power_of_two()].into(),
            slots: vec![(PageId::default(), END); slots].into(),
            unused: (0..slots as u32).rev().map(Slot::new).collect(),
            order: Queue::new(slots as u32),
            capacity,
        }
    }

    /// Remembers the page that leaves this frame.
    pub(super) fn evict(&mut self, frame: FrameId) {
        let Some(page) = self.pages[frame.index()].take() else { return };
        self.remove(page);
        let Some(slot) = self.unused.pop() else { return };
        let next = std::mem::replace(&mut self.chains[self.chain_of(page)], slot);
        self.slots[slot.index()] = (page, next);
        self.order.push(slot);
    }

    /// Says whether the frame's page had become a ghost, which it no longer is.
    pub(super) fn undo_evict(&mut self, frame: FrameId, page: PageId) -> bool {
        self.remove(page);
        self.pages[frame.index()].replace(page).is_none()
    }

    /// Notes the frame's new page, and says whether that was a ghost.
    ///
    /// Surplus ghosts are dropped only now, so that a page's own miss cannot push it out.
    pub(super) fn admit(&mut self, frame: FrameId, page: PageId) -> bool {
        self.pages[frame.index()] = Some(page);
        let returns = self.remove(page);
        while self.order.len() > self.capacity
            && let Some(oldest) = self.order.oldest()
        {
            self.remove(self.slots[oldest.index()].0);
        }
        returns
    }

    /// Says whether the page was a ghost.
    fn remove(&mut self, page: PageId) -> bool {
        let chain = self.chain_of(page);
        let (mut before, mut slot) = (END, self.chains[chain]);
        while let Some(&(ghost, next)) = self.slots.get(slot.index()) {
            if ghost == page {
                let link = self.slots.get_mut(before.index()).map(|(_, link)| link);
                *link.unwrap_or(&mut self.chains[chain]) = next;
                self.unused.push(slot);
                return self.order.remove(slot);
            }
            (before, slot) = (slot, next);
        }
        false
    }

    fn chain_of(&self, page: PageId) -> usize {
        BuildPageHasher::new().hash_one(page) as usize & (self.chains.len() - 1)
    }
}
