//! Other crates' maps as page tables, each in the set-up in which it was fastest. Like ours, their
//! lookups are always inlined into the timed loop.

use std::hash::Hash;

use crate::page_table::{BuildPageHasher, PageId, PageTable, PageTableHandle};
use crate::{FrameCount, FrameId};

/// dashmap's default, four for each core, makes threads meet far more often.
const SHARDS: usize = 1024;
/// The two lock-free maps need room for the entries that are removed and not yet reclaimed.
const ROOM_A_FRAME: usize = 2;
const LOOKUPS_A_GUARD: u32 = 256;

/// What a map stores for a page: its number, or a wider key that is made from it.
pub(super) trait Key: From<PageId> + Copy + Eq + Hash + Send + Sync + 'static {}

impl<K: From<PageId> + Copy + Eq + Hash + Send + Sync + 'static> Key for K {}

pub(super) struct DashMap<K = PageId>(dashmap::DashMap<K, FrameId, BuildPageHasher>);

impl<K: Key> PageTable for DashMap<K> {
    type Handle<'a> = &'a Self;

    fn new(frames: FrameCount) -> Self {
        let (pages, hasher) = (frames.as_usize(), BuildPageHasher::new());
        Self(dashmap::DashMap::with_capacity_and_hasher_and_shard_amount(pages, hasher, SHARDS))
    }

    fn handle(&self) -> &Self {
        self
    }
}

impl<K: Key> PageTableHandle for &DashMap<K> {
    #[inline(always)]
    fn get(&mut self, page: PageId) -> Option<FrameId> {
        self.0.get(&K::from(page)).map(|entry| *entry)
    }

    fn insert(&mut self, page: PageId, frame: FrameId) -> Result<(), FrameId> {
        match self.0.entry(page.into()) {
            dashmap::Entry::Occupied(entry) => Err(*entry.get()),
            dashmap::Entry::Vacant(entry) => {
                entry.insert(frame);
                Ok(())
            }
        }
    }

    fn remove(&mut self, page: PageId) -> Option<FrameId> {
        self.0.remove(&K::from(page)).map(|(_, frame)| frame)
    }
}

/// A map, and the guard that keeps its removed entries from being reclaimed under a lookup.
///
/// To take a guard costs as much as a lookup, so one serves many. The guard goes at a removal
/// too, or garbage would pile up.
pub(super) struct Guarded<'a, Map, Guard> {
    map: &'a Map,
    guard: Option<Guard>,
    lookups: u32,
}

impl<'a, Map, Guard> Guarded<'a, Map, Guard> {
    fn new(map: &'a Map) -> Self {
        Self { map, guard: None, lookups: 0 }
    }

    #[inline]
    fn guard(&mut self, take: impl FnOnce() -> Guard) -> &Guard {
        self.lookups = self.lookups.wrapping_add(1);
        if self.lookups.is_multiple_of(LOOKUPS_A_GUARD) {
            self.guard = None;
        }
        self.guard.get_or_insert_with(take)
    }
}

/// scc's `HashMap`, whose lookups take a lock, is no faster even if half of the requests miss.
pub(super) type Scc<K> = scc::HashIndex<K, FrameId, BuildPageHasher>;

pub(super) struct SccIndex<K: Key = PageId>(Scc<K>);

impl<K: Key> PageTable for SccIndex<K> {
    type Handle<'a> = Guarded<'a, Scc<K>, scc::Guard>;

    fn new(frames: FrameCount) -> Self {
        Self(Scc::with_capacity_and_hasher(ROOM_A_FRAME * frames.as_usize(), Default::default()))
    }

    fn handle(&self) -> Self::Handle<'_> {
        Guarded::new(&self.0)
    }
}

impl<K: Key> PageTableHandle for Guarded<'_, Scc<K>, scc::Guard> {
    #[inline(always)]
    fn get(&mut self, page: PageId) -> Option<FrameId> {
        let map = self.map;
        map.peek(&K::from(page), self.guard(scc::Guard::new)).copied()
    }

    fn insert(&mut self, page: PageId, frame: FrameId) -> Result<(), FrameId> {
        match self.map.entry_sync(page.into()) {
            scc::hash_index::Entry::Occupied(entry) => Err(*entry.get()),
            scc::hash_index::Entry::Vacant(entry) => {
                entry.insert_entry(frame);
                Ok(())
            }
        }
    }

    fn remove(&mut self, page: PageId) -> Option<FrameId> {
        self.guard = None;
        let mut removed = None;
        self.map.remove_if_sync(&K::from(page), |&frame| {
            removed = Some(frame);
            true
        });
        removed
    }
}

pub(super) type PapayaMap<K> = papaya::HashMap<K, FrameId, BuildPageHasher>;

pub(super) struct Papaya<K = PageId>(PapayaMap<K>);

impl<K: Key> PageTable for Papaya<K> {
    type Handle<'a> = Guarded<'a, PapayaMap<K>, papaya::LocalGuard<'a>>;

    /// papaya clears its tombstones by copying the table, which is quickest all at once. All writers
    /// wait for that copy.
    fn new(frames: FrameCount) -> Self {
        let map = papaya::HashMap::builder().hasher(BuildPageHasher::new());
        let map = map.capacity(ROOM_A_FRAME * frames.as_usize());
        Self(map.resize_mode(papaya::ResizeMode::Blocking).build())
    }

    fn handle(&self) -> Self::Handle<'_> {
        Guarded::new(&self.0)
    }
}

impl<'a, K: Key> PageTableHandle for Guarded<'a, PapayaMap<K>, papaya::LocalGuard<'a>> {
    #[inline(always)]
    fn get(&mut self, page: PageId) -> Option<FrameId> {
        let map = self.map;
        map.get(&K::from(page), self.guard(|| map.guard())).copied()
    }

    fn insert(&mut self, page: PageId, frame: FrameId) -> Result<(), FrameId> {
        let map = self.map;
        let outcome = map.try_insert(page.into(), frame, self.guard(|| map.guard()));
        outcome.map(drop).map_err(|occupied| *occupied.current)
    }

    fn remove(&mut self, page: PageId) -> Option<FrameId> {
        let guard = self.guard.take().unwrap_or_else(|| self.map.guard());
        self.map.remove(&K::from(page), &guard).copied()
    }
}
