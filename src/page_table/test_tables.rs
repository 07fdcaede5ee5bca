//! The tables that are no [`PageTable`], dressed as one so that they face the same tests.

use std::hash::{BuildHasherDefault, Hasher};

use super::*;
use crate::sync::{RwLock, unpoisoned};
use crate::{FrameCount, FrameId};

/// Gives every key the same hash, whose home is the last bucket.
#[derive(Default)]
pub(super) struct Colliding;

impl Hasher for Colliding {
    fn write(&mut self, _: &[u8]) {}

    fn finish(&self) -> u64 {
        u64::MAX
    }
}

/// A [`KeyedTable`] of strings, with a latched header for each frame as in an engine.
pub(super) struct Named<H = PageHasher> {
    pub(super) table: KeyedTable<String, BuildHasherDefault<H>>,
    headers: Vec<RwLock<Option<PageId>>>,
}

impl<H: Hasher + Default> PageTable for Named<H> {
    type Handle<'a>
        = &'a Self
    where
        H: 'a;

    fn new(frames: FrameCount) -> Self {
        let headers = frames.ids().map(|_| RwLock::new(None)).collect();
        Self { table: KeyedTable::with_hasher(frames, BuildHasherDefault::new()), headers }
    }

    fn handle(&self) -> &Self {
        self
    }
}

impl<H: Hasher + Default> PageTableHandle for &Named<H> {
    fn get(&mut self, page: PageId) -> Option<FrameId> {
        self.table.find(page.to_string().as_str(), |frame| {
            let header = unpoisoned(self.headers[frame.index()].read());
            (*header == Some(page)).then_some(frame)
        })
    }

    fn insert(&mut self, page: PageId, frame: FrameId) -> Result<(), FrameId> {
        let mut header = self.headers[frame.index()].write().unwrap();
        self.table.insert(page.to_string(), frame).map(|()| *header = Some(page))
    }

    fn remove(&mut self, page: PageId) -> Option<FrameId> {
        let frame = self.table.remove(&page.to_string())?;
        *self.headers[frame.index()].write().unwrap() = None;
        Some(frame)
    }
}

pub(super) struct Narrow(pub(super) Packed);

impl PageTable for Narrow {
    type Handle<'a> = &'a Self;

    fn new(frames: FrameCount) -> Self {
        Self(Packed::new(frames))
    }

    fn handle(&self) -> &Self {
        self
    }
}

impl PageTableHandle for &Narrow {
    fn get(&mut self, page: PageId) -> Option<FrameId> {
        self.0.get(page)
    }

    fn insert(&mut self, page: PageId, frame: FrameId) -> Result<(), FrameId> {
        self.0.insert(page, frame)
    }

    fn remove(&mut self, page: PageId) -> Option<FrameId> {
        self.0.remove(page)
    }
}
