//! The workloads do what they say, and their checks catch a real race.

use std::sync::atomic::AtomicU64;
use std::time::Duration;

use super::floor::NoLatch;
use super::pages::{Tree, add_up, scanned_pages};
use super::*;
use crate::FrameCount;
use crate::latch::tests::keeps_the_contract;
use crate::latch::{Hybrid, Latch, PageMut, PageRef, StdRwLock};
use crate::latch::{Optimistic, RawHybrid, atomic_words};
use crate::measure::{Halt, Options, Settings, Team, Topology, Window};
use crate::results::Workload;
use crate::results::{BYTES_PER_FRAME, ContenderInfo};
use crate::suite::Contender;
use crate::suite::{Factory, Params};

fn params(workload: Workload, frames: u64, write_percent: f64) -> Params {
    let topology = Topology::unpinned(2);
    let settings = Settings::new(Options::default(), &topology).unwrap();
    let usual = Params::new(workload, &topology.team(4), &settings);
    Params { frames: FrameCount::new(frames).unwrap(), write_percent, ..usual }
}

#[test]
fn the_crates_keep_the_contract() {
    keeps_the_contract::<crates::ParkingLot>();
    keeps_the_contract::<crates::ShardedLock>();
}

#[test]
fn every_leaf_has_one_path_and_names_the_root() {
    for leaves in [1, 2, 3, 100, 1000, 4096] {
        let tree = Tree::new(leaves);
        let pages = tree.pages();
        let child = |frame: usize, child: usize| pages[frame][1 + child] as usize;
        let reach = |rank| tree.path(rank).into_iter().fold(0, child);
        let mut reached: Vec<_> = (0..leaves).map(reach).collect();
        reached.sort();
        assert_eq!(reached, Vec::from_iter(pages.len() - leaves..pages.len()));
        assert!(reached.iter().all(|&leaf| child(leaf, 0) == 0));
    }
}

#[test]
fn a_scanned_page_adds_up_only_when_whole() {
    let mut page = scanned_pages(1).remove(0);
    pages::change(PageMut::Plain(&mut page), 0);
    assert_eq!((page.len(), add_up(PageRef::Plain(&page))), (512, 0));
    page[0] += 1;
    assert_ne!(add_up(PageRef::Plain(&page)), 0);
}

thread_local!(static WRITES: std::cell::Cell<u64> = const { std::cell::Cell::new(0) });

/// Restarts every read once, and counts the writes.
struct Watched(StdRwLock);

impl Latch for Watched {
    fn new(page: Box<[u64]>) -> Self {
        Self(Latch::new(page))
    }

    fn read<R>(&self, look: impl Fn(PageRef<'_>) -> R) -> R {
        self.0.read(&look);
        self.0.read(look)
    }

    fn write<R>(&self, change: impl FnOnce(PageMut<'_>) -> R) -> R {
        WRITES.set(WRITES.get() + 1);
        self.0.write(change)
    }

    fn try_write<R>(&self, change: impl FnOnce(PageMut<'_>) -> R) -> Option<R> {
        self.0.try_write(change)
    }
}

#[test]
fn pages_writes_and_restarts_are_counted_as_described() {
    for (workload, pages, splits) in [(DESCEND, 3, 1. / 64.), (SCAN, 1, 0.)] {
        for percent in [0., 0.3, 5., 50.] {
            let instance =
                LatchFactory::of::<Watched>().prepare(params(workload, 100, percent)).unwrap();
            let mut worker = instance.worker(0);
            WRITES.set(0);
            assert_eq!((0..600).map(|steps| worker.run(steps)).sum::<u64>(), 179_700 * pages);
            assert_eq!((worker.check(), instance.check()), (Ok(()), Ok(())));
            let due = 1797. * percent * (1. + splits);
            assert!((WRITES.get() as f64 - due).abs() <= 3. * due.sqrt(), "{percent}%");
            let figures = instance.figures();
            assert_eq!(figures[0], (RESTARTS.0, 1.));
            assert_eq!(figures.len(), if percent < 1. { 1 } else { 2 });
        }
    }
}

#[test]
fn the_checks_catch_threads_that_no_latch_keeps_apart() {
    let window = Window { lead_in: Duration::ZERO, length: Duration::from_millis(20) };
    let fault = |factory: LatchFactory, workload| {
        let instance = factory.prepare(params(workload, 4, 50.)).unwrap();
        let sample = move |team: &Team| team.throughput(&*instance, window, Duration::ZERO);
        Topology::unpinned(2).team(4).supervise(sample).err().map(Halt::reason)
    };
    assert_eq!(fault(LatchFactory::of::<Hybrid>(), DESCEND), None);
    assert_eq!(fault(LatchFactory::of::<Hybrid>(), SCAN), None);
    let mut faults = (0..1000).filter_map(|_| fault(LatchFactory::of::<NoLatch>(), DESCEND));
    assert!(faults.any(|fault| fault == "accepted a torn read"));
}

/// A latch whose reads or writes dawdle before they ask for the lock.
struct Slow<const IN_WRITES: bool>(StdRwLock);

impl<const IN_WRITES: bool> Latch for Slow<IN_WRITES> {
    fn new(page: Box<[u64]>) -> Self {
        Self(Latch::new(page))
    }

    fn read<R>(&self, look: impl Fn(PageRef<'_>) -> R) -> R {
        std::thread::sleep(Duration::from_millis(if IN_WRITES { 0 } else { 30 }));
        self.0.read(look)
    }

    fn write<R>(&self, change: impl FnOnce(PageMut<'_>) -> R) -> R {
        std::thread::sleep(Duration::from_millis(if IN_WRITES { 30 } else { 0 }));
        self.0.write(change)
    }

    fn try_write<R>(&self, change: impl FnOnce(PageMut<'_>) -> R) -> Option<R> {
        self.0.try_write(change)
    }
}

#[test]
fn a_starved_side_shows_in_the_turns() {
    let ratio = |factory| {
        let team = Topology::unpinned(2).team(2);
        team.supervise(move |team| turns::reads_a_write(factory, team)).unwrap()
    };
    assert!(ratio(LatchFactory::of::<Slow<false>>()) < 0.01);
    assert!(ratio(LatchFactory::of::<Slow<true>>()) > 100.);
}

#[test]
fn on_one_core_a_scan_that_keeps_no_writer_out_still_counts_as_starved() {
    let ratio = |factory| {
        let mut info = ContenderInfo::default();
        turns::survey(factory, &mut info, 1, &Topology::unpinned(1));
        (info.get(READS_A_WRITE), info.is_unknown(READS_A_WRITE.0))
    };
    assert_eq!(ratio(LatchFactory::of::<Optimistic>()), (Some(0.), false));
    assert_eq!(ratio(LatchFactory::of::<Hybrid>()), (None, false));
    assert_eq!(
        ratio(LatchFactory { make: |_| panic!("broken"), ..LatchFactory::of::<Hybrid>() }),
        (None, true)
    );
}

#[test]
fn a_size_that_cannot_be_measured_is_the_stated_one_or_unknown() {
    let size = |mut it: Contender, measured| {
        instance::set_size(&mut it.info, measured);
        assert_eq!(it.info.is_unknown(BYTES_PER_FRAME.0), it.info.get(BYTES_PER_FRAME).is_none());
        it.info.get(BYTES_PER_FRAME)
    };
    for latch in list::contenders().into_iter().skip(1) {
        let is_sharded = latch.info.id == "sharded-lock";
        assert_eq!(size(latch, None).unwrap() > 128., is_sharded);
    }
    let mine = || Contender::latch::<Hybrid>("mine", "");
    assert_eq!(size(mine(), None), None);
    assert_eq!(size(mine().latch_bytes(8), None), Some(8.));
    assert_eq!(size(mine().latch_bytes(8), Some(500.)), Some(500.));
}

const SOUND: u8 = 0;
const TRY_IGNORES_READERS: u8 = 1;
const WRITE_IGNORES_READERS: u8 = 2;
const READ_TAKES_NOTHING: u8 = 3;
const SCAN_TAKES_NOTHING: u8 = 4;
const TRY_FORGETS_ITS_CHANGE: u8 = 5;
const TRY_LEAVES_IT_HELD: u8 = 6;
const READ_IS_OUTDATED: u8 = 7;
const WRITE_IGNORES_WRITERS: u8 = 8;

/// One lock keeps writers apart, and another keeps them from readers.
struct Flawed<const FLAW: u8> {
    writers: RawHybrid,
    readers: RawHybrid,
    page: Box<[AtomicU64]>,
    original: Box<[u64]>,
}

impl<const FLAW: u8> Latch for Flawed<FLAW> {
    fn new(original: Box<[u64]>) -> Self {
        let page = atomic_words(original.clone());
        Self { writers: RawHybrid::new(), readers: RawHybrid::new(), page, original }
    }

    fn read<R>(&self, look: impl Fn(PageRef<'_>) -> R) -> R {
        let _shared = (FLAW != READ_TAKES_NOTHING).then(|| self.readers.shared());
        let is_outdated = FLAW == READ_IS_OUTDATED;
        look(if is_outdated { PageRef::Plain(&self.original) } else { (*self.page).into() })
    }

    fn scan<R>(&self, look: impl Fn(PageRef<'_>) -> R) -> R {
        let _shared = (FLAW != SCAN_TAKES_NOTHING).then(|| self.readers.shared());
        look(PageRef::from(&*self.page))
    }

    fn write<R>(&self, change: impl FnOnce(PageMut<'_>) -> R) -> R {
        if FLAW == WRITE_IGNORES_WRITERS {
            let _shared = self.writers.shared();
            let _readers = self.readers.try_exclusive();
            return change(PageMut::Atomic(&self.page));
        }
        let _writers = self.writers.exclusive();
        let _readers = (FLAW != WRITE_IGNORES_READERS).then(|| self.readers.exclusive());
        change(PageMut::Atomic(&self.page))
    }

    fn try_write<R>(&self, change: impl FnOnce(PageMut<'_>) -> R) -> Option<R> {
        let (_writers, readers) = (self.writers.try_exclusive()?, self.readers.try_exclusive());
        match FLAW {
            TRY_IGNORES_READERS => Some(change(PageMut::Atomic(&self.page))),
            TRY_LEAVES_IT_HELD if readers.is_none() => {
                std::mem::forget(_writers);
                None
            }
            TRY_FORGETS_ITS_CHANGE => {
                Some(change(PageMut::Plain(&mut PageRef::from(&*self.page).to_vec())))
            }
            _ => readers.map(|_readers| change(PageMut::Atomic(&self.page))),
        }
    }
}

#[test]
fn the_audit_passes_every_sound_latch() {
    let listed = list::contenders().into_iter().filter_map(|it| it.factory::<LatchFactory>());
    for factory in listed.filter(|it| it.is_latch).chain([LatchFactory::of::<Flawed<SOUND>>()]) {
        assert_eq!(audit::audit(factory), Ok(()));
    }
}

#[test]
fn the_audit_names_each_flaw() {
    for (factory, words) in [
        (
            LatchFactory::of::<Flawed<TRY_IGNORES_READERS>>(),
            "torn read, when a `try_write` came during",
        ),
        (LatchFactory::of::<Flawed<WRITE_IGNORES_READERS>>(), "torn read"),
        (LatchFactory::of::<Flawed<READ_TAKES_NOTHING>>(), "`read`"),
        (LatchFactory::of::<Flawed<SCAN_TAKES_NOTHING>>(), "`scan`"),
        (LatchFactory::of::<Flawed<TRY_FORGETS_ITS_CHANGE>>(), "lost an update"),
        (LatchFactory::of::<Flawed<TRY_LEAVES_IT_HELD>>(), "a page that nobody held"),
        (LatchFactory::of::<Flawed<READ_IS_OUTDATED>>(), "an outdated page"),
        (LatchFactory::of::<Flawed<WRITE_IGNORES_WRITERS>>(), "`write`"),
    ] {
        // A busy machine can keep an intruder from coming in time.
        let fault = (0..1000).find_map(|_| audit::audit(factory).err()).expect(words);
        assert!(fault.contains(words), "{fault}");
    }
}
