//! The standard library's deque behind parking_lot's mutex: call for call
//! [`StdMutexDeque`](crate::free_list::StdMutexDeque), so that only the locks differ.

use std::collections::VecDeque;

use parking_lot::Mutex;

use crate::free_list::{FreeList, FreeListHandle};
use crate::{FrameCount, FrameId};

pub(super) struct ParkingLotDeque(Mutex<VecDeque<FrameId>>);

impl FreeList for ParkingLotDeque {
    type Handle<'a> = &'a Self;

    fn new(frames: FrameCount) -> Self {
        Self(Mutex::new(VecDeque::with_capacity(frames.as_usize())))
    }

    #[inline]
    fn handle(&self) -> &Self {
        self
    }
}

impl FreeListHandle for &ParkingLotDeque {
    #[inline]
    fn push(&mut self, frame: FrameId) {
        self.0.lock().push_back(frame);
    }

    #[inline]
    fn pop(&mut self) -> Option<FrameId> {
        self.0.lock().pop_front()
    }

    #[inline]
    fn approx_len(&self) -> usize {
        self.0.lock().len()
    }

    #[inline]
    fn push_batch(&mut self, frames: &[FrameId]) {
        self.0.lock().extend(frames);
    }
}
