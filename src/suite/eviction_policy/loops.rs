//! The least of a buffer pool that a policy needs around it, and the timed loop. A hit is one load
//! from an array. There are no pages or latches, and a read is only a wait.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64};

use crossbeam_utils::CachePadded;

use super::reads::Reads;
use crate::measure::{BusyWork, Fault};
use crate::page_table::PageId;
use crate::policy::PolicyHandle;
use crate::{FrameCount, FrameId};

pub(super) const IN_USE: &str = "named a victim that it had not claimed, and that may be in use";
pub(super) const DROPPED: &str = "claimed a frame and did not return it as the victim";
pub(super) const LOST: &str = "lost frames: it found no victim while some were idle";

/// What a frame holds in place of a page while it is vacant, claimed or pinned.
const BUSY: u64 = u64::MAX;
/// Other threads can hold each frame just as it is offered, but not in this many searches.
const MOST_SEARCHES: u32 = 1000;

/// Consecutive requests of a load, and for each whether it missed when the misses were counted.
#[derive(Clone, Copy, Default)]
pub(crate) struct Stretch<'a> {
    pub pages: &'a [u32],
    pub missed: &'a [bool],
}

impl Stretch<'_> {
    /// Takes off up to `count` requests at the start.
    pub(super) fn take(&mut self, count: usize) -> Self {
        let count = count.min(self.pages.len());
        let (pages, missed);
        (pages, self.pages) = self.pages.split_at(count);
        (missed, self.missed) = self.missed.split_at(count);
        Self { pages, missed }
    }
}

pub(crate) struct Pool {
    /// The frame into which each page was last loaded. Relaxed: a stale answer is a late hit, which
    /// a policy must tolerate.
    table: Box<[AtomicU32]>,
    /// Whether the policy has each page under the page's own id. The Release of an eviction pairs
    /// with the Acquire of the next load, so that the policy gives an id up before it gets it again.
    is_resident: Box<[AtomicBool]>,
    /// The id of each frame's page. The Release that ends a load pairs with the Acquire of the next
    /// claim, so that an eviction follows the load's entry in `is_resident`.
    pages: Box<[AtomicU64]>,
    /// The frames below this have been handed out. Relaxed: it only counts.
    filled: CachePadded<AtomicU32>,
}

impl Pool {
    pub(super) fn empty(frames: FrameCount, pages: u32) -> Self {
        Self {
            table: (0..pages).map(|page| (page % frames.get()).into()).collect(),
            is_resident: (0..pages).map(|_| false.into()).collect(),
            pages: frames.ids().map(|_| BUSY.into()).collect(),
            filled: CachePadded::default(),
        }
    }

    /// Serves one request as a real pool would, and says whether it missed.
    pub(super) fn request(&self, policy: &mut dyn PolicyHandle, page: u32) -> Result<bool, Fault> {
        let is_miss = !self.is_resident[page as usize].load(Relaxed);
        match is_miss {
            true => self.load(policy, page, &mut Reads::default())?,
            false => policy.hit(FrameId::new(self.table[page as usize].load(Relaxed))),
        }
        Ok(is_miss)
    }

    /// The timed loop. Each request hits or misses as it did in the count, whatever the pool holds
    /// now, so that the order in which the threads run cannot change the work.
    #[inline]
    pub(super) fn repeat(
        &self,
        policy: &mut impl PolicyHandle,
        Stretch { pages, missed }: Stretch<'_>,
        work: BusyWork,
        reads: &mut Reads,
    ) -> Result<(), Fault> {
        let (table, mut chain) = (&*self.table, pages.len() as u64);
        for (&page, &is_miss) in pages.iter().zip(missed) {
            match is_miss {
                true => self.load(policy, page, reads)?,
                false => policy.hit(FrameId::new(table[page as usize].load(Relaxed))),
            }
            work.run(&mut chain);
        }
        Ok(())
    }

    #[cold]
    fn load(
        &self,
        policy: &mut dyn PolicyHandle,
        page: u32,
        reads: &mut Reads,
    ) -> Result<(), &'static str> {
        let frame = self.vacant_frame(policy)?;
        // No policy has to cope with one id in two frames, so a second copy gets an id of its own.
        let is_copy = self.is_resident[page as usize].swap(true, Acquire);
        let id = u64::from(page) | if is_copy { u64::from(frame.get() + 1) << 32 } else { 0 };
        reads.wait_for_one();
        policy.admit(frame, PageId::new(id));
        self.table[page as usize].store(frame.get(), Relaxed);
        self.release(frame, id);
        Ok(())
    }

    fn vacant_frame(&self, policy: &mut dyn PolicyHandle) -> Result<FrameId, &'static str> {
        let unused = |filled| ((filled as usize) < self.pages.len()).then_some(filled + 1);
        if let Ok(frame) = self.filled.fetch_update(Relaxed, Relaxed, unused) {
            return Ok(FrameId::new(frame));
        }
        for _ in 0..MOST_SEARCHES {
            if let Some((frame, id)) = self.search(policy)? {
                if let Ok(page) = u32::try_from(id) {
                    self.is_resident[page as usize].store(false, Release);
                }
                return Ok(frame);
            }
            std::thread::yield_now();
        }
        Err(LOST)
    }

    /// A claimed victim and its page.
    pub(super) fn search(
        &self,
        policy: &mut dyn PolicyHandle,
    ) -> Result<Option<(FrameId, u64)>, &'static str> {
        let (mut claimed, mut claims) = (None, 0);
        let named = policy.victim(&mut |frame| {
            let Some(page) = self.claim(frame) else { return false };
            (claimed, claims) = (Some((frame, page)), claims + 1);
            true
        });
        match named {
            Some(frame) if claimed.is_none_or(|it| it.0 != frame) => Err(IN_USE),
            _ if claims > u32::from(named.is_some()) => Err(DROPPED),
            _ => Ok(claimed),
        }
    }

    /// The frame's page, unless the frame is busy. A claimed frame is busy until it is released.
    pub(super) fn claim(&self, frame: FrameId) -> Option<u64> {
        Some(self.pages[frame.index()].swap(BUSY, Acquire)).filter(|&page| page != BUSY)
    }

    pub(super) fn release(&self, frame: FrameId, page: u64) {
        self.pages[frame.index()].store(page, Release);
    }
}
