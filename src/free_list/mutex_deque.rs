//! The baseline: the standard library's deque behind its mutex.
//!
//! Poison is ignored: no panic can leave the deque half changed.

use std::collections::VecDeque;

use super::{FreeList, FreeListHandle};
use crate::sync::Locked;
use crate::{FrameCount, FrameId};

/// A `Mutex<VecDeque>`: strict FIFO, with one lock for everything.
#[doc = example!(StdMutexDeque)]
pub struct StdMutexDeque(Locked<VecDeque<FrameId>>);

impl FreeList for StdMutexDeque {
    type Handle<'a> = &'a Self;

    fn new(frames: FrameCount) -> Self {
        Self(Locked::new(VecDeque::with_capacity(frames.as_usize())))
    }

    #[inline]
    fn handle(&self) -> &Self {
        self
    }
}

impl FreeListHandle for &StdMutexDeque {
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

    #[inline]
    fn pop_batch(&mut self, out: &mut [FrameId]) -> usize {
        let mut deque = self.0.lock();
        out.iter_mut().map_while(|slot| deque.pop_front().map(|frame| *slot = frame)).count()
    }
}
