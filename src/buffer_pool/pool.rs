//! The calls that an engine makes.

use std::hash::Hash;
use std::io;

use super::frame::{Exclusive, Label, Waiter};
use super::supply::Supply;
use super::{Error, PagePin, ReadGuard, Storage, WriteGuard};
use crate::debug::debug_by_name;
use crate::frames::FramesError;
use crate::policy::PolicyHandle;
use crate::sync::atomic::Ordering::Acquire;
use crate::{FrameCount, FrameId};

/// Keeps the pages of a [`Storage`] in a fixed number of frames, and evicts by S3-FIFO.
///
/// A request waits only for the page that it names, so threads that take their pages in one order
/// never deadlock. A thread must not ask to change or delete a page that it is reading.
///
/// Dropping the pool writes its dirty pages, unless the thread is panicking, and ignores errors.
/// Call [`flush_all`](Self::flush_all) first to see them.
pub struct BufferPool<K, S: Storage<K>> {
    supply: Supply<K>,
    storage: S,
}

debug_by_name!(BufferPool<K, S> for [K, S: Storage<K>]);

impl<K: Hash + Eq + Clone, S: Storage<K>> BufferPool<K, S> {
    /// An empty pool. Fails if `page_bytes` is 0, or the memory cannot be had.
    pub fn new(frames: FrameCount, page_bytes: usize, storage: S) -> Result<Self, FramesError> {
        Ok(Self { supply: Supply::new(frames, page_bytes)?, storage })
    }

    /// The storage, for whatever else it offers, such as a sync after a flush.
    pub fn storage(&self) -> &S {
        &self.storage
    }

    /// The page, to read.
    #[inline]
    pub fn read(&self, key: &K) -> Result<ReadGuard<'_, K>, Error> {
        let hash = self.supply.table.hash(key);
        if let Some(id) = self.supply.table.likely_frame(hash)
            && let Some(page) = self.supply.frames.try_shared(id)
            && self.is_hit(id, page.label(), key)
        {
            return Ok(ReadGuard(page));
        }
        let fill = |page: &mut [u8]| self.storage.read(key, page);
        self.wait_or_load((key, hash), Waiter::shared, fill, Exclusive::downgrade).map(ReadGuard)
    }

    /// The page, to change. It becomes dirty.
    #[inline]
    pub fn write(&self, key: &K) -> Result<WriteGuard<'_, K>, Error> {
        self.write_or(key, |page| self.storage.read(key, page))
    }

    /// As [`write`](Self::write), but the page is zeroed and not read, even if it exists.
    pub fn create(&self, key: &K) -> Result<WriteGuard<'_, K>, Error> {
        let mut page = self.write_or(key, |_| Ok(()))?;
        page.fill(0);
        Ok(page)
    }

    /// Brings the page in, and keeps it in the pool. If the page is there, no guard delays the pin.
    pub fn pin(&self, key: &K) -> Result<PagePin<K>, Error> {
        let Supply { frames, table, policy, .. } = &self.supply;
        let pin_if_loaded = |id| {
            let is_loaded = frames.header(id).open.is_loaded.load(Acquire);
            is_loaded.then(|| PagePin::new(frames, id)).inspect(|_| { policy }.hit(id))
        };
        match table.while_present(table.hash(key), key, pin_if_loaded).flatten() {
            Some(pin) => Ok(pin),
            None => self.read(key).map(|page| PagePin::new(frames, page.0.id())),
        }
    }

    /// Waits for the page's guards, and takes it out of the pool unwritten. The storage keeps its copy.
    pub fn delete(&self, key: &K) -> Result<(), Error> {
        let Some(waiter) = self.waiter(key, self.supply.table.hash(key)) else { return Ok(()) };
        waiter.exclusive()?.map_or(Ok(()), |page| self.supply.discard(page))
    }

    /// Writes the page if it is dirty, once it has no write guard.
    pub fn flush(&self, key: &K) -> Result<(), Error> {
        self.waiter(key, self.supply.table.hash(key)).map_or(Ok(()), |it| it.flush(&self.storage))
    }

    /// Flushes every page, also after an error, and gives the first error. The call names every
    /// page, so it can deadlock if the caller holds a guard that a writer of another page waits for.
    pub fn flush_all(&self) -> Result<(), Error> {
        let Supply { frames, table, .. } = &self.supply;
        let dirty =
            frames.count().ids().filter(|&id| frames.header(id).open.is_dirty.load(Acquire));
        let waiters = dirty.filter_map(|id| table.while_taken(id, || Waiter::new(frames, id)));
        waiters.map(|waiter| waiter.flush(&self.storage)).fold(Ok(()), Result::and)
    }

    #[inline]
    fn write_or(
        &self,
        key: &K,
        fill: impl Fn(&mut [u8]) -> io::Result<()>,
    ) -> Result<WriteGuard<'_, K>, Error> {
        let hash = self.supply.table.hash(key);
        if let Some(id) = self.supply.table.likely_frame(hash)
            && let Some(page) = self.supply.frames.try_exclusive(id)
            && self.is_hit(id, page.label(), key)
        {
            return Ok(WriteGuard::new(page));
        }
        self.wait_or_load((key, hash), Waiter::exclusive, fill, |page| page).map(WriteGuard::new)
    }

    #[inline]
    fn is_hit(&self, id: FrameId, label: &Option<Label<K>>, key: &K) -> bool {
        let is_hit = label.as_ref().is_some_and(|label| label.key == *key);
        if is_hit {
            (&self.supply.policy).hit(id);
        }
        is_hit
    }

    #[cold]
    #[inline(never)]
    fn wait_or_load<'a, Page>(
        &'a self,
        (key, hash): (&K, u64),
        wait: impl Fn(&Waiter<'a, K>) -> Result<Option<Page>, Error>,
        fill: impl Fn(&mut [u8]) -> io::Result<()>,
        after_load: impl FnOnce(Exclusive<'a, K>) -> Page,
    ) -> Result<Page, Error> {
        loop {
            if let Some(waiter) = self.waiter(key, hash) {
                if let Some(page) = wait(&waiter)? {
                    (&self.supply.policy).hit(waiter.id);
                    return Ok(page);
                }
            } else if let Some(page) = self.supply.load((key, hash), &self.storage, &fill)? {
                return Ok(after_load(page));
            }
        }
    }

    fn waiter(&self, key: &K, hash: u64) -> Option<Waiter<'_, K>> {
        self.supply.table.while_present(hash, key, |id| Waiter::new(&self.supply.frames, id))
    }
}

impl<K, S: Storage<K>> Drop for BufferPool<K, S> {
    fn drop(&mut self) {
        let frames = &self.supply.frames;
        // Only a leaked guard can refuse the latch.
        for page in frames.count().ids().filter_map(|id| frames.try_shared(id)) {
            if let Some(Label { key, .. }) =
                page.label().as_ref().filter(|_| !std::thread::panicking())
            {
                _ = page.header().open.clean(|| self.storage.write(key, &page));
            }
        }
    }
}
