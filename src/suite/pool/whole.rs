//! A whole pool as a contender of `pool/habits`: a user's, the library's, or one made of crates.

use std::cell::Cell;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::backing::Backing;
use super::instance::{Server, Service};
use super::names::{GROUP, HABITS};
use crate::latch::{PageMut, PageRef};
use crate::measure::{Fault, Instance};
use crate::pool::storage::Stamps;
use crate::pool::{Access, Counts, Error, PAGE_BYTES, PageId, Stamp};
use crate::results::{GroupId, Workload};
use crate::suite::{Contender, Factory, Params};
use crate::{FrameCount, buffer_pool};

/// A buffer pool that [`Contender::pool`] can time. All threads share one, and each asks for one
/// page at a time.
///
/// Every request checks that it got the latest version of its page, and at the end the storage must
/// hold every change. An error, a panic or a stall fails the pool too.
/// `examples/own_pool.rs` is a whole program that enters a pool.
pub trait WholePool: Send + Sync + Sized + 'static {
    /// An empty pool with room for `frames` pages, which it reads from and writes back to `storage`.
    fn new(frames: FrameCount, storage: PoolStorage) -> io::Result<Self>;

    /// Runs `look` on the page, while no thread changes that page. An optimistic reader may instead
    /// run `look` several times, and return the result of a run that no change overlapped.
    fn read<R>(&self, page: u64, look: impl Fn(&[u8]) -> R) -> io::Result<R>;

    /// Runs `change` on the page, while no other thread has that page.
    fn write<R>(&self, page: u64, change: impl FnOnce(&mut [u8]) -> R) -> io::Result<R>;

    /// Writes every changed page to the storage. No request is under way meanwhile.
    fn flush(&self) -> io::Result<()>;
}

thread_local! {
    /// The I/O of a thread that makes requests, and `None` on any other. One count for all threads
    /// would add a shared write to every miss.
    static OWN_IO: Cell<Option<Counts>> = const { Cell::new(None) };
}

/// The storage under a [`WholePool`]. A read copies a page from memory, and counts as a miss.
///
/// The pages are numbered from 0, and there are four for each frame. Any thread may use a clone.
#[derive(Clone)]
pub struct PoolStorage {
    stamps: Arc<Stamps>,
    /// The reads by threads of the pool's own. Relaxed: it only counts.
    other_reads: Arc<AtomicU64>,
}

impl PoolStorage {
    /// The size of every page.
    pub const PAGE_BYTES: usize = PAGE_BYTES;

    pub(super) fn new(stamps: Arc<Stamps>) -> Self {
        Self { stamps, other_reads: Arc::default() }
    }

    /// Fills `bytes` with the page. Fails unless the page exists and `bytes` has a page's size.
    pub fn read(&self, page: u64, bytes: &mut [u8]) -> io::Result<()> {
        self.stamps.read_bytes(page, bytes)?;
        match OWN_IO.get() {
            Some(own) => OWN_IO.set(Some(Counts { misses: own.misses + 1, ..own })),
            None => drop(self.other_reads.fetch_add(1, Ordering::Relaxed)),
        }
        Ok(())
    }

    /// Stores the page. Fails unless the page exists and `bytes` has a page's size.
    pub fn write(&self, page: u64, bytes: &[u8]) -> io::Result<()> {
        OWN_IO.set(OWN_IO.get().map(|own| Counts { read_stalls: own.read_stalls + 1, ..own }));
        self.stamps.write_bytes(page, bytes)
    }
}

impl buffer_pool::Storage<u64> for PoolStorage {
    fn read(&self, page: &u64, bytes: &mut [u8]) -> io::Result<()> {
        Self::read(self, *page, bytes)
    }

    fn write(&self, page: &u64, bytes: &[u8]) -> io::Result<()> {
        Self::write(self, *page, bytes)
    }
}

crate::debug::debug_by_name!(PoolStorage);

impl Contender {
    /// Enters a whole buffer pool in `pool/habits`, beside ours and those made of published crates.
    pub fn pool<P: WholePool>(id: &str, description: &str) -> Self {
        Self::new(id, description, PoolFactory::of::<P>())
    }
}

/// The border between a pool's own copy of the timed loop and the dynamic code around it.
#[derive(Clone, Copy)]
pub(super) struct PoolFactory(pub fn(Service<'_>) -> Result<(), Fault>);

impl PoolFactory {
    pub(super) const fn of<P: WholePool>() -> Self {
        Self(|service| {
            let Backing::Stamps(stamps) = service.backing else {
                unreachable!("whole pools enter only `habits`")
            };
            let frames = service.blueprint.load.frames;
            service.run(|| Whole::<P>::new(frames, Arc::clone(stamps)))
        })
    }
}

impl Factory for PoolFactory {
    fn group(&self) -> (GroupId, &'static [Workload]) {
        (GROUP, &[HABITS])
    }

    fn prepare(&self, _: Params) -> Result<Box<dyn Instance>, Fault> {
        Err("is a whole pool, and cannot be timed as a primitive".into())
    }
}

pub(super) struct Whole<P> {
    pool: P,
    storage: PoolStorage,
}

impl<P: WholePool> Whole<P> {
    pub(super) fn new(frames: FrameCount, stamps: Arc<Stamps>) -> Result<Self, Fault> {
        let storage = PoolStorage::new(stamps);
        let pool = P::new(frames, storage.clone());
        Ok(Self { pool: pool.map_err(|error| format!("could not be built: {error}"))?, storage })
    }
}

impl<P: WholePool> Server for Whole<P> {
    fn connect(&self, _: u64) -> impl Access {
        OWN_IO.set(Some(Counts::default()));
        Handle { whole: self, requests: 0 }
    }

    fn flush(&self) -> Result<(), Error> {
        self.pool.flush().map_err(Error::Write)
    }
}

struct Handle<'a, P> {
    whole: &'a Whole<P>,
    requests: u64,
}

/// The checks touch only the first and the last word of a page, so only those two are lent to them.
impl<P: WholePool> Access for Handle<'_, P> {
    #[inline]
    fn read<R>(&mut self, page: PageId, look: impl Fn(PageRef<'_>) -> R) -> Result<R, Error> {
        self.requests += 1;
        let look = |bytes: &[u8]| look(PageRef::Plain(&Stamp::on_bytes(bytes).0));
        self.whole.pool.read(page.0.into(), look).map_err(|cause| Error::Request(page, cause))
    }

    #[inline]
    fn write<R>(&mut self, page: PageId, change: impl Fn(PageMut<'_>) -> R) -> Result<R, Error> {
        self.requests += 1;
        let change = |bytes: &mut [u8]| {
            let mut stamp = Stamp::on_bytes(bytes);
            let outcome = change(PageMut::Plain(&mut stamp.0));
            stamp.put_on_bytes(bytes);
            outcome
        };
        self.whole.pool.write(page.0.into(), change).map_err(|cause| Error::Request(page, cause))
    }

    fn take_counts(&mut self) -> Counts {
        let own = OWN_IO.replace(Some(Counts::default())).unwrap_or_default();
        let misses = own.misses + self.whole.storage.other_reads.swap(0, Ordering::Relaxed);
        Counts { requests: std::mem::take(&mut self.requests), misses, ..own }
    }
}
