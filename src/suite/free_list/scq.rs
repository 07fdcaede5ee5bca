//! The lfqueue crate's SCQ as a free list. It has no length of its own.

use lfqueue::AllocBoundedQueue;

use crate::free_list::counted::{Uncounted, counted_list};
use crate::sync::wait_until;
use crate::{FrameCount, FrameId};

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
