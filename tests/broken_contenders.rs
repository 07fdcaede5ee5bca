//! Contenders that are wrong in each way that a run must catch.
#![cfg(feature = "suite")]

use std::collections::{HashMap, VecDeque};
use std::io;
use std::process::ExitCode;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, Ordering};

use framebench::counter::{Counter, CounterHandle, Local};
use framebench::free_list::{FreeList, FreeListHandle};
use framebench::latch::{Latch, PageMut, PageRef, StdRwLock};
use framebench::page_table::{PageId, PageTable, PageTableHandle};
use framebench::random::VictimSource;
use framebench::suite::{Contender, PoolStorage, Suite, Sweep, WholePool};
use framebench::{FrameCount, FrameId};
use serde_json::Value;

const FRAMES: u32 = 100;
/// The filter names the groups that do not run unasked.
const MINE: &str = "/my-|(page_table|page_latch)/.*/my-";

const SOUND: u8 = 0;
const LOSES: u8 = 1;
const DUPLICATES: u8 = 2;
const INVENTS: u8 = 3;
const PANICS: u8 = 4;
const STALLS: u8 = 5;
const SKIPS: u8 = 6;
const TEARS: u8 = 7;
const ADMITS: u8 = 8;
const REFUSES: u8 = 9;
const HOARDS: u8 = 10;

/// Goes wrong once, at the first push after the set-up, and so within the timed loop.
struct Queue<const FLAW: u8> {
    frames: Mutex<VecDeque<FrameId>>,
    pushes: AtomicU32,
}

impl<const FLAW: u8> FreeList for Queue<FLAW> {
    type Handle<'a> = &'a Self;

    fn new(_: FrameCount) -> Self {
        Self { frames: Mutex::default(), pushes: AtomicU32::new(0) }
    }

    fn handle(&self) -> &Self {
        self
    }
}

impl<const FLAW: u8> FreeListHandle for &Queue<FLAW> {
    fn push(&mut self, frame: FrameId) {
        // Relaxed: only counts.
        let is_due = self.pushes.fetch_add(1, Ordering::Relaxed) == FRAMES;
        let pushed = match if is_due { FLAW } else { SOUND } {
            LOSES => vec![],
            DUPLICATES => vec![frame, frame],
            INVENTS => vec![frame, FrameId::new(FRAMES)],
            PANICS => panic!("out of nodes"),
            STALLS => loop {
                std::thread::park();
            },
            _ => vec![frame],
        };
        self.frames.lock().unwrap().extend(pushed);
    }

    fn pop(&mut self) -> Option<FrameId> {
        self.frames.lock().unwrap().pop_front()
    }

    fn approx_len(&self) -> usize {
        self.frames.lock().unwrap().len()
    }
}

struct Hand<const FLAW: u8>(AtomicU32);

impl<const FLAW: u8> Counter for Hand<FLAW> {
    type Handle<'a> = &'a Self;

    fn new(_: FrameCount) -> Self {
        Self(AtomicU32::new(0))
    }

    fn handle(&self) -> &Self {
        self
    }
}

impl<const FLAW: u8> CounterHandle for &Hand<FLAW> {
    fn advance(&mut self) -> FrameId {
        // Relaxed: only counts.
        let count = self.0.fetch_add(if FLAW == SKIPS { 2 } else { 1 }, Ordering::Relaxed);
        FrameId::new(count % (FRAMES + u32::from(FLAW == INVENTS)))
    }
}

/// Numbers its frames from 1.
struct OffByOne(u32);

impl VictimSource for OffByOne {
    fn new(_: u64, _: FrameCount) -> Self {
        Self(0)
    }

    fn draw(&mut self) -> FrameId {
        self.0 = self.0 % FRAMES + 1;
        FrameId::new(self.0)
    }
}

fn queue<const FLAW: u8>(id: &str) -> Contender {
    Contender::free_list::<Queue<FLAW>>(id, "")
}

/// Goes wrong at each page's first write or first read, or in every try.
struct Guard<const FLAW: u8> {
    page: StdRwLock,
    calls: AtomicU32,
}

impl<const FLAW: u8> Latch for Guard<FLAW> {
    fn new(page: Box<[u64]>) -> Self {
        Self { page: Latch::new(page), calls: AtomicU32::new(0) }
    }

    fn read<R>(&self, look: impl Fn(PageRef<'_>) -> R) -> R {
        // Relaxed: only counts.
        if FLAW == TEARS && self.calls.fetch_add(1, Ordering::Relaxed) == 5 {
            let mut half_written = self.page.read(|page| page.to_vec());
            half_written[0] += 1;
            return look(PageRef::Plain(&half_written));
        }
        self.page.read(look)
    }

    fn write<R>(&self, change: impl FnOnce(PageMut<'_>) -> R) -> R {
        // Relaxed: only counts.
        if FLAW == LOSES && self.calls.fetch_add(1, Ordering::Relaxed) == 5 {
            return change(PageMut::Plain(&mut self.page.read(|page| page.to_vec())));
        }
        self.page.write(change)
    }

    fn try_write<R>(&self, change: impl FnOnce(PageMut<'_>) -> R) -> Option<R> {
        match FLAW {
            ADMITS => Some(change(PageMut::Plain(&mut self.page.read(|page| page.to_vec())))),
            REFUSES => None,
            _ => self.page.try_write(change),
        }
    }
}

/// Runs `contenders` on two threads, and gives the exit code, the results and the page.
fn run(contenders: Vec<Contender>, workloads: &str) -> (ExitCode, Value, String) {
    let folder = tempfile::tempdir().unwrap();
    let command =
        format!("run {MINE} --quick --threads 2 --frames {FRAMES} --workload {workloads} --out");
    let arguments = command.split(' ').chain(folder.path().to_str());
    let code = contenders.into_iter().fold(Suite::standard(), Suite::with).main_with(arguments);
    let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    (code, serde_json::from_str(&read("results.json")).unwrap(), read("index.html"))
}

fn column<'a>(rows: &'a Value, field: &str) -> Vec<&'a str> {
    rows.as_array().unwrap().iter().map(|row| row[field].as_str().unwrap()).collect()
}

/// `broken` must fail in each of `workloads` for `reason`, and a sound queue beside it be kept.
fn assert_fails(broken: Contender, workloads: &str, reason: &str) {
    let (code, results, page) =
        run(vec![broken, queue::<SOUND>("my-sound")], &format!("evict,{workloads}"));
    assert_eq!(code, ExitCode::from(1));
    // Which sample meets the fault, and so the order of the failures, is up to the threads.
    let (mut failed, mut expected) =
        (column(&results["failures"], "workload"), Vec::from_iter(workloads.split(',')));
    failed.sort_unstable();
    expected.sort_unstable();
    assert_eq!(failed, expected);
    for failure in results["failures"].as_array().unwrap() {
        assert_eq!(failure["contender"], "my-broken");
        assert!(failure["reason"].as_str().unwrap().contains(reason), "{failure}");
    }
    let measured = column(&results["measurements"], "contender");
    assert!(measured.contains(&"my-sound") && !measured.contains(&"my-broken"), "{measured:?}");
    assert_eq!(results["verdicts"][0]["best"], serde_json::json!(["my-sound"]));
    assert!(page.contains("my-broken") && page.contains(reason));
}

/// The hand is right only in a pool of `FRAMES`.
#[test]
fn a_newcomer_that_fails_at_another_pool_size_fails_the_run_around() {
    let counter = Contender::counter::<Hand<SOUND>>("my-hand", "", Sweep::Exact);
    let (code, results, page) = run(vec![counter], "per-miss --around");
    assert_eq!((code, &results["failures"]), (ExitCode::from(1), &serde_json::json!([])));
    let points = results["around"][0]["points"].as_array().unwrap();
    assert_eq!(points.len(), 9);
    for point in points {
        assert_eq!(point["outcome"] == "barred", point["frames"] != FRAMES, "{point}");
    }
    assert!(page.contains("With 2 frames and 64 workers"));
}

#[test]
fn a_sound_newcomer_is_ranked() {
    let counter = Contender::counter::<Hand<SOUND>>("my-hand", "<b>bold</b>", Sweep::Exact);
    let (code, results, page) = run(vec![counter], "sweep");
    assert_eq!(code, ExitCode::SUCCESS);
    assert_eq!(column(&results["verdicts"], "need"), ["any", "exact-sweep"]);
    assert!(page.contains("my-hand") && !page.contains("<b>bold"));
}

#[test]
fn a_lost_frame_is_caught() {
    assert_fails(
        queue::<LOSES>("my-broken"),
        "evict,per-miss,recycle,handoff",
        "lost 1 of 100 frames",
    );
}

#[test]
fn a_frame_handed_out_twice_is_caught() {
    assert_fails(queue::<DUPLICATES>("my-broken"), "evict,per-miss,recycle,handoff", "twice");
}

#[test]
fn a_frame_outside_the_pool_is_caught() {
    let reason = "frame 100, outside a pool of 100";
    assert_fails(queue::<INVENTS>("my-broken"), "evict,per-miss,recycle,handoff", reason);
    assert_fails(Contender::victims::<OffByOne>("my-broken", ""), "draw,fill", reason);
    assert_fails(
        Contender::counter::<Hand<INVENTS>>("my-broken", "", Sweep::Skips),
        "sweep",
        reason,
    );
}

#[test]
fn a_false_claim_about_the_sweep_is_caught() {
    let skips = |claim| Contender::counter::<Hand<SKIPS>>("my-broken", "", claim);
    assert_fails(skips(Sweep::Exact), "sweep", "claims an exact sweep");
    assert_fails(skips(Sweep::PerThread), "sweep", "twice in a pass");
    assert_fails(
        Contender::counter::<Local>("my-broken", "", Sweep::Exact),
        "sweep",
        "claims an exact sweep",
    );
}

#[test]
fn a_broken_latch_is_caught() {
    for (broken, reason) in [
        (Contender::latch::<Guard<TEARS>>("my-broken", ""), "accepted a torn read"),
        (Contender::latch::<Guard<LOSES>>("my-broken", ""), "lost an update"),
        (Contender::latch::<Guard<ADMITS>>("my-broken", ""), "a page that was being written"),
        (Contender::latch::<Guard<REFUSES>>("my-broken", ""), "a page that nobody held"),
    ] {
        assert_fails(broken, "descend,scan", reason);
    }
}

#[test]
fn a_panic_is_caught() {
    assert_fails(queue::<PANICS>("my-broken"), "evict", "panicked: out of nodes");
}

#[test]
fn a_stall_is_caught() {
    assert_fails(queue::<STALLS>("my-broken"), "evict", "stalled");
}

#[test]
fn per_miss_catches_an_index_outside_the_pool() {
    let (code, results, _) = run(vec![Contender::victims::<OffByOne>("my-broken", "")], "per-miss");
    assert_eq!(code, ExitCode::from(1));
    assert_eq!(column(&results["failures"], "reason"), ["gave frame 100, outside a pool of 100"]);
}

/// The table's flaws show in one call in a thousand, except that `DUPLICATES` always checks and then acts.
struct Table<const FLAW: u8> {
    map: Mutex<HashMap<PageId, FrameId>>,
    lookups: AtomicU32,
}

impl<const FLAW: u8> PageTable for Table<FLAW> {
    type Handle<'a> = &'a Self;

    fn new(_: FrameCount) -> Self {
        Self { map: Mutex::default(), lookups: AtomicU32::new(0) }
    }

    fn handle(&self) -> &Self {
        self
    }
}

impl<const FLAW: u8> PageTableHandle for &Table<FLAW> {
    fn get(&mut self, page: PageId) -> Option<FrameId> {
        let frame = *self.map.lock().unwrap().get(&page)?;
        // Relaxed: only counts.
        match (FLAW, self.lookups.fetch_add(1, Ordering::Relaxed) % 1000) {
            (LOSES, 999) => None,
            (INVENTS, 999) => Some(FrameId::new(frame.get() ^ 1)),
            _ => Some(frame),
        }
    }

    fn insert(&mut self, page: PageId, frame: FrameId) -> Result<(), FrameId> {
        let mut map = self.map.lock().unwrap();
        map.get(&page).map_or(Ok(()), |&held| Err(held))?;
        if FLAW == DUPLICATES {
            drop(map);
            std::thread::yield_now();
            map = self.map.lock().unwrap();
        }
        map.insert(page, frame);
        Ok(())
    }

    fn remove(&mut self, page: PageId) -> Option<FrameId> {
        self.map.lock().unwrap().remove(&page)
    }
}

#[test]
fn a_table_that_overlooks_a_page_names_anothers_frame_or_lets_two_inserts_win_is_caught() {
    let fails = |table, reason| {
        let (code, results, page) = run(vec![table], "lookup,chained");
        assert_eq!(code, ExitCode::from(1));
        assert_eq!(column(&results["failures"], "reason"), [reason; 2]);
        assert!(page.contains("my-broken"));
    };
    let id = "my-broken";
    fails(Contender::page_table::<Table<LOSES>>(id, ""), "did not find a page that it held");
    fails(Contender::page_table::<Table<INVENTS>>(id, ""), "gave another page's frame");
    let racy = Contender::page_table::<Table<DUPLICATES>>(id, "");
    fails(racy, "let two inserts of one page win");
}

/// A pool of one frame for each remainder of a page's number. `HOARDS` has a frame for every page.
struct Pool<const FLAW: u8> {
    frames: Vec<Mutex<(Option<u64>, Vec<u8>)>>,
    storage: PoolStorage,
}

impl<const FLAW: u8> WholePool for Pool<FLAW> {
    fn new(frames: FrameCount, storage: PoolStorage) -> io::Result<Self> {
        if FLAW == REFUSES {
            return Err(io::Error::other("no room"));
        }
        let count = frames.get() * if FLAW == HOARDS { 4 } else { 1 };
        let frame = |_| Mutex::new((None, vec![0; PoolStorage::PAGE_BYTES]));
        Ok(Self { frames: (0..count).map(frame).collect(), storage })
    }

    fn read<R>(&self, page: u64, look: impl Fn(&[u8]) -> R) -> io::Result<R> {
        self.write(if FLAW == INVENTS { page ^ 1 } else { page }, |bytes| look(bytes))
    }

    fn write<R>(&self, page: u64, change: impl FnOnce(&mut [u8]) -> R) -> io::Result<R> {
        let (held, bytes) = &mut *self.frames[page as usize % self.frames.len()].lock().unwrap();
        if *held != Some(page) {
            if let Some(victim) = held.replace(page).filter(|_| FLAW != LOSES) {
                self.storage.write(victim, bytes)?;
            }
            self.storage.read(page, bytes)?;
        }
        let outcome = change(bytes);
        bytes[PoolStorage::PAGE_BYTES - 1] ^= u8::from(FLAW == TEARS);
        Ok(outcome)
    }

    fn flush(&self) -> io::Result<()> {
        self.frames.iter().filter(|_| FLAW != SKIPS).try_for_each(|frame| {
            let (held, bytes) = &*frame.lock().unwrap();
            held.map_or(Ok(()), |page| self.storage.write(page, bytes))
        })
    }
}

#[test]
fn a_pool_that_gives_a_wrong_page_or_loses_a_write_fails_and_a_sound_one_is_drawn() {
    let broken = [
        (Contender::pool::<Pool<INVENTS>>("my-wrong", ""), "gave page"),
        (Contender::pool::<Pool<LOSES>>("my-lossy", ""), "at version 0 for page"),
        (Contender::pool::<Pool<SKIPS>>("my-unflushed", ""), "after a flush, the storage gave"),
        (Contender::pool::<Pool<TEARS>>("my-torn", ""), "torn"),
        (Contender::pool::<Pool<REFUSES>>("my-unbuilt", ""), "could not be built: no room"),
    ];
    let sound = [
        Contender::pool::<Pool<SOUND>>("my-sound", "<b>bold</b>"),
        Contender::pool::<Pool<HOARDS>>("my-hoard", ""),
    ];
    let all = broken.iter().map(|it| it.0.clone()).chain(sound).collect();
    let (code, results, page) = run(all, "habits --hit-percent 70");
    assert_eq!(code, ExitCode::from(1));
    let failures = &results["failures"];
    let failed: HashMap<_, _> =
        column(failures, "contender").into_iter().zip(column(failures, "reason")).collect();
    let ids = ["my-wrong", "my-lossy", "my-unflushed", "my-torn", "my-unbuilt"];
    for (id, (_, reason)) in ids.into_iter().zip(broken) {
        assert!(failed[id].contains(reason), "{id}: {}", failed[id]);
    }
    let hits = |row: &Value| (row["contender"].to_string(), row["pool"]["hit_ratio"] == 1.0);
    let mut measured = Vec::from_iter(results["measurements"].as_array().unwrap().iter().map(hits));
    measured.sort();
    assert_eq!(measured, [("\"my-hoard\"".into(), true), ("\"my-sound\"".into(), false)]);
    assert!(page.contains("my-sound (yours)") && !page.contains("<b>bold"));
}
