//! The design of `concurrent_queue` and `concurrent_bounded_queue` in Intel's Threading Building
//! Blocks: tickets deal operations out to eight small queues in turn.
//!
//! Departures from TBB: a push passes its turn on with a store instead of an atomic addition. Pages
//! have no validity mask, since copying a frame cannot fail. At its capacity the bounded queue
//! waits where `try_push` fails. Nothing sleeps, so no operation has sleepers to wake.

mod lane;

use self::lane::{LANES, Lane, PAGE_FRAMES};
use super::{FreeList, FreeListHandle, dispenser};
use crate::sync::CachePadded;
use crate::sync::atomic::{AtomicU64, Ordering};
use crate::{FrameCount, FrameId};

/// Tickets start a page short of the wrap in each lane, so that every test crosses it.
const FIRST_TICKET: u64 = 0u64.wrapping_sub(LANES * PAGE_FRAMES as u64);

/// An unbounded FIFO queue that spreads consecutive operations over eight queues of 32-frame pages.
///
/// Operations on one of the eight wait for each other in ticket order, so a preempted thread soon
/// holds up the rest.
#[doc = example!(MicroQueues)]
pub struct MicroQueues {
    /// The ticket of the next push.
    tail: CachePadded<AtomicU64>,
    /// The ticket of the next pop. It never passes `tail`.
    head: CachePadded<AtomicU64>,
    /// Packed, as in TBB, so neighbours share cache lines.
    lanes: CachePadded<[Lane; LANES as usize]>,
}

impl MicroQueues {
    /// A ticket's lane, and its turn there.
    #[inline]
    fn place(&self, ticket: u64) -> (&Lane, u64) {
        (&self.lanes[(ticket.wrapping_mul(3) % LANES) as usize], ticket - ticket % LANES)
    }

    /// Pushes with the caller's tickets.
    #[inline(always)]
    fn fill_from(&self, first: u64, frames: &[FrameId]) {
        for (offset, &frame) in (0..).zip(frames) {
            let (lane, turn) = self.place(first.wrapping_add(offset));
            lane.push(turn, frame);
        }
    }
}

impl FreeList for MicroQueues {
    type Handle<'a> = &'a Self;

    fn new(_: FrameCount) -> Self {
        Self {
            tail: AtomicU64::new(FIRST_TICKET).into(),
            head: AtomicU64::new(FIRST_TICKET).into(),
            lanes: std::array::from_fn(|_| Lane::new(FIRST_TICKET)).into(),
        }
    }

    #[inline]
    fn handle(&self) -> &Self {
        self
    }
}

impl FreeListHandle for &MicroQueues {
    #[inline]
    fn push(&mut self, frame: FrameId) {
        self.push_batch(&[frame]);
    }

    #[inline]
    fn pop(&mut self) -> Option<FrameId> {
        let (lane, turn) = self.place(dispenser::draw_pop(&self.tail, &self.head)?);
        Some(lane.pop(turn))
    }

    #[inline]
    fn approx_len(&self) -> usize {
        // Relaxed: a hint.
        let tail = self.tail.load(Ordering::Relaxed);
        dispenser::lead(tail, self.head.load(Ordering::Relaxed)).max(0) as usize
    }

    #[inline(always)]
    fn push_batch(&mut self, frames: &[FrameId]) {
        // Relaxed: it deals out tickets; the lanes publish the frames.
        self.fill_from(self.tail.fetch_add(frames.len() as u64, Ordering::Relaxed), frames);
    }
}

/// [`MicroQueues`] with a capacity: a push waits while the queue holds as many frames as the pool.
///
/// A push draws its ticket by compare-and-swap, as TBB's `try_push` does.
#[doc = example!(MicroQueuesBounded)]
pub struct MicroQueuesBounded {
    queue: MicroQueues,
    capacity: usize,
}

impl FreeList for MicroQueuesBounded {
    type Handle<'a> = &'a Self;

    fn new(frames: FrameCount) -> Self {
        Self { queue: MicroQueues::new(frames), capacity: frames.as_usize() }
    }

    #[inline]
    fn handle(&self) -> &Self {
        self
    }
}

impl FreeListHandle for &MicroQueuesBounded {
    #[inline]
    fn push(&mut self, frame: FrameId) {
        self.push_batch(&[frame]);
    }

    #[inline]
    fn pop(&mut self) -> Option<FrameId> {
        self.queue.handle().pop()
    }

    #[inline]
    fn approx_len(&self) -> usize {
        self.queue.handle().approx_len()
    }

    #[inline(always)]
    fn push_batch(&mut self, frames: &[FrameId]) {
        let MicroQueuesBounded { queue, capacity } = *self;
        let first = dispenser::draw_pushes(&queue.tail, &queue.head, frames.len(), *capacity);
        queue.fill_from(first, frames);
    }
}
