//! The ticket-dispenser queue of Folly's `MPMCQueue` and Erik Rigtorp's `MPMCQueue`.

use super::ring::{Ring, Turn};
use super::{FreeList, FreeListHandle};
use crate::sync::atomic::Ordering;
use crate::sync::wait_until;
use crate::{FrameCount, FrameId};

/// As in Folly, consecutive tickets get slots on different cache lines: here 136 bytes apart.
const STRIDE: u64 = 17;

/// A bounded FIFO ring in which a push draws a ticket with one fetch-and-add, which cannot fail,
/// and waits for its turn at that ticket's slot.
///
/// A pop must be able to give up, so it draws its ticket only once the slot is full. While a push
/// is preempted, pops miss the frames behind its slot.
#[doc = example!(Ticket)]
pub struct Ticket(Ring<STRIDE>);

impl FreeList for Ticket {
    type Handle<'a> = &'a Self;

    fn new(frames: FrameCount) -> Self {
        Self(Ring::new(frames))
    }

    #[inline]
    fn handle(&self) -> &Self {
        self
    }
}

impl FreeListHandle for &Ticket {
    #[inline]
    fn push(&mut self, frame: FrameId) {
        // Relaxed: see `Ring::tail`.
        let ticket = self.0.tail.fetch_add(1, Ordering::Relaxed);
        let slot = self.0.slot(ticket);
        wait_until(move || slot.read(Turn::push(ticket)).0 == 0);
        slot.fill(ticket, frame);
    }

    #[inline]
    fn pop(&mut self) -> Option<FrameId> {
        self.0.pop()
    }

    #[inline]
    fn approx_len(&self) -> usize {
        self.0.len()
    }
}
