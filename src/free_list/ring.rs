//! The ring of one-frame slots behind [`Vyukov`](super::Vyukov), [`Ticket`](super::Ticket) and
//! [`TicketCas`](super::TicketCas).

use crate::sync::atomic::{AtomicU64, Ordering};
use crate::sync::{CachePadded, wait_until};
use crate::{FrameCount, FrameId};

/// Tickets start just short of the wrap, so that every list, and so every test, crosses it.
const FIRST_TICKET: u64 = 0u64.wrapping_sub(2);

/// Ticket `t` belongs to slot `t * STRIDE` modulo the slots. `STRIDE` is odd, so a lap visits each.
pub(super) struct Ring<const STRIDE: u64> {
    /// The ticket of the next push. Relaxed everywhere: it deals out slots and publishes nothing.
    pub tail: CachePadded<AtomicU64>,
    /// The ticket of the next pop. It publishes no frame either.
    pub head: CachePadded<AtomicU64>,
    /// A power of two of them, so that the order of slots survives the wrap of the tickets.
    slots: Box<[Slot]>,
}

impl<const STRIDE: u64> Ring<STRIDE> {
    pub fn new(frames: FrameCount) -> Self {
        let slots = frames.as_usize().next_power_of_two();
        let ring = Self {
            tail: CachePadded::new(AtomicU64::new(FIRST_TICKET)),
            head: CachePadded::new(AtomicU64::new(FIRST_TICKET)),
            slots: (0..slots).map(|_| Slot(AtomicU64::new(0))).collect(),
        };
        for ticket in (0..slots as u64).map(|lap| FIRST_TICKET.wrapping_add(lap)) {
            ring.slot(ticket).vacate(ticket);
        }
        ring
    }

    #[inline]
    pub fn slot(&self, ticket: u64) -> &Slot {
        let index = ticket.wrapping_mul(STRIDE) as usize & (self.slots.len() - 1);
        // SAFETY: there is at least one slot, so masking with their number less one stays inside.
        unsafe { self.slots.get_unchecked(index) }
    }

    /// Draws a ticket for each frame by one fetch-and-add, and fills their slots.
    #[inline(always)]
    pub fn push(&self, frames: &[FrameId]) {
        // Relaxed: see `tail`.
        self.fill_from(self.tail.fetch_add(frames.len() as u64, Ordering::Relaxed), frames);
    }

    /// Fills the slots of the caller's tickets, each once the pop of the lap before has left it.
    #[inline(always)]
    pub fn fill_from(&self, first: u64, frames: &[FrameId]) {
        for (offset, &frame) in (0..).zip(frames) {
            let ticket = first.wrapping_add(offset);
            let slot = self.slot(ticket);
            wait_until(move || slot.read(Turn::push(ticket)).0 == 0);
            slot.fill(ticket, frame);
        }
    }

    /// Takes the frame of the caller's ticket, once its push has filled the slot.
    #[inline]
    pub fn take(&self, ticket: u64) -> FrameId {
        let slot = self.slot(ticket);
        wait_until(move || slot.read(Turn::pop(ticket)).0 == 0);
        let (_, frame) = slot.read(Turn::pop(ticket));
        slot.vacate(ticket.wrapping_add(self.slots.len() as u64));
        frame
    }

    /// Takes the oldest frame, unless its push has yet to fill the slot.
    #[inline]
    pub fn pop(&self) -> Option<FrameId> {
        let mut ticket = self.head.load(Ordering::Relaxed);
        loop {
            let slot = self.slot(ticket);
            let (lead, frame) = slot.read(Turn::pop(ticket));
            if lead == 0 {
                match claim(&self.head, ticket) {
                    Ok(()) => {
                        slot.vacate(ticket.wrapping_add(self.slots.len() as u64));
                        return Some(frame);
                    }
                    Err(current) => ticket = current,
                }
            } else if lead < 0 {
                return None;
            } else {
                ticket = self.head.load(Ordering::Relaxed);
            }
        }
    }

    #[inline]
    pub fn capacity(&self) -> usize {
        self.slots.len()
    }

    #[inline]
    pub fn len(&self) -> usize {
        let head = self.head.load(Ordering::Relaxed);
        (self.tail.load(Ordering::Relaxed).wrapping_sub(head) as i64).max(0) as usize
    }
}

/// Takes `ticket` from a dispenser, or says which ticket is next there instead.
#[inline]
pub(super) fn claim(dispenser: &AtomicU64, ticket: u64) -> Result<(), u64> {
    let next = ticket.wrapping_add(1);
    // Relaxed: the slot's turn does the publishing.
    dispenser.compare_exchange_weak(ticket, next, Ordering::Relaxed, Ordering::Relaxed).map(drop)
}

/// The operation that a slot waits for.
///
/// A turn keeps only a ticket's low bits. A stale ticket can match it by chance, but then fails to
/// [`claim`], which compares all 64.
#[derive(Clone, Copy)]
pub(super) struct Turn(u32);

impl Turn {
    #[inline]
    pub fn push(ticket: u64) -> Self {
        Self((ticket as u32) << 1)
    }

    #[inline]
    fn pop(ticket: u64) -> Self {
        Self((ticket as u32) << 1 | 1)
    }
}

/// A [`Turn`] in the low half and a frame in the high half.
pub(super) struct Slot(AtomicU64);

impl Slot {
    /// How far the slot is past `turn` (negative: not there yet), and the frame in it.
    #[inline]
    pub fn read(&self, turn: Turn) -> (i32, FrameId) {
        // Acquire pairs with the Release in `fill` and in `vacate`.
        let word = self.0.load(Ordering::Acquire);
        ((word as u32).wrapping_sub(turn.0) as i32, FrameId::new((word >> 32) as u32))
    }

    #[inline]
    pub fn fill(&self, ticket: u64, frame: FrameId) {
        let word = u64::from(frame.get()) << 32 | u64::from(Turn::pop(ticket).0);
        // Release pairs with the Acquire in `read`, and hands over the frame's contents.
        self.0.store(word, Ordering::Release);
    }

    #[inline]
    fn vacate(&self, next_ticket: u64) {
        // Release pairs with the Acquire in `read`: who sees this turn sees its ticket claimed.
        self.0.store(Turn::push(next_ticket).0.into(), Ordering::Release);
    }
}
