//! The one list of counters.

use super::CounterFactory;
use super::per_cpu_run::PerCpuRun;
use crate::counter::{self, Counter, CounterHandle};
use crate::results::{Origin, STATE_BYTES};
use crate::suite::Contender;
use crate::suite::Preemption::{BlocksAll, Harmless};
use crate::suite::Sweep::{Exact, PerThread, Skips};
use crate::{FrameCount, FrameId};

const THESIS: &str = "Gilbert 2019";
const OWN_HANDS: &str = "Each thread has its own hand. Hands that start together evict each \
    other's newest pages and lose hits, so space them out, as `local-spread` does.";

/// One of our public counters, whose line of usage follows from its name.
macro_rules! ours {
    ($counter:ident, $id:literal, $sweep:expr, $description:literal) => {
        Contender::counter::<counter::$counter>($id, $description, $sweep)
            .origin(Origin::Framebench)
            .source("framebench")
            .preemption(Harmless)
            .usage(concat!(
                "use framebench::counter::*; let counter = ", stringify!($counter), "::new(frames); ",
                "/* in each worker: */ let mut hand = counter.handle(); let victim = hand.advance();"
            ))
    };
}

pub(crate) fn contenders() -> Vec<Contender> {
    vec![
        Contender::floor("The loop alone: a hand that never moves", CounterFactory::of::<Still>()),
        Contender::counter::<counter::StdMutex>("mutex", "One hand behind std's mutex", Exact)
            .origin(Origin::Crate)
            .source("std")
            .thesis(&["3.2.1"])
            .preemption(BlocksAll)
            .usage(
                "let hand = std::sync::Mutex::new(0); /* in each worker: */ \
                 let victim = { let mut at = hand.lock().unwrap(); *at = (*at + 1) % frames; *at };",
            ),
        Contender::counter::<counter::ParkingLot>(
            "parking-lot",
            "One hand behind parking_lot's mutex",
            Exact,
        )
        .origin(Origin::Crate)
        .source("parking_lot")
        .preemption(BlocksAll)
        .usage(
            "let hand = parking_lot::Mutex::new(0); /* in each worker: */ \
             let victim = { let mut at = hand.lock(); *at = (*at + 1) % frames; *at };",
        ),
        ours!(Spinlock, "spinlock", Exact, "One hand behind a test-and-set lock")
            .source(THESIS)
            .thesis(&["3.2.2"])
            .preemption(BlocksAll),
        ours!(SpinlockBackoff, "spinlock-backoff", Exact, "A spinlock whose waiters back off")
            .source("Anderson 1990")
            .preemption(BlocksAll),
        ours!(Modulo, "modulo", Exact, "An atomic 64-bit count, divided at each use")
            .origin(Origin::Crate)
            .source("std")
            .thesis(&["3.2.3"])
            .usage(
                "use std::sync::atomic::*; let count = AtomicU64::new(0); /* in each worker: */ \
                 let victim = count.fetch_add(1, Ordering::Relaxed) % frames as u64;",
            ),
        ours!(LockFree, "lock-free", Skips, "The thesis's listing: a load, then an increment")
            .source(THESIS)
            .thesis(&["3.2.6"]),
        ours!(Cas, "cas", Exact, "One hand moved by compare-and-swap"),
        ours!(
            Postgres,
            "postgres",
            Exact,
            "A 32-bit fetch-add, folded back by the thread that wraps it"
        )
        .source("PostgreSQL's clock sweep"),
        ours!(
            Batched,
            "batched",
            Exact,
            "A run for each CPU, claimed by one atomic instruction; a handle that is alone takes many frames"
        )
        .caveat(
            "Idle workers and CPUs delay up to 1/8 of the pool, so a pool's worth of advances can \
             miss a frame: scan the pool before you give up.",
        ),
        Contender::counter::<PerCpuRun>("per-cpu-run", "A run for each CPU, behind std's mutex", Exact)
            .origin(Origin::Framebench)
            .source("framebench")
            .preemption(BlocksAll)
            .usage(
                "use std::sync::{Mutex, atomic::*}; let (count, pool) = (AtomicU64::new(0), frames as u64); \
                 let cpus = std::thread::available_parallelism().unwrap().get(); \
                 let runs = Vec::from_iter((0..cpus).map(|_| crossbeam::utils::CachePadded::new(Mutex::new(0..0)))); \
                 let length = (pool / 8 / cpus as u64).clamp(1, 4096); /* in each worker: */ \
                 let cpu = /* on Linux, sched_getcpu(): */ worker as usize; let mut run = runs[cpu % cpus].lock().unwrap(); \
                 if run.is_empty() { let start = count.fetch_add(length, Ordering::Relaxed); *run = start..start + length; } \
                 let victim = run.next().unwrap() % pool;",
            )
            // The handle is mostly there for the audit, so its size must break no tie.
            .with(STATE_BYTES, None)
            .caveat("It is no part of the library. Idle CPUs delay up to 1/8 of the pool, as with `batched`."),
        ours!(Local, "local", PerThread, "A hand in each handle, wrapped by a branch")
            .source(THESIS)
            .thesis(&["3.2.4"])
            .caveat(OWN_HANDS),
        ours!(LocalSpread, "local-spread", PerThread, "A hand in each handle, each started in the widest gap")
            .caveat("In time the hands drift out of their spacing, and it then hits as often as RANDOM."),
        ours!(
            LocalModulo,
            "local-modulo",
            PerThread,
            "A count in each handle, divided at each use"
        )
        .source(THESIS)
        .thesis(&["3.2.5"])
        .caveat(OWN_HANDS),
        ours!(ThreadLocal, "thread-local", PerThread, "A hand in a thread_local! variable")
            .state_per_thread()
            .caveat(OWN_HANDS),
    ]
}

#[derive(Clone, Copy)]
struct Still;

impl Counter for Still {
    type Handle<'a> = Self;

    fn new(_: FrameCount) -> Self {
        Self
    }

    fn handle(&self) -> Self {
        Self
    }
}

impl CounterHandle for Still {
    #[inline]
    fn advance(&mut self) -> FrameId {
        FrameId::new(0)
    }
}
