//! The pool's tests, and the rig that they share.

mod failures;
mod policies;
mod races;
mod stress;

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::recipe::*;
use super::storage::{Memory, Storage};
use super::*;
use crate::counter::{self, Batched, Local, Modulo};
use crate::free_list::{Sharded, StdMutexDeque, Vyukov};
use crate::latch::{Optimistic, PageMut, PinAndLatch};
use crate::page_table::{
    self, BucketLocks, MutexHashMap, OpenAddressing, PageTableHandle, Partitioned,
};
use crate::policy::{Clock, Loop, Random, S3Fifo, Sieve};
use crate::random::{Mt19937, Simd, Victims};
use crate::{FrameCount, FrameId};

const CLOCK: MakeEviction = policy::<Clock<Modulo>>;

const POLICIES: [(&str, MakeEviction); 10] = [
    ("random on MT19937", policy::<Random<Victims<Mt19937>>>),
    ("random on Simd", policy::<Random<Simd>>),
    ("loop on a mutex", policy::<Loop<counter::StdMutex>>),
    ("loop on local hands", policy::<Loop<Local>>),
    ("clock", CLOCK),
    ("clock on runs", policy::<Clock<Batched>>),
    ("sieve", policy::<Sieve>),
    ("s3-fifo", policy::<S3Fifo>),
    ("lru", LRU),
    ("lru-c", LRU_C),
];

const LISTS: [(&str, MakeList); 4] = [
    ("on demand", NO_LIST),
    ("mutex deque", list::<StdMutexDeque>),
    ("vyukov", list::<Vyukov>),
    ("sharded", list::<Sharded>),
];

const HIT_PATHS: [(&str, HitPath); 4] = [
    ("bucket locks, RwLock", hit_path::<BucketLocks>(Frames::locked, Chores::NONE)),
    ("open addressing, hybrid", hit_path::<OpenAddressing>(Frames::optimistic, Chores::NONE)),
    ("one mutex, optimistic", hit_path::<MutexHashMap>(Frames::boxed::<Optimistic>, Chores::NONE)),
    (
        "partitions, pins, chores",
        hit_path::<Partitioned>(Frames::boxed::<PinAndLatch>, Chores::ALL),
    ),
];

fn on_demand(eviction: MakeEviction) -> Recipe {
    Recipe { hit_path: HIT_PATHS[0].1, list: NO_LIST, eviction }
}

/// Runs `test` on every combination of parts, and names the one that fails.
fn for_all_parts(test: impl Fn(Recipe)) {
    struct Culprit(String);
    impl Drop for Culprit {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("with {}", self.0);
            }
        }
    }
    for (policy, eviction) in POLICIES {
        for (supply, list) in LISTS {
            for (parts, hit_path) in HIT_PATHS {
                let _culprit = Culprit(format!("{policy}, {supply}, {parts}"));
                test(Recipe { hit_path, list, eviction });
            }
        }
    }
}

fn frames(count: u64) -> FrameCount {
    FrameCount::new(count).unwrap()
}

#[derive(Clone, Debug, PartialEq)]
enum Io {
    Read(u32),
    Write(Vec<u32>),
}

/// What the storage does with the next operation.
#[derive(Clone, Copy, Default)]
struct Script {
    /// Keeps operations waiting until the script changes.
    hold: bool,
    /// Reads and writes of this page fail.
    broken: Option<u32>,
    /// Whether the calls fail by a panic.
    panics: bool,
}

/// Storage that logs each operation as it arrives, and follows a script.
struct Scripted {
    memory: Memory,
    log: Mutex<Vec<Io>>,
    script: Mutex<Script>,
}

impl Scripted {
    fn arrive(&self, io: Io, pages: &[u32]) -> io::Result<()> {
        // An operation meets the fate that was scripted when it arrived.
        let script = *self.script.lock();
        self.log.lock().push(io);
        wait_until(|| !self.script.lock().hold);
        match script.broken {
            Some(page) if pages.contains(&page) && script.panics => panic!("scripted"),
            Some(page) if pages.contains(&page) => Err(io::Error::other("scripted")),
            _ => Ok(()),
        }
    }
}

impl Storage for Scripted {
    fn read(&self, id: PageId, into: &mut PageMut) -> io::Result<()> {
        self.arrive(Io::Read(id.0), &[id.0])?;
        self.memory.read(id, into)
    }

    fn write(&self, pages: &[(PageId, Page)]) -> io::Result<()> {
        let ids: Vec<u32> = pages.iter().map(|(id, _)| id.0).collect();
        self.arrive(Io::Write(ids.clone()), &ids)?;
        self.memory.write(pages)
    }

    fn scan(&self, visit: &mut dyn FnMut(PageId, &Page)) -> io::Result<()> {
        self.memory.scan(visit)
    }
}

/// A table that counts the lookups that found their page. Relaxed: the tests only poll the count.
struct Watched<T>(T, Arc<AtomicUsize>);

impl AnyTable for Watched<Box<dyn AnyTable>> {
    fn any_handle(&self) -> Box<dyn PageTableHandle + '_> {
        Box::new(Watched(self.0.any_handle(), self.1.clone()))
    }
}

impl PageTableHandle for Watched<Box<dyn PageTableHandle + '_>> {
    fn get(&mut self, page: page_table::PageId) -> Option<FrameId> {
        self.0.get(page).inspect(|_| _ = self.1.fetch_add(1, Ordering::Relaxed))
    }

    fn insert(&mut self, page: page_table::PageId, frame: FrameId) -> Result<(), FrameId> {
        self.0.insert(page, frame)
    }

    fn remove(&mut self, page: page_table::PageId) -> Option<FrameId> {
        self.0.remove(page)
    }
}

/// A pool on scripted storage, with a ledger.
struct Rig {
    pool: Pool,
    storage: Arc<Scripted>,
    ledger: Ledger,
    found: Arc<AtomicUsize>,
}

impl Rig {
    const PAGES: u32 = 64;

    fn new(frame_count: u64, parts: Recipe) -> Self {
        let memory = Memory::new(Self::PAGES);
        let storage =
            Arc::new(Scripted { memory, log: Mutex::default(), script: Mutex::default() });
        let mut pool = parts.pool(frames(frame_count), storage.clone());
        let found = Arc::<AtomicUsize>::default();
        pool.table = Box::new(Watched(pool.table, found.clone()));
        Self { pool, storage, ledger: Ledger::new(Self::PAGES), found }
    }

    fn try_read(&self, page: u32) -> Result<(), Lapse> {
        self.ledger.read(&mut self.pool.handle(1), PageId(page))
    }

    fn read(&self, pages: impl IntoIterator<Item = u32>) {
        pages.into_iter().for_each(|page| self.try_read(page).unwrap());
    }

    fn write(&self, pages: impl IntoIterator<Item = u32>) {
        let mut handle = self.pool.handle(1);
        pages.into_iter().for_each(|page| self.ledger.write(&mut handle, PageId(page)).unwrap());
    }

    fn holds(&self, page: u32) -> bool {
        self.pool.table.any_handle().get(PageId(page).into()).is_some()
    }

    /// Waits until this many lookups have found their page, and so are on their way to its latch.
    fn await_finds(&self, count: usize) {
        wait_until(|| self.found.load(Ordering::Relaxed) >= count);
    }

    fn script(&self, script: Script) {
        *self.storage.script.lock() = script;
    }

    /// The operations since the last call.
    fn take_log(&self) -> Vec<Io> {
        std::mem::take(&mut self.storage.log.lock())
    }

    fn await_io(&self, io: &Io) {
        wait_until(|| self.storage.log.lock().contains(io));
    }

    fn flush_and_audit(&self) {
        self.pool.flush().unwrap();
        self.ledger.audit(&*self.storage).unwrap();
        self.pool.assert_at_rest();
    }
}

/// The limit only turns a hang into a failure.
fn wait_until(condition: impl Fn() -> bool) {
    let began = Instant::now();
    while !condition() {
        assert!(began.elapsed() < Duration::from_secs(60), "waited in vain");
        std::thread::sleep(Duration::from_micros(100));
    }
}
