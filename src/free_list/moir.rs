//! The variant of Michael and Scott's queue in Doherty, Groves, Luchangco and Moir, "Formal
//! Verification of a Practical Lock-Free Queue Algorithm" (2004).
//!
//! `linked.rs` says how epochs make it depart from libcds.

use super::counted::{Uncounted, counted_list};
use super::linked::Linked;
use crate::sync::epoch::Participant;
use crate::{FrameCount, FrameId};

counted_list! {
    /// [`MichaelScott`](super::MichaelScott), but a pop reads the tail only after it has won its
    /// frame, and so only once.
    #[doc = example!(Moir)]
    pub struct Moir(Queue), Handle;
}

/// The head is a dummy, and for a moment may be one node ahead of the tail.
///
/// This queue cannot take a chain of nodes at once: the head could then get further ahead, and a
/// pop would retire a node that the tail has yet to reach.
struct Queue(Linked<FrameId>);

impl Uncounted for Queue {
    type Local = Participant;

    fn new(_: FrameCount) -> Self {
        Self(Linked::new(FrameId::default()))
    }

    fn local(&self, _: u32) -> Participant {
        self.0.register()
    }

    #[inline]
    fn push(&self, participant: &mut Participant, frame: FrameId) {
        self.0.append(&[frame], &participant.pin());
    }

    #[inline]
    fn pop(&self, participant: &mut Participant) -> Option<FrameId> {
        let (list, guard) = (&self.0, &participant.pin());
        let (dummy, first) = loop {
            let head = list.head(guard);
            let first = head.next.load(guard)?;
            if list.move_head(head, first) {
                break (head, first);
            }
        };
        // The tail is not before `dummy`: the push of `first` saw it there.
        list.help_tail_past(dummy, first, guard);
        // SAFETY: this thread alone moved the head off it, and now the tail has left it too.
        unsafe { guard.retire(dummy) };
        Some(first.item)
    }
}
