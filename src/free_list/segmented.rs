//! The segmented queue of Afek, Korland and Yanovsky, "Quasi-Linearizability: Relaxed Consistency
//! for Improved Concurrency" (2010).
//!
//! Departures from libcds: epochs reclaim the segments, which are linked without a lock. Frames lie
//! in the cells themselves, and a probe starts at a random cell and goes round.

use std::cell::Cell;

use super::counted::{Uncounted, counted_list};
use super::linked::{Linked, Node, NodeRef};
use crate::sync::atomic::{AtomicU32, Ordering};
use crate::sync::epoch::{Guard, Participant};
use crate::{FrameCount, FrameId};

/// The thesis's segment size.
const CELLS: usize = if cfg!(framebench_loom) { 2 } else { 8 };

// A cell goes from `VACANT` to a frame to `TAKEN`, once. No pool reaches either number.
const VACANT: u32 = u32::MAX;
const TAKEN: u32 = u32::MAX - 1;

counted_list! {
    /// A lock-free queue of segments of 8 cells: FIFO between segments, random within one.
    #[doc = example!(Segmented)]
    pub struct Segmented(Queue), Handle;
}

/// A segment gets a successor only when it has no vacant cell.
struct Queue(Linked<Segment>);

type Segment = [AtomicU32; CELLS];

fn vacant_segment() -> Segment {
    std::array::from_fn(|_| AtomicU32::new(VACANT))
}

struct Local {
    participant: Participant,
    random: Cell<u32>,
}

impl Local {
    /// Every cell once, from a random one on.
    #[inline]
    fn probe<'s>(&self, segment: &'s Segment) -> impl Iterator<Item = &'s AtomicU32> + use<'s> {
        // Marsaglia's 69069 generator; only its high bits are used.
        self.random.update(|random| random.wrapping_mul(69069).wrapping_add(1));
        let start = (self.random.get() >> (32 - CELLS.ilog2())) as usize;
        (0..CELLS).map(move |step| &segment[(start + step) % CELLS])
    }
}

impl Uncounted for Queue {
    type Local = Local;

    fn new(_: FrameCount) -> Self {
        Self(Linked::new(vacant_segment()))
    }

    fn local(&self, scatter: u32) -> Local {
        Local { participant: self.0.register(), random: Cell::new(scatter) }
    }

    #[inline]
    fn push(&self, local: &mut Local, frame: FrameId) {
        let guard = &local.participant.pin();
        let fill = |cell: &AtomicU32| {
            // Release pairs with the Acquire in `pop`. Relaxed: a full cell is only passed over.
            cell.load(Ordering::Relaxed) == VACANT
                && cell
                    .compare_exchange(VACANT, frame.get(), Ordering::Release, Ordering::Relaxed)
                    .is_ok()
        };
        loop {
            let tail = self.0.tail(guard);
            if local.probe(&tail.item).any(fill) {
                return;
            }
            self.extend(tail, guard);
        }
    }

    #[inline]
    fn pop(&self, local: &mut Local) -> Option<FrameId> {
        let (list, guard) = (&self.0, &local.participant.pin());
        loop {
            let head = list.head(guard);
            let mut saw_vacant = false;
            for cell in local.probe(&head.item) {
                // Relaxed: only taking a frame synchronises.
                match cell.load(Ordering::Relaxed) {
                    VACANT => saw_vacant = true,
                    TAKEN => {}
                    frame => {
                        // Acquire pairs with the Release in `push`.
                        let (taken, lost) = (Ordering::Acquire, Ordering::Relaxed);
                        if cell.compare_exchange(frame, TAKEN, taken, lost).is_ok() {
                            return Some(FrameId::new(frame));
                        }
                    }
                }
            }
            if saw_vacant {
                return None;
            }
            let next = head.next.load(guard)?;
            list.help_tail_past(head, next, guard);
            if list.move_head(head, next) {
                // SAFETY: this thread alone moved the head off it, and the tail had left before.
                unsafe { guard.retire(head) };
            }
        }
    }
}

impl Queue {
    /// Moves the tail off a full segment, onto a new one if there is none yet.
    fn extend(&self, full: NodeRef<'_, Segment>, guard: &Guard) {
        if full.next.load(guard).is_none() {
            let fresh = Node::new(vacant_segment(), guard);
            if !full.next.swing(None, fresh) {
                // SAFETY: the segment lost the race to be linked, so no other thread has seen it.
                unsafe { guard.retire(fresh) };
            }
        }
        self.0.move_tail(full, full.next.load(guard).expect("one of the racers linked a segment"));
    }
}
