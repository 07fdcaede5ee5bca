//! SIEVE, by Zhang, Yang, Yue, Vigfusson and Rashmi.

use super::marks::Marks;
use super::queue::Queue;
use super::{Claim, Locked, PolicyHandle, locked, policy_by_reference};
use crate::FrameId;
use crate::page_table::PageId;

/// CLOCK whose survivors keep their places in a queue, while new pages join at its end. A hit sets
/// a bit, and a miss takes one mutex twice.
pub struct Sieve {
    visited: Marks<1>,
    order: Locked<Order>,
}

struct Order {
    queue: Queue,
    /// A frame of the queue. With `None`, the hand starts again from the oldest.
    hand: Option<FrameId>,
}

policy_by_reference!(Sieve, |frames| Self {
    visited: Marks::new(frames),
    order: locked(Order { queue: Queue::new(frames.get()), hand: None }),
});

impl PolicyHandle for &Sieve {
    #[inline]
    fn hit(&mut self, frame: FrameId) {
        self.visited.raise(frame);
    }

    fn admit(&mut self, frame: FrameId, _: PageId) {
        self.visited.set(frame, 0);
        self.order.lock().queue.push(frame);
    }

    fn forget(&mut self, frame: FrameId) {
        let Order { queue, hand } = &mut *self.order.lock();
        if *hand == Some(frame) {
            *hand = queue.newer_than(frame);
        }
        queue.remove(frame);
    }

    fn victim(&mut self, claim: Claim<'_>) -> Option<FrameId> {
        let Order { queue, hand } = &mut *self.order.lock();
        for _ in 0..2 * queue.len() {
            let frame = hand.or(queue.oldest())?;
            *hand = queue.newer_than(frame);
            if !self.visited.lower(frame) && claim(frame) {
                queue.remove(frame);
                return Some(frame);
            }
        }
        // Hits can keep the last idle frame's bit set.
        *hand = None;
        queue.take_oldest(claim)
    }
}
