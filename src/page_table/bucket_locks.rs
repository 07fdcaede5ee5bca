//! A chained hash table with a lock for each bucket, as MIT's lab on locks for xv6 suggests. xv6's
//! own buffer cache has one lock.

use std::fmt;

use super::hash::{hash, scale};
use super::{PageId, PageTable, PageTableHandle};
use crate::sync::Locked;
use crate::sync::atomic::{AtomicU32, AtomicU64, Ordering};
use crate::{FrameCount, FrameId};

/// A mutex for each bucket, and chains that run through the frames. Threads meet only on the
/// same few pages, but every lookup writes its bucket's lock.
pub struct BucketLocks {
    /// Two for each frame.
    buckets: Box<[Bucket]>,
    /// One for each frame.
    nodes: Box<[Node]>,
}

struct Bucket {
    lock: Locked<()>,
    first: Link,
}

/// Relaxed throughout: a node is touched only under the lock of the chain that it is in, and goes
/// from chain to chain with its frame, which the caller hands over.
struct Node {
    page: AtomicU64,
    next: Link,
}

struct Link(AtomicU32);

impl Link {
    const END: u32 = u32::MAX;

    fn end() -> Self {
        Self(AtomicU32::new(Self::END))
    }

    #[inline]
    fn get(&self) -> Option<FrameId> {
        Some(self.0.load(Ordering::Relaxed)).filter(|&id| id != Self::END).map(FrameId::new)
    }

    #[inline]
    fn set(&self, to: Option<FrameId>) {
        self.0.store(to.map_or(Self::END, FrameId::get), Ordering::Relaxed);
    }
}

impl BucketLocks {
    /// Under the bucket's lock, gives `then` the link to the page's frame, or the chain's last.
    #[inline]
    fn with_link<R>(&self, page: PageId, then: impl FnOnce(&Link) -> R) -> R {
        let bucket = &self.buckets[scale(hash(page), self.buckets.len())];
        // No panic can leave a chain half changed.
        let _lock = bucket.lock.lock();
        let mut link = &bucket.first;
        while let Some(node) = link.get().map(|frame| &self.nodes[frame.index()])
            && node.page.load(Ordering::Relaxed) != page.get()
        {
            link = &node.next;
        }
        then(link)
    }
}

impl fmt::Debug for BucketLocks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BucketLocks").field("frames", &self.nodes.len()).finish_non_exhaustive()
    }
}

impl PageTable for BucketLocks {
    type Handle<'a> = &'a Self;

    fn new(frames: FrameCount) -> Self {
        let bucket = |_| Bucket { lock: Locked::new(()), first: Link::end() };
        let node = |_| Node { page: AtomicU64::new(0), next: Link::end() };
        Self {
            buckets: (0..2 * frames.as_usize()).map(bucket).collect(),
            nodes: frames.ids().map(node).collect(),
        }
    }

    #[inline]
    fn handle(&self) -> &Self {
        self
    }
}

impl PageTableHandle for &BucketLocks {
    #[inline]
    fn get(&mut self, page: PageId) -> Option<FrameId> {
        self.with_link(page, Link::get)
    }

    #[inline]
    fn insert(&mut self, page: PageId, frame: FrameId) -> Result<(), FrameId> {
        self.with_link(page, |link| {
            link.get().map_or(Ok(()), Err)?;
            let node = &self.nodes[frame.index()];
            node.page.store(page.get(), Ordering::Relaxed);
            node.next.set(None);
            link.set(Some(frame));
            Ok(())
        })
    }

    #[inline]
    fn remove(&mut self, page: PageId) -> Option<FrameId> {
        self.with_link(page, |link| {
            link.get().inspect(|frame| link.set(self.nodes[frame.index()].next.get()))
        })
    }
}
