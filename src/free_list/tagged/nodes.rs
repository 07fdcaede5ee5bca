//! Where the tagged queues keep their nodes. None is freed before the queue is.

use std::ptr;

use super::link::{Link, NodeId};
use crate::FrameCount;
use crate::sync::atomic::{AtomicPtr, AtomicU32, Ordering};

pub(super) struct Node {
    pub next: Link,
    pub frame: AtomicU32,
    /// The node below on the stack of spares, or 0. Apart from `next`, whose tag must survive.
    pub next_spare: AtomicU32,
}

fn unlinked_nodes(count: usize) -> Box<[Node]> {
    let zero = || AtomicU32::new(0);
    (0..count).map(|_| Node { next: Link::new(None), frame: zero(), next_spare: zero() }).collect()
}

pub(super) trait Nodes: Send + Sync + Sized {
    /// The nodes, and how many there are at first: at least one. They are numbered from 1.
    fn new(frames: FrameCount) -> (Self, u32);
    fn get(&self, id: NodeId) -> &Node;
    /// A node that has never been used, for when no spare is left.
    fn grow(&self) -> NodeId;
}

/// A node for each frame and one for the dummy. That is enough, because a pop puts its node back
/// before its frame can be pushed again.
pub(super) struct Fixed(Box<[Node]>);

impl Nodes for Fixed {
    fn new(frames: FrameCount) -> (Self, u32) {
        (Self(unlinked_nodes(frames.as_usize() + 1)), frames.get() + 1)
    }

    #[inline]
    fn get(&self, id: NodeId) -> &Node {
        &self.0[id.get() as usize - 1]
    }

    #[cold]
    fn grow(&self) -> NodeId {
        panic!("more frames were pushed than the pool has");
    }
}

pub(super) struct Growing {
    /// Chunk `k` is null, or for good a boxed slice of the 2^k nodes from number 2^k on.
    chunks: [AtomicPtr<Node>; u32::BITS as usize],
    next_id: AtomicU32,
}

impl Growing {
    /// # Safety
    /// `first` must be the start of a leaked chunk `k` that nothing uses any more.
    unsafe fn free_chunk(first: *mut Node, k: usize) {
        // SAFETY: by the caller's promise this is the slice that `grow` leaked.
        drop(unsafe { Box::from_raw(ptr::slice_from_raw_parts_mut(first, 1 << k)) });
    }
}

impl Nodes for Growing {
    fn new(_: FrameCount) -> (Self, u32) {
        let chunks = std::array::from_fn(|_| AtomicPtr::new(ptr::null_mut()));
        let nodes = Self { chunks, next_id: AtomicU32::new(1) };
        let made = nodes.grow().get();
        (nodes, made)
    }

    #[inline]
    fn get(&self, id: NodeId) -> &Node {
        let k = id.ilog2();
        // Acquire pairs with the Release in `grow`.
        let first = self.chunks[k as usize].load(Ordering::Acquire);
        assert!(!first.is_null());
        // SAFETY: the chunk has 2^k nodes and lives as long as `self`; the offset is below 2^k.
        unsafe { &*first.add((id.get() ^ (1 << k)) as usize) }
    }

    #[cold]
    fn grow(&self) -> NodeId {
        // Relaxed: it only deals out numbers.
        let id = NodeId::new(self.next_id.fetch_add(1, Ordering::Relaxed));
        let id = id.expect("a queue holds fewer than 2^32 frames");
        let k = id.ilog2() as usize;
        let chunk = &self.chunks[k];
        // Release pairs with the Acquire in `get`. Relaxed: only `get` follows the pointer.
        let (won, unused) = (Ordering::Release, Ordering::Relaxed);
        if chunk.load(unused).is_null() {
            let first = Box::into_raw(unlinked_nodes(1 << k)).cast::<Node>();
            if chunk.compare_exchange(ptr::null_mut(), first, won, unused).is_err() {
                // SAFETY: the chunk lost the race, so no other thread has seen it.
                unsafe { Self::free_chunk(first, k) };
            }
        }
        id
    }
}

impl Drop for Growing {
    fn drop(&mut self) {
        // Relaxed: `&mut self` rules out other threads.
        for (k, first) in self.chunks.iter().map(|it| it.load(Ordering::Relaxed)).enumerate() {
            if !first.is_null() {
                // SAFETY: every reference to a node borrowed from `self`.
                unsafe { Self::free_chunk(first, k) };
            }
        }
    }
}
