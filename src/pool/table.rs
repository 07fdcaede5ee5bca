//! The page table: a chained hash table, under one lock or, as in xv6's buffer cache exercise, a
//! lock for each bucket. The table is the same either way.

use super::PageId;
use super::frame::{Claim, Frames, Pin};
use super::locks::{Mutex, MutexGuard, unpoisoned};
use crate::sync::CachePadded;
use crate::sync::atomic::{AtomicU32, Ordering};
use crate::{FrameCount, FrameId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Locking {
    Global,
    PerBucket,
}

/// Relaxed throughout: a link is touched only under the lock of the chain that it is in.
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

struct Bucket {
    lock: Mutex<()>,
    first: Link,
}

pub(super) struct PageTable {
    /// If present, it stands in for every bucket's lock.
    global: Option<CachePadded<Mutex<()>>>,
    /// A power of two, and at least two for each frame.
    buckets: Box<[Bucket]>,
    /// For each frame, the next in its chain.
    next: Box<[Link]>,
}

impl PageTable {
    pub(super) fn new(frames: FrameCount, locking: Locking) -> Self {
        let bucket = |_| Bucket { lock: Mutex::new(()), first: Link::end() };
        Self {
            global: (locking == Locking::Global).then(|| Mutex::new(()).into()),
            buckets: (0..(2 * frames.as_usize()).next_power_of_two()).map(bucket).collect(),
            next: frames.ids().map(|_| Link::end()).collect(),
        }
    }

    /// Takes the lock that covers `page`. No thread holds two.
    #[inline]
    pub(super) fn lock<'a>(&'a self, page: PageId, frames: &'a Frames) -> Entry<'a> {
        // Fibonacci hashing: the top bits of a multiplication by 2^64 over the golden ratio.
        let hash = u64::from(page.0).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let bucket = &self.buckets[(hash >> (64 - self.buckets.len().ilog2())) as usize];
        let lock = unpoisoned(self.global.as_deref().unwrap_or(&bucket.lock).lock());
        Entry { page, first: &bucket.first, next: &self.next, frames, _lock: lock }
    }
}

/// One page's place in the table, locked.
pub(super) struct Entry<'a> {
    page: PageId,
    first: &'a Link,
    next: &'a [Link],
    frames: &'a Frames,
    _lock: MutexGuard<'a, ()>,
}

impl<'a> Entry<'a> {
    /// The page's frame, and the link that leads to it.
    #[inline]
    fn find(&self) -> Option<(FrameId, &'a Link)> {
        let mut link = self.first;
        loop {
            let id = link.get()?;
            if self.frames.get(id).page() == Some(self.page) {
                return Some((id, link));
            }
            link = &self.next[id.index()];
        }
    }

    fn unlink(&self) {
        if let Some((id, link)) = self.find() {
            link.set(self.next[id.index()].get());
        }
    }

    pub(super) fn is_present(&self) -> bool {
        self.find().is_some()
    }

    #[inline]
    pub(super) fn pin(self) -> Option<Pin<'a>> {
        self.find().map(|(id, _)| self.frames.pin(id))
    }

    /// Enters a vacant frame, whose write latch the caller holds, unless the page already has one.
    pub(super) fn insert(self, vacant: FrameId) -> Option<Pin<'a>> {
        self.find().is_none().then(|| {
            self.next[vacant.index()].set(self.first.get());
            self.first.set(Some(vacant));
            self.frames.occupy(vacant, self.page)
        })
    }

    /// Undoes `insert` after a failed load. The caller still holds the write latch.
    pub(super) fn withdraw(self, pin: &Pin) {
        self.unlink();
        pin.disown_page();
    }

    /// Removes the page, unless a request has pinned or dirtied it.
    pub(super) fn try_evict(self, claim: Claim) -> bool {
        let evicted = claim.try_evict();
        if evicted {
            self.unlink();
        }
        evicted
    }
}
