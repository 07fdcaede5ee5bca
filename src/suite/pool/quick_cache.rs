//! The crate quick_cache in place of a pool: a page is an `Arc` around a lock and its bytes.
//!
//! A request uses its page outside the cache's locks, as in any pool. The crate's `entry` could lend
//! the page without an `Arc`, but only under the write lock of a whole shard. Its feature
//! `sharded-lock` stays off, because a program that also uses the crate's defaults would not compile.

use std::cell::Cell;
use std::io;
use std::sync::Arc;

use parking_lot::{Mutex, RwLock};
use quick_cache::sync::Cache;
use quick_cache::{DefaultHashBuilder, Lifecycle, OptionsBuilder, UnitWeighter};

use super::whole::{PoolStorage, WholePool};
use crate::FrameCount;
use crate::pool::PAGE_BYTES;

/// With the default, four for each CPU, threads meet in a shard far more often. The crate lowers the
/// number until a shard has 32 pages, since smaller shards lose hits.
const MOST_SHARDS: usize = 1024;

/// The flag comes first, so that it shares the cache line of the lock and the `Arc`'s counts.
#[repr(C)]
struct Contents {
    is_dirty: bool,
    bytes: [u8; PAGE_BYTES],
}

type Entry = Arc<RwLock<Contents>>;

thread_local! {
    /// The entry that this thread evicted last, which saves its next miss an allocation.
    static SPARE: Cell<Option<Entry>> = const { Cell::new(None) };
}

#[derive(Clone)]
struct WriteBack {
    storage: PoolStorage,
    /// The first error, kept for the flush, since an eviction cannot return one.
    error: Arc<Mutex<Option<io::Error>>>,
}

impl WriteBack {
    fn clean(&self, page: u64, entry: &Entry) {
        let mut contents = entry.write();
        if std::mem::take(&mut contents.is_dirty)
            && let Err(error) = self.storage.write(page, &contents.bytes)
        {
            self.error.lock().get_or_insert(error);
        }
    }
}

impl Lifecycle<u64, Entry> for WriteBack {
    type RequestState = ();

    /// A page in use stays, or a change to it would be lost.
    fn is_pinned(&self, _: &u64, entry: &Entry) -> bool {
        Arc::strong_count(entry) > 1
    }

    /// Runs under the shard's lock, so that nobody can load the older copy meanwhile.
    fn on_evict(&self, (): &mut (), page: u64, entry: Entry) {
        self.clean(page, &entry);
        SPARE.set(Some(entry));
    }
}

pub(super) struct QuickCache {
    cache: Cache<u64, Entry, UnitWeighter, DefaultHashBuilder, WriteBack>,
    write_back: WriteBack,
}

impl QuickCache {
    #[inline]
    fn entry(&self, page: u64) -> io::Result<Entry> {
        self.cache.get(&page).map_or_else(|| self.load(page), Ok)
    }

    #[inline(never)]
    fn load(&self, page: u64) -> io::Result<Entry> {
        self.cache.get_or_insert_with(&page, || {
            let blank = || Arc::new(RwLock::new(Contents { is_dirty: false, bytes: [0; _] }));
            let entry = SPARE.take().unwrap_or_else(blank);
            self.write_back.storage.read(page, &mut entry.write().bytes)?;
            Ok(entry)
        })
    }
}

impl WholePool for QuickCache {
    fn new(frames: FrameCount, storage: PoolStorage) -> io::Result<Self> {
        let options = OptionsBuilder::new()
            .shards(MOST_SHARDS)
            .estimated_items_capacity(frames.as_usize())
            .weight_capacity(frames.get().into())
            .build()
            .map_err(io::Error::other)?;
        let (hasher, write_back) =
            (Default::default(), WriteBack { storage, error: Arc::default() });
        let cache = Cache::with_options(options, UnitWeighter, hasher, write_back.clone());
        Ok(Self { cache, write_back })
    }

    #[inline]
    fn read<R>(&self, page: u64, look: impl Fn(&[u8]) -> R) -> io::Result<R> {
        Ok(look(&self.entry(page)?.read().bytes))
    }

    #[inline]
    fn write<R>(&self, page: u64, change: impl FnOnce(&mut [u8]) -> R) -> io::Result<R> {
        let entry = self.entry(page)?;
        let mut contents = entry.write();
        contents.is_dirty = true;
        Ok(change(&mut contents.bytes))
    }

    fn flush(&self) -> io::Result<()> {
        self.cache.iter().for_each(|(page, entry)| self.write_back.clean(page, &entry));
        self.write_back.error.lock().take().map_or(Ok(()), Err)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pool::storage::Stamps;

    #[test]
    fn the_shards_follow_from_the_frames_and_not_from_the_cpus() {
        for (frames, shards) in [(1000, 32), (12_288, 256), (1 << 20, 1024)] {
            let storage = PoolStorage::new(Arc::new(Stamps::new(1, PAGE_BYTES)));
            let pool = QuickCache::new(FrameCount::new(frames).unwrap(), storage).unwrap();
            assert_eq!(pool.cache.num_shards(), shards);
        }
    }
}
