//! For the tests: pools from the types of their parts.

use std::sync::Arc;

use super::storage::Storage;
use super::{AnyTable, Chores, List, MakeFrames, Parts, Pool};
use crate::FrameCount;
use crate::free_list::{FreeList, FreeListHandle};
use crate::page_table::PageTable;
use crate::policy::any::AnyPolicy;
use crate::policy::{Lru, LruC, Policy};
use crate::sync::CachePadded;

pub(super) type HitPath = (fn(FrameCount) -> Box<dyn AnyTable>, MakeFrames, Chores);
pub(super) type MakeList = fn(FrameCount) -> Option<Box<dyn List>>;
pub(super) type MakeEviction = fn(FrameCount) -> Box<dyn AnyPolicy>;

#[derive(Clone, Copy)]
pub(super) struct Recipe {
    pub hit_path: HitPath,
    pub list: MakeList,
    pub eviction: MakeEviction,
}

impl Recipe {
    pub(super) fn pool(self, count: FrameCount, storage: Arc<dyn Storage>) -> Pool {
        let (table, frames, chores) = self.hit_path;
        let (table, list, policy) = (table(count), (self.list)(count), (self.eviction)(count));
        Pool::new(count, Parts { table, frames, list, has_evictor: false, policy, chores }, storage)
            .unwrap()
    }
}

pub(super) const fn hit_path<T: PageTable + 'static>(
    frames: MakeFrames,
    chores: Chores,
) -> HitPath {
    (|count| Box::new(CachePadded::new(T::new(count))), frames, chores)
}

pub(super) const NO_LIST: MakeList = |_| None;
pub(super) const LRU: MakeEviction = policy::<Lru>;
pub(super) const LRU_C: MakeEviction = policy::<LruC>;

impl<L: FreeList> List for CachePadded<L> {
    fn any_handle(&self) -> Box<dyn FreeListHandle + '_> {
        Box::new(self.handle())
    }
}

pub(super) fn list<L: FreeList + 'static>(frames: FrameCount) -> Option<Box<dyn List>> {
    Some(Box::new(CachePadded::new(L::new(frames))))
}

pub(super) fn policy<P: Policy + 'static>(frames: FrameCount) -> Box<dyn AnyPolicy> {
    Box::new(CachePadded::new(P::new(frames)))
}
