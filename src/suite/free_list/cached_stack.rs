//! The simplest list that batches: a vector in each handle, in front of one behind a mutex.
//!
//! This list breaks the contract of a free list, since no pop finds what another handle holds. So it is a
//! rival and not part of the library.

use std::sync::atomic::{AtomicUsize, Ordering};

use crossbeam_utils::CachePadded;
use parking_lot::Mutex;

use crate::free_list::{FreeList, FreeListHandle};
use crate::{FrameCount, FrameId};

/// The most frames that one handle holds, and so strands.
pub(super) fn batch(frames: FrameCount) -> usize {
    (frames.as_usize() / 256).clamp(1, 256)
}

pub(super) struct CachedStack {
    stack: CachePadded<Mutex<Vec<FrameId>>>,
    /// Written under the lock. Relaxed: only a hint.
    len: CachePadded<AtomicUsize>,
    batch: usize,
}

pub(super) struct Cached<'a> {
    list: &'a CachedStack,
    own: Vec<FrameId>,
}

impl FreeList for CachedStack {
    type Handle<'a> = Cached<'a>;

    fn new(frames: FrameCount) -> Self {
        let stack = Mutex::new(Vec::with_capacity(frames.as_usize())).into();
        Self { stack, len: CachePadded::default(), batch: batch(frames) }
    }

    fn handle(&self) -> Cached<'_> {
        Cached { list: self, own: Vec::with_capacity(self.batch) }
    }
}

impl Cached<'_> {
    #[cold]
    fn spill(&mut self) {
        let mut stack = self.list.stack.lock();
        stack.append(&mut self.own);
        self.list.len.store(stack.len(), Ordering::Relaxed);
    }

    #[cold]
    fn refill(&mut self) -> Option<FrameId> {
        if self.approx_len() > 0 {
            let mut stack = self.list.stack.lock();
            let kept = stack.len().saturating_sub(self.list.batch);
            self.own.extend_from_slice(&stack[kept..]);
            stack.truncate(kept);
            self.list.len.store(kept, Ordering::Relaxed);
        }
        self.own.pop()
    }
}

impl FreeListHandle for Cached<'_> {
    #[inline]
    fn push(&mut self, frame: FrameId) {
        if self.own.len() == self.own.capacity() {
            self.spill();
        }
        self.own.push(frame);
    }

    #[inline]
    fn pop(&mut self) -> Option<FrameId> {
        self.own.pop().or_else(|| self.refill())
    }

    #[inline]
    fn approx_len(&self) -> usize {
        self.list.len.load(Ordering::Relaxed) + self.own.len()
    }

    /// What the handle has no room for goes to the shared vector under one lock.
    #[inline]
    fn push_batch(&mut self, frames: &[FrameId]) {
        let room = self.own.capacity() - self.own.len();
        let (shared, own) = frames.split_at(frames.len().saturating_sub(room));
        self.own.extend_from_slice(own);
        if !shared.is_empty() {
            let mut stack = self.list.stack.lock();
            stack.extend_from_slice(shared);
            self.list.len.store(stack.len(), Ordering::Relaxed);
        }
    }
}

impl Drop for Cached<'_> {
    fn drop(&mut self) {
        self.spill();
    }
}
