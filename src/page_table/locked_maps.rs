//! The standard library's `HashMap` behind locks: one mutex, one read-write lock, or 128.
//!
//! Poison is ignored: no panic can leave a map half changed.

use std::collections::hash_map::{Entry, HashMap};

use super::hash::hash;
use super::{BuildPageHasher, PageId, PageTable, PageTableHandle};
use crate::sync::{CachePadded, Locked, RwLock, unpoisoned};
use crate::{FrameCount, FrameId};

type Map = HashMap<PageId, FrameId, BuildPageHasher>;

fn map_for(pages: usize) -> Map {
    Map::with_capacity_and_hasher(pages, BuildPageHasher::new())
}

#[inline]
fn insert_if_absent(map: &mut Map, page: PageId, frame: FrameId) -> Result<(), FrameId> {
    match map.entry(page) {
        Entry::Occupied(entry) => Err(*entry.get()),
        Entry::Vacant(entry) => {
            entry.insert(frame);
            Ok(())
        }
    }
}

/// A `Mutex<HashMap>`: one lock for everything.
#[derive(Debug)]
pub struct MutexHashMap(Locked<Map>);

impl PageTable for MutexHashMap {
    type Handle<'a> = &'a Self;

    fn new(frames: FrameCount) -> Self {
        Self(Locked::new(map_for(frames.as_usize())))
    }

    #[inline]
    fn handle(&self) -> &Self {
        self
    }
}

impl PageTableHandle for &MutexHashMap {
    #[inline]
    fn get(&mut self, page: PageId) -> Option<FrameId> {
        self.0.lock().get(&page).copied()
    }

    #[inline]
    fn insert(&mut self, page: PageId, frame: FrameId) -> Result<(), FrameId> {
        insert_if_absent(&mut self.0.lock(), page, frame)
    }

    #[inline]
    fn remove(&mut self, page: PageId) -> Option<FrameId> {
        self.0.lock().remove(&page)
    }
}

/// An `RwLock<HashMap>`: lookups run side by side, but each writes the one lock.
#[derive(Debug)]
pub struct RwLockHashMap(RwLock<Map>);

impl PageTable for RwLockHashMap {
    type Handle<'a> = &'a Self;

    fn new(frames: FrameCount) -> Self {
        Self(RwLock::new(map_for(frames.as_usize())))
    }

    #[inline]
    fn handle(&self) -> &Self {
        self
    }
}

impl PageTableHandle for &RwLockHashMap {
    #[inline]
    fn get(&mut self, page: PageId) -> Option<FrameId> {
        unpoisoned(self.0.read()).get(&page).copied()
    }

    #[inline]
    fn insert(&mut self, page: PageId, frame: FrameId) -> Result<(), FrameId> {
        let mut map = unpoisoned(self.0.write());
        insert_if_absent(&mut map, page, frame)
    }

    #[inline]
    fn remove(&mut self, page: PageId) -> Option<FrameId> {
        unpoisoned(self.0.write()).remove(&page)
    }
}

/// PostgreSQL's `NUM_BUFFER_PARTITIONS`.
const PARTITIONS: usize = 128;

/// PostgreSQL's buffer mapping: the hash picks one of 128 partitions, each with a read-write lock.
#[derive(Debug)]
pub struct Partitioned(Box<[CachePadded<RwLockHashMap>]>);

impl Partitioned {
    #[inline]
    fn partition(&self, page: PageId) -> &RwLockHashMap {
        // The middle of the hash: the map itself uses both ends.
        &self.0[(hash(page) >> 32) as usize % PARTITIONS]
    }
}

impl PageTable for Partitioned {
    type Handle<'a> = &'a Self;

    fn new(frames: FrameCount) -> Self {
        // Room for four standard deviations above a partition's mean share.
        let share = frames.as_usize().div_ceil(PARTITIONS);
        let partition = |_| RwLockHashMap(RwLock::new(map_for(share + 4 * share.isqrt()))).into();
        Self((0..PARTITIONS).map(partition).collect())
    }

    #[inline]
    fn handle(&self) -> &Self {
        self
    }
}

impl PageTableHandle for &Partitioned {
    #[inline]
    fn get(&mut self, page: PageId) -> Option<FrameId> {
        self.partition(page).get(page)
    }

    #[inline]
    fn insert(&mut self, page: PageId, frame: FrameId) -> Result<(), FrameId> {
        self.partition(page).insert(page, frame)
    }

    #[inline]
    fn remove(&mut self, page: PageId) -> Option<FrameId> {
        self.partition(page).remove(page)
    }
}
