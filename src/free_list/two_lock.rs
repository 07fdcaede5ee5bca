//! The two-lock queue of Michael and Scott, "Simple, Fast, and Practical Non-Blocking and Blocking
//! Concurrent Queue Algorithms" (1996).

use std::ptr::{self, NonNull};

use super::counted::{Uncounted, counted_list};
use crate::sync::atomic::{AtomicPtr, Ordering};
use crate::sync::{CachePadded, SpinLock};
use crate::{FrameCount, FrameId};

counted_list! {
    /// A linked FIFO queue with one spin lock for pushes and another for pops.
    #[doc = example!(TwoLock)]
    pub struct TwoLock(Queue), Handle;
}

/// The head is a dummy, so the two locks meet only in the `next` of an empty queue's one node.
/// A node is freed only once it has a successor, which is the last that a push does with it.
struct Queue {
    head: CachePadded<SpinLock<End>>,
    tail: CachePadded<SpinLock<End>>,
}

struct End(NonNull<Node>);

// SAFETY: a node is plain data that belongs to the queue, not to a thread.
unsafe impl Send for End {}

struct Node {
    next: AtomicPtr<Node>,
    frame: FrameId,
}

impl Node {
    #[inline]
    fn allocate(frame: FrameId) -> NonNull<Self> {
        Box::leak(Box::new(Self { next: AtomicPtr::new(ptr::null_mut()), frame })).into()
    }
}

impl Uncounted for Queue {
    type Local = ();

    fn new(_: FrameCount) -> Self {
        let dummy = Node::allocate(FrameId::default());
        Self { head: SpinLock::new(End(dummy)).into(), tail: SpinLock::new(End(dummy)).into() }
    }

    fn local(&self, _: u32) {}

    #[inline]
    fn push(&self, (): &mut (), frame: FrameId) {
        let node = Node::allocate(frame);
        self.tail.with(|End(last)| {
            // SAFETY: the last node has no successor, so it has not been freed.
            let link = unsafe { &(*last.as_ptr()).next };
            // Release pairs with the Acquire in `pop`.
            link.store(node.as_ptr(), Ordering::Release);
            *last = node;
        });
    }

    #[inline]
    fn pop(&self, (): &mut ()) -> Option<FrameId> {
        let (old_dummy, frame) = self.head.with(|End(dummy)| {
            // SAFETY: a node is not freed while it is the head, which this lock guards.
            let link = unsafe { &dummy.as_ref().next };
            // Acquire pairs with the Release in `push`.
            let first = NonNull::new(link.load(Ordering::Acquire))?;
            // SAFETY: nor is it freed before it has been the head.
            Some((std::mem::replace(dummy, first), unsafe { first.as_ref() }.frame))
        })?;
        // SAFETY: it comes from a box; the head has left it, and so has the push of its successor.
        drop(unsafe { Box::from_raw(old_dummy.as_ptr()) });
        Some(frame)
    }
}

impl Drop for Queue {
    fn drop(&mut self) {
        while self.pop(&mut ()).is_some() {}
        // SAFETY: the dummy comes from a box and is the only node left.
        self.head.with(|End(dummy)| drop(unsafe { Box::from_raw(dummy.as_ptr()) }));
    }
}
