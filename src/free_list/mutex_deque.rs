//! The baseline: the standard library's deque behind its mutex.

use std::collections::VecDeque;
use std::ops::DerefMut;
use std::sync::PoisonError;

use super::{FreeList, FreeListHandle};
use crate::sync::Mutex;
use crate::{FrameCount, FrameId};

/// A `Mutex<VecDeque>`: strict FIFO, with one lock for everything.
#[doc = example!(StdMutexDeque)]
pub struct StdMutexDeque(Mutex<VecDeque<FrameId>>);

impl StdMutexDeque {
    #[inline]
    fn lock(&self) -> impl DerefMut<Target = VecDeque<FrameId>> {
        // A panic cannot leave the deque half changed.
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl FreeList for StdMutexDeque {
    type Handle<'a> = &'a Self;

    fn new(frames: FrameCount) -> Self {
        Self(Mutex::new(VecDeque::with_capacity(frames.as_usize())))
    }

    #[inline]
    fn handle(&self) -> &Self {
        self
    }
}

impl FreeListHandle for &StdMutexDeque {
    #[inline]
    fn push(&mut self, frame: FrameId) {
        self.lock().push_back(frame);
    }

    #[inline]
    fn pop(&mut self) -> Option<FrameId> {
        self.lock().pop_front()
    }

    #[inline]
    fn approx_len(&self) -> usize {
        self.lock().len()
    }

    #[inline]
    fn push_batch(&mut self, frames: &[FrameId]) {
        self.lock().extend(frames);
    }

    #[inline]
    fn pop_batch(&mut self, out: &mut [FrameId]) -> usize {
        let mut deque = self.lock();
        out.iter_mut().map_while(|slot| deque.pop_front().map(|frame| *slot = frame)).count()
    }
}
