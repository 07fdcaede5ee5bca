//! The lfqueue crate's SCQ as a free list. It has no length of its own.

use lfqueue::AllocBoundedQueue;

use super::Subject;
use crate::free_list::FreeList;
use crate::free_list::counted::{Uncounted, counted_list};
use crate::sync::{CachePadded, wait_until};
use crate::{FrameCount, FrameId};

/// SCQ needs a slot for each thread as well as for each frame. Every pop that finds nothing uses up
/// one of about three tries a slot, and with none left the queue looks empty until the next push.
pub(super) const SUBJECT: Subject = Subject {
    make: |frames, threads| {
        let slots = FrameCount::new(threads as u64).map_or(frames, |threads| frames.max(threads));
        Box::new(CachePadded::new(Scq::new(slots)))
    },
    shares_frames: true,
};

counted_list! {
    pub(super) struct Scq(AllocBoundedQueue<FrameId>), Handle;
}

impl Uncounted for AllocBoundedQueue<FrameId> {
    type Local = ();

    fn new(frames: FrameCount) -> Self {
        Self::new(frames.as_usize().next_power_of_two())
    }

    fn local(&self, _: u32) {}

    #[inline]
    fn push(&self, (): &mut (), frame: FrameId) {
        wait_until(move || self.enqueue(frame).is_ok());
    }

    #[inline]
    fn pop(&self, (): &mut ()) -> Option<FrameId> {
        self.dequeue()
    }
}
