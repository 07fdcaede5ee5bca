//! A frame's state, and the protocol between requests and eviction.
//!
//! - A request holds nothing but its frame's latch. The table's answer may be stale by then, so it
//!   checks, under the latch, which page the frame holds.
//! - A page enters and leaves its frame, and the table, under the write latch.
//! - A *vacant* frame belongs to the free list, or to the thread that has it or is loading it.
//! - A *claim* is the sole right to write the page back or evict it. It keeps no request out: a
//!   page stays in the table while it is written, so nobody can load an older copy meanwhile.
//! - Eviction succeeds only if the latch is free and the page clean.

use std::ops::Deref;

use super::PageId;
use crate::FrameId;
use crate::sync::atomic::{AtomicU32, AtomicU64, Ordering};

/// Set under the write latch, and cleared under a claim; set again if the write-back fails.
const DIRTY: u32 = 1;
const CLAIMED: u32 = 2;
const VACANT: u32 = 4;
const NO_PAGE: u64 = u64::MAX;

/// A frame's state, which shares a cache line with its latch.
pub(super) struct Frame {
    /// Every change is a Release, and pairs with the Acquire that takes the next claim or marks the
    /// page clean: whoever does so sees all that was done to the frame before.
    state: AtomicU32,
    /// Written under the write latch. Relaxed: the latch orders it as it does the page's words, and
    /// for the holder of a claim, `state` does.
    page: AtomicU64,
    /// 0 unless the pool's [`Chores`](super::Chores) include pins. A pin only keeps evictors away, and
    /// the latch alone is what makes that safe. Acquire and Release pair as in an engine that relies on it.
    pins: AtomicU32,
}

impl Default for Frame {
    fn default() -> Self {
        Self {
            state: AtomicU32::new(VACANT),
            page: AtomicU64::new(NO_PAGE),
            pins: AtomicU32::new(0),
        }
    }
}

impl Frame {
    #[inline]
    pub(super) fn page(&self) -> Option<PageId> {
        u32::try_from(self.page.load(Ordering::Relaxed)).ok().map(PageId)
    }

    #[inline]
    pub(super) fn holds(&self, page: PageId) -> bool {
        self.page.load(Ordering::Relaxed) == u64::from(page.0)
    }

    /// Relaxed: a hint, unless the caller holds the write latch or has just taken the claim.
    #[inline]
    pub(super) fn is_dirty(&self) -> bool {
        self.state.load(Ordering::Relaxed) & DIRTY != 0
    }

    #[inline]
    pub(super) fn mark_dirty(&self) {
        self.state.fetch_or(DIRTY, Ordering::Release);
    }

    /// Gives a vacant frame to the page that has been loaded into it, under the write latch.
    pub(super) fn occupy(&self, page: PageId) {
        self.page.store(page.0.into(), Ordering::Relaxed);
        self.state.store(0, Ordering::Release);
    }

    #[inline]
    pub(super) fn pin(&self) -> Pin<'_> {
        self.pins.fetch_add(1, Ordering::Acquire);
        Pin(&self.pins)
    }

    #[inline]
    pub(super) fn is_pinned(&self) -> bool {
        self.pins.load(Ordering::Acquire) > 0
    }

    #[inline]
    pub(super) fn try_claim(&self, id: FrameId) -> Result<Claim<'_>, Refusal> {
        let claimed = |state| (state & (CLAIMED | VACANT) == 0).then_some(state | CLAIMED);
        let before = self.state.fetch_update(Ordering::AcqRel, Ordering::Acquire, claimed);
        before.map(|_| Claim { id, frame: self }).map_err(Refusal)
    }
}

/// The state in which a frame could not be claimed.
pub(super) struct Refusal(u32);

impl Refusal {
    pub(super) fn is_vacant(&self) -> bool {
        self.0 & VACANT != 0
    }
}

pub(super) struct Pin<'a>(&'a AtomicU32);

impl Drop for Pin<'_> {
    #[inline]
    fn drop(&mut self) {
        self.0.fetch_sub(1, Ordering::Release);
    }
}

pub(super) struct Claim<'a> {
    pub id: FrameId,
    frame: &'a Frame,
}

impl Claim<'_> {
    pub(super) fn mark_clean(&self) {
        self.frame.state.fetch_and(!DIRTY, Ordering::AcqRel);
    }

    /// The caller must hold the write latch.
    pub(super) fn vacate(self) {
        self.frame.page.store(NO_PAGE, Ordering::Relaxed);
        self.frame.state.store(VACANT, Ordering::Release);
        std::mem::forget(self);
    }
}

impl Deref for Claim<'_> {
    type Target = Frame;

    fn deref(&self) -> &Frame {
        self.frame
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        self.frame.state.fetch_and(!CLAIMED, Ordering::Release);
    }
}
