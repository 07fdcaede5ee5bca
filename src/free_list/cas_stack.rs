//! Treiber's stack (1986), linked through the frames.
//!
//! Until 2022 LeanStore (Leis, Haubenschild, Kemper and Neumann, 2018) kept such a stack in each of
//! its 64 partitions. This is one stack for the whole pool, so its figures are not LeanStore's.
//!
//! The links lie in an array, and the top carries a 32-bit tag, which LeanStore's did not.

use super::{FreeList, FreeListHandle};
use crate::sync::CachePadded;
use crate::sync::atomic::{AtomicU32, AtomicU64, Ordering};
use crate::{FrameCount, FrameId};

/// Below the last frame.
const BOTTOM: u32 = u32::MAX;
/// One step of the tag. A list starts just short of its wrap, so that every test crosses that.
const TAG: u64 = 1 << 32;

/// A lock-free stack with one link a frame: the frame freed last is used first.
#[doc = example!(CasStack)]
pub struct CasStack {
    ends: CachePadded<Ends>,
    /// For each frame in the stack, the one below it. Relaxed: `top` orders a link's store before
    /// the load of any pop that succeeds.
    links: Box<[AtomicU32]>,
}

/// The top and the length share one cache line, as in LeanStore.
struct Ends {
    /// The top frame, under a tag that counts the changes. Without the tag, a stalled pop could
    /// find its frame on top again and install a link that is out of date.
    top: AtomicU64,
    /// Changed after `top`, so it can dip below zero. The standard atomic even under loom, and
    /// Relaxed: it orders nothing.
    len: std::sync::atomic::AtomicIsize,
}

fn changed_to(top: u64, frame: u32) -> u64 {
    (top & !(TAG - 1)).wrapping_add(TAG) | u64::from(frame)
}

impl FreeList for CasStack {
    type Handle<'a> = &'a Self;

    fn new(frames: FrameCount) -> Self {
        let top = AtomicU64::new(TAG.wrapping_neg() | u64::from(BOTTOM));
        let links = frames.ids().map(|_| AtomicU32::new(BOTTOM)).collect();
        Self { ends: Ends { top, len: 0.into() }.into(), links }
    }

    #[inline]
    fn handle(&self) -> &Self {
        self
    }
}

impl FreeListHandle for &CasStack {
    #[inline]
    fn push(&mut self, frame: FrameId) {
        self.push_batch(&[frame]);
    }

    #[inline]
    fn pop(&mut self) -> Option<FrameId> {
        // Acquire pairs with the Release in `push_batch`, through any pops since.
        let popped = self.ends.top.fetch_update(Ordering::Acquire, Ordering::Acquire, |top| {
            let link = self.links.get(top as u32 as usize)?;
            Some(changed_to(top, link.load(Ordering::Relaxed)))
        });
        let frame = FrameId::new(popped.ok()? as u32);
        self.ends.len.fetch_sub(1, Ordering::Relaxed);
        Some(frame)
    }

    #[inline]
    fn approx_len(&self) -> usize {
        self.ends.len.load(Ordering::Relaxed).max(0) as usize
    }

    #[inline]
    fn push_batch(&mut self, frames: &[FrameId]) {
        let (Some(lowest), Some(highest)) = (frames.first(), frames.last()) else { return };
        for pair in frames.windows(2) {
            self.links[pair[1].index()].store(pair[0].get(), Ordering::Relaxed);
        }
        let link = &self.links[lowest.index()];
        // Release pairs with the Acquire in `pop`. It retries until it succeeds.
        let _ = self.ends.top.fetch_update(Ordering::Release, Ordering::Relaxed, |top| {
            link.store(top as u32, Ordering::Relaxed);
            Some(changed_to(top, highest.get()))
        });
        self.ends.len.fetch_add(frames.len() as isize, Ordering::Relaxed);
    }

    #[inline]
    fn pop_batch(&mut self, out: &mut [FrameId]) -> usize {
        let mut taken = 0;
        // Acquire, as in `pop`. If the tag has not changed, neither has any link that was read.
        let _ = self.ends.top.fetch_update(Ordering::Acquire, Ordering::Acquire, |top| {
            let mut frame = top as u32;
            let take = |slot: &mut FrameId| {
                let below = self.links.get(frame as usize)?.load(Ordering::Relaxed);
                *slot = FrameId::new(std::mem::replace(&mut frame, below));
                Some(())
            };
            taken = out.iter_mut().map_while(take).count();
            (taken > 0).then(|| changed_to(top, frame))
        });
        self.ends.len.fetch_sub(taken as isize, Ordering::Relaxed);
        taken
    }
}
