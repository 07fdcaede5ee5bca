//! The one list of latches.

use super::crates;
use super::factory::LatchFactory;
use super::floor::NoLatch;
use super::names::SHARES_AS_STD;
use super::pages::Page;
use crate::latch::{self, Latch};
use crate::results::Origin;
use crate::suite::Contender;

/// `ShardedLock` allocates eight locks, each padded as crossbeam pads.
const SHARDS_BYTES: usize = 8 * size_of::<crate::sync::CachePadded<u8>>();

/// A latch that allocates `heap_bytes` beside its page.
fn entry<L: Latch + 'static>(id: &str, description: &str, heap_bytes: usize) -> Contender {
    let bytes = size_of::<L>() - size_of::<Page>() + heap_bytes;
    Contender::latch::<L>(id, description).latch_bytes(bytes)
}

/// One of our public latches, whose line of usage follows from its name.
macro_rules! ours {
    ($latch:ident, $id:literal, $source:literal, $description:literal) => {
        entry::<latch::$latch>($id, $description, 0)
            .origin(Origin::Framebench)
            .source($source)
            .usage(concat!(
                "use framebench::latch::*; let latch = ",
                stringify!($latch),
                "::new(vec![0; 512].into()); ",
                "/* in each worker: */ latch.write(|mut page| page.set(0, 7)); ",
                "let word = latch.read(|page| page.get(0));"
            ))
    };
}

/// A published lock, with its calls for writing and for reading.
fn published(lock: Contender, path: &str, (write, read): (&str, &str)) -> Contender {
    let source = path.split("::").next().unwrap_or(path);
    lock.origin(Origin::Crate).source(source).usage(&format!(
        "let latch = {path}::new(vec![0u64; 512]); \
         /* in each worker: */ latch.{write}[0] = 7; let word = latch.{read}[0];"
    ))
}

pub(super) fn contenders() -> Vec<Contender> {
    let (as_std, lock) = (("write().unwrap()", "read().unwrap()"), "lock().unwrap()");
    let floor = LatchFactory { is_latch: false, ..LatchFactory::of::<NoLatch>() };
    let rwlock = entry::<latch::StdRwLock>("std-rwlock", "std's `RwLock`", 0);
    let mutex = entry::<latch::StdMutex>("std-mutex", "std's `Mutex`: readers too take turns", 0);
    let parking_lot = entry::<crates::ParkingLot>("parking-lot", "parking_lot's `RwLock`", 0);
    let description = "Eight `RwLock`s: a reader takes one, and a writer all";
    let sharded = entry::<crates::ShardedLock>("sharded-lock", description, SHARDS_BYTES);
    vec![
        Contender::floor("The loop alone: pages with no latch", floor),
        published(rwlock, "std::sync::RwLock", as_std),
        published(mutex, "std::sync::Mutex", (lock, lock)),
        published(parking_lot, "parking_lot::RwLock", ("write()", "read()")),
        published(sharded, "crossbeam::sync::ShardedLock", as_std)
            .caveat("Each latch takes a kilobyte, and each write eight locks."),
        ours!(
            PinAndLatch,
            "pin-and-latch",
            "PostgreSQL's buffer manager",
            "A count of pins, and then std's `RwLock`"
        ),
        ours!(
            Bravo,
            "bravo",
            "Dice and Kogan 2019",
            "Readers sign a shared table, in the row of their thread's number modulo 64, and writers search it"
        )
        .caveat("The first write after a spell of reads searches 64 cache lines. For byte pages \
             with guards that lend `&mut [u8]`, see `frames::PlainFrames`."),
        ours!(
            Optimistic,
            "optimistic",
            "Leis et al. 2016",
            "`hybrid` without its shared mode: a read restarts until no writer comes between"
        ),
        ours!(
            Hybrid,
            "hybrid",
            "framebench, after Böttcher et al. 2020",
            "Optimistic, shared and exclusive in one word, and waiters that sleep"
        )
        .with(SHARES_AS_STD, true)
        .usage(
            "use framebench::{FrameId, frames::OptimisticFrames}; \
             let pool = OptimisticFrames::new(frames, 4096, |_| ()).unwrap(); \
             let frame = FrameId::new(0); \
             /* in each worker: */ pool.exclusive(frame).put(0, &7u64.to_le_bytes()); \
             let word = pool.read(frame, |_header, page| page.u64_at(0)).unwrap();",
        )
        .caveat(
            "An optimistic read may see a half-written page and run again, so it must change nothing. \
             Writers copy bytes in, also from storage. If you need `&mut [u8]`, use \
             `frames::PlainFrames`, whose reads all take the shared latch.",
        ),
    ]
}
