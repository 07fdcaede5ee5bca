//! The two-lock queue of Michael and Scott, "Simple, Fast, and Practical Non-Blocking and Blocking
//! Concurrent Queue Algorithms" (1996).

use std::ptr::{self, NonNull};

use super::counted::{Uncounted, counted_list};
use crate::sync::atomic::{AtomicPtr, Ordering};
use crate::sync::{CachePadded, SpinLock};
use crate::{FrameCount, FrameId};

counted_list! {
    /// A linked FIFO queue with one spin lock for pushes and another for pops.
    ///
    /// As in libcds, a thread that finds a lock taken spins for long before it yields its core.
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

    /// # Safety
    /// The caller must be the thread that moved the head off `node`.
    #[inline]
    unsafe fn free(node: NonNull<Self>) {
        // SAFETY: the node comes from a box; the head has left it, and so has the push of its
        // successor.
        drop(unsafe { Box::from_raw(node.as_ptr()) });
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
        self.push_batch(&mut (), &[frame]);
    }

    #[inline(always)]
    fn push_batch(&self, (): &mut (), frames: &[FrameId]) {
        let mut nodes = frames.iter().map(|&frame| Node::allocate(frame));
        let Some(first) = nodes.next() else { return };
        let newest = nodes.fold(first, |older, node| {
            // SAFETY: no other thread has seen it. Relaxed: the Release below publishes it.
            unsafe { older.as_ref() }.next.store(node.as_ptr(), Ordering::Relaxed);
            node
        });
        self.tail.with_patience(|End(last)| {
            // SAFETY: the last node has no successor, so it has not been freed.
            let link = unsafe { &(*last.as_ptr()).next };
            // Release pairs with the Acquire in `advance`.
            link.store(first.as_ptr(), Ordering::Release);
            *last = newest;
        });
    }

    #[inline]
    fn pop(&self, (): &mut ()) -> Option<FrameId> {
        let (spent, frame) = self.head.with_patience(|head| Some((head.0, advance(head)?)))?;
        // SAFETY: this thread has moved the head off it.
        unsafe { Node::free(spent) };
        Some(frame)
    }

    #[inline]
    fn pop_batch(&self, (): &mut (), out: &mut [FrameId]) -> usize {
        let (mut spent, taken) = self.head.with_patience(|head| {
            (head.0, out.iter_mut().map_while(|slot| advance(head).map(|it| *slot = it)).count())
        });
        for _ in 0..taken {
            // SAFETY: this thread has moved the head off that many nodes, and so has read each
            // one's link before. That is why this load can be Relaxed, and is not null.
            unsafe {
                let next = NonNull::new_unchecked(spent.as_ref().next.load(Ordering::Relaxed));
                Node::free(std::mem::replace(&mut spent, next));
            }
        }
        taken
    }
}

/// Makes the first node with a frame the dummy, and gives that frame.
#[inline]
fn advance(End(dummy): &mut End) -> Option<FrameId> {
    // SAFETY: a node is not freed while it is the head.
    let link = unsafe { &dummy.as_ref().next };
    // Acquire pairs with the Release in `push_batch`.
    *dummy = NonNull::new(link.load(Ordering::Acquire))?;
    // SAFETY: as above.
    Some(unsafe { dummy.as_ref() }.frame)
}

impl Drop for Queue {
    fn drop(&mut self) {
        while self.pop(&mut ()).is_some() {}
        // SAFETY: the dummy comes from a box and is the only node left.
        self.head.with(|End(dummy)| drop(unsafe { Box::from_raw(dummy.as_ptr()) }));
    }
}
