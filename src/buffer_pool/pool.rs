//! The calls that an engine makes.

use std::hash::Hash;

use super::error::Result;
use super::frame::{Exclusive, Frames, Header, Label, State, Waiter};
use super::guard::{PagePin, ReadGuard, WriteGuard};
use super::storage::Storage;
use super::supply::{Fill, Supply};
use crate::frames::FramesError;
use crate::policy::PolicyHandle;
use crate::sync::atomic::Ordering::Acquire;
use crate::{FrameCount, FrameId};

/// Keeps the pages of a [`Storage`] in a fixed number of frames. [The module](super) has the rules.
pub struct BufferPool<K: Hash + Eq + Clone, S: Storage<K>>(pub(super) Supply<K, S>);

crate::debug::debug_by_name!(BufferPool<K, S> for [K: Hash + Eq + Clone, S: Storage<K>]);

impl<K: Hash + Eq + Clone, S: Storage<K>> BufferPool<K, S> {
    /// An empty pool. Fails if `page_bytes` is 0, or the memory cannot be had.
    pub fn new(frames: FrameCount, page_bytes: usize, storage: S) -> Result<Self, FramesError> {
        let frames = Frames::new(frames, page_bytes, |_| Header::new(State::default(), None))?;
        Ok(Self(Supply::new(frames, storage)))
    }

    /// The storage, for whatever else it offers, such as a sync after a flush.
    pub fn storage(&self) -> &S {
        &self.0.storage
    }

    /// The page, to read.
    #[inline(always)]
    pub fn read(&self, key: &K) -> Result<ReadGuard<'_, K>> {
        if let Some(page) = self.try_hit(key, Frames::try_shared, |page| page.label()) {
            return Ok(ReadGuard(page));
        }
        let fill: Fill = &|page| self.0.storage.read(key, page);
        self.wait_or_load(key, Waiter::shared, fill, Exclusive::downgrade).map(ReadGuard)
    }

    /// The page, to change. The page becomes dirty.
    #[inline(always)]
    pub fn write(&self, key: &K) -> Result<WriteGuard<'_, K>> {
        if let Some(page) = self.try_hit(key, Frames::try_exclusive, |page| page.label()) {
            return Ok(WriteGuard::new(page));
        }
        let fill: Fill = &|page| self.0.storage.read(key, page);
        self.wait_or_load(key, Waiter::exclusive, fill, |page| page).map(WriteGuard::new)
    }

    /// As [`write`](Self::write), but the page is zeroed and not read, even if it exists.
    pub fn create(&self, key: &K) -> Result<WriteGuard<'_, K>> {
        let mut page = self.wait_or_load(key, Waiter::exclusive, &|_| Ok(()), |page| page)?;
        page.fill(0);
        Ok(WriteGuard::new(page))
    }

    /// Brings the page in, and keeps it in the pool. If the page is there, no guard delays the pin.
    pub fn pin(&self, key: &K) -> Result<PagePin<K>> {
        let Supply { frames, table, .. } = &self.0;
        let pin_if_loaded = |id| {
            (&self.0.policy).hit(id);
            frames.header(id).open.is_loaded.load(Acquire).then(|| PagePin::new(frames, id))
        };
        let pin = table.while_present(table.hash(key), key, pin_if_loaded).flatten();
        pin.map_or_else(|| self.read(key).map(|page| PagePin::new(frames, page.0.id())), Ok)
    }

    /// Waits for the page's guards, and takes it out unwritten. The storage keeps its older copy.
    pub fn delete(&self, key: &K) -> Result<()> {
        let Some(waiter) = self.waiter(key, self.0.table.hash(key)) else { return Ok(()) };
        waiter.exclusive()?.map_or(Ok(()), |page| self.0.discard(page))
    }

    /// Writes the page if it is dirty, once it has no write guard.
    pub fn flush(&self, key: &K) -> Result<()> {
        self.waiter(key, self.0.table.hash(key)).map_or(Ok(()), |it| it.flush(&self.0.storage))
    }

    /// Flushes every page, also after an error, and gives the first error. Hold no guard meanwhile.
    pub fn flush_all(&self) -> Result<()> {
        let Supply { frames, table, storage, .. } = &self.0;
        let is_dirty = |&id: &FrameId| frames.header(id).open.is_dirty.load(Acquire);
        let waiter = |id| table.while_taken(id, || Waiter::new(frames, id));
        let waiters = frames.count().ids().filter(is_dirty).filter_map(waiter);
        waiters.map(|waiter| waiter.flush(storage)).fold(Ok(()), Result::and)
    }

    #[inline(always)]
    fn try_hit<'a, Page>(
        &'a self,
        key: &K,
        try_latch: impl Fn(&'a Frames<K>, FrameId) -> Option<Page>,
        label: impl Fn(&Page) -> &Label<K>,
    ) -> Option<Page> {
        let id = self.0.table.likely_frame(self.0.table.hash(key))?;
        self.0.frames.prefetch(id);
        let page = try_latch(&self.0.frames, id)?;
        (label(&page).as_ref()?.0 == *key).then(|| (&self.0.policy).hit(id))?;
        Some(page)
    }

    #[cold]
    #[inline(never)]
    fn wait_or_load<'a, Page>(
        &'a self,
        key: &K,
        wait: impl Fn(&Waiter<'a, K>) -> Result<Option<Page>>,
        fill: Fill,
        after_load: impl FnOnce(Exclusive<'a, K>) -> Page,
    ) -> Result<Page> {
        let hash = self.0.table.hash(key);
        loop {
            if let Some(waiter) = self.waiter(key, hash) {
                let Some(page) = wait(&waiter)? else { continue };
                (&self.0.policy).hit(waiter.id);
                return Ok(page);
            } else if let Some(page) = self.0.load(key, hash, fill)? {
                return Ok(after_load(page));
            }
        }
    }

    fn waiter(&self, key: &K, hash: u64) -> Option<Waiter<'_, K>> {
        self.0.table.while_present(hash, key, |id| Waiter::new(&self.0.frames, id))
    }
}

/// Writes the dirty pages and ignores errors. A panicking thread, whose pages may be torn, writes none.
impl<K: Hash + Eq + Clone, S: Storage<K>> Drop for BufferPool<K, S> {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            _ = self.flush_all();
        }
    }
}
