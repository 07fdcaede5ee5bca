//! What all handles share, under one lock.

use std::collections::VecDeque;
use std::sync::Arc;

use super::shard::Shard;
use crate::sync::AsymmetricFence;
use crate::{FrameCount, FrameId};

/// How long to watch for signs of life, in pauses: a cache line's way to a distant core and back.
const WATCH: usize = if cfg!(framebench_loom) { 1 } else { 32 };

/// The pops that cost as much, with a fence each, as a few heavy fences. Where thefts are common,
/// this keeps the system calls rare.
const PENANCE: usize = 4096;

/// One for each live handle. Replaced whole, so that a handle can keep it without allocating.
pub(super) type Shards = Arc<[Arc<Shard>]>;

pub(super) fn total(shards: &Shards, count: impl Fn(&Shard) -> usize) -> usize {
    shards.iter().fold(0, |sum, shard| sum.wrapping_add(count(shard)))
}

pub(super) struct Store {
    pub frames: VecDeque<FrameId>,
    pub shards: Shards,
    fence: Option<AsymmetricFence>,
    /// Frames still to be popped with a fence each before batches are light again.
    penance: usize,
}

impl Store {
    pub(super) fn new(frames: FrameCount, fence: Option<AsymmetricFence>) -> Self {
        let frames = VecDeque::with_capacity(frames.as_usize());
        Self { frames, shards: Arc::new([]), fence, penance: 0 }
    }

    /// Whether a batch of `frames` may be popped behind the light fence.
    pub(super) fn lend_lightly(&mut self, frames: usize) -> Option<AsymmetricFence> {
        let light = self.fence.filter(|_| self.penance == 0);
        self.penance = self.penance.saturating_sub(frames);
        light
    }

    /// Whether the first shard that has frames is pushed to or popped from during this call.
    pub(super) fn holder_is_busy(&self) -> bool {
        self.shards.iter().find(|shard| shard.has_frames()).is_some_and(|holder| {
            let before = holder.activity();
            (0..WATCH).any(|_| {
                std::hint::spin_loop();
                holder.activity() != before
            })
        })
    }

    /// Fills the empty store from the first shard that has frames, and gives the thief's share.
    pub(super) fn steal(&mut self) -> usize {
        // Pushed frames first: their owner does not mean to use them, and taking them needs no fence.
        for shard in &*self.shards {
            shard.collect(&mut self.frames);
            if !self.frames.is_empty() {
                return self.frames.len();
            }
        }
        for shard in &*self.shards {
            if shard.is_light() && shard.has_frames() {
                self.penance += PENANCE;
            }
            shard.reclaim(&mut self.frames, self.fence);
            if !self.frames.is_empty() {
                // Half, or the owner would only steal them back.
                return self.frames.len().div_ceil(2);
            }
        }
        0
    }
}
