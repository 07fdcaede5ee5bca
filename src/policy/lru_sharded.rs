//! LRU in shards, as in the block caches of LevelDB and RocksDB.

use super::queue::Queue;
use super::{Claim, Locked, Policy, PolicyHandle, locked};
use crate::debug::debug_by_name;
use crate::page_table::PageId;
use crate::{FrameCount, FrameId};

const MOST_SHARDS: u32 = 64;
/// A shorter list would be too far from the order of a single one.
const FEWEST_FRAMES_PER_SHARD: u32 = 64;

/// Up to 64 LRU lists, each under its own mutex. A frame's number decides its shard, and each
/// worker takes its victims from the shards in turn.
pub struct LruSharded {
    /// A power of two of them. A frame's low bits choose the shard, and the others its node there.
    shards: Box<[Locked<Queue>]>,
    shard_bits: u32,
}

impl Policy for LruSharded {
    type Handle<'a> = LruShardedHandle<'a>;

    fn new(frames: FrameCount) -> Self {
        let shard_bits = (frames.get() / FEWEST_FRAMES_PER_SHARD).clamp(1, MOST_SHARDS).ilog2();
        let shard = |_| locked(Queue::new(frames.get().div_ceil(1 << shard_bits)));
        Self { shards: (0..1 << shard_bits).map(shard).collect(), shard_bits }
    }

    fn handle(&self, seed: u64) -> LruShardedHandle<'_> {
        // An odd factor keeps workers with consecutive seeds from starting side by side.
        LruShardedHandle { policy: self, turn: (seed as u32).wrapping_mul(41) }
    }
}

/// One worker's access to an [`LruSharded`].
#[derive(Debug)]
pub struct LruShardedHandle<'a> {
    policy: &'a LruSharded,
    turn: u32,
}

debug_by_name!(LruSharded);

impl LruSharded {
    #[inline]
    fn place(&self, frame: FrameId) -> (&Locked<Queue>, FrameId) {
        let shard = &self.shards[frame.index() & (self.shards.len() - 1)];
        (shard, FrameId::new(frame.get() >> self.shard_bits))
    }
}

impl PolicyHandle for LruShardedHandle<'_> {
    #[inline]
    fn hit(&mut self, frame: FrameId) {
        let (shard, node) = self.policy.place(frame);
        shard.lock().refresh(node);
    }

    fn admit(&mut self, frame: FrameId, _: PageId) {
        let (shard, node) = self.policy.place(frame);
        shard.lock().push(node);
    }

    fn forget(&mut self, frame: FrameId) {
        let (shard, node) = self.policy.place(frame);
        shard.lock().remove(node);
    }

    fn victim(&mut self, claim: Claim<'_>) -> Option<FrameId> {
        let LruSharded { shards, shard_bits } = self.policy;
        (0..shards.len()).find_map(|_| {
            let shard = self.turn & (shards.len() as u32 - 1);
            self.turn = self.turn.wrapping_add(1);
            let frame = |node: FrameId| FrameId::new(node.get() << shard_bits | shard);
            shards[shard as usize].lock().take_oldest(&mut |node| claim(frame(node))).map(frame)
        })
    }
}
