//! The one list of free lists.

use super::{cached_stack, crates, floor, injector, parking_lot_deque};
use crate::free_list::{self, FreeList};
use crate::results::Origin;
use crate::suite::Contender;
use crate::suite::Order::{self, Fifo, Relaxed};
use crate::suite::Preemption::{BlocksAll, BlocksSome, Harmless};

pub(crate) fn contenders() -> Vec<Contender> {
    let others =
        vec![scq(), cas_stack(), injector(), cached_stack(), sharded(), floor::contender()];
    [published(), lock_free_ports(), blocking_ports(), xv6_designs(), others].concat()
}

fn entry<L: FreeList + 'static>(id: &str, description: &str) -> Contender {
    #[cfg(all(test, not(framebench_loom)))]
    super::contract_tests::note_type::<L>(id);
    Contender::free_list::<L>(id, description)
}

/// An entry for a published queue. The compiler checks its usage line, where `frames` is a `usize`.
macro_rules! published {
    ($list:ty, $id:literal, $description:literal, |$frames:pat_param| $usage:expr) => {{
        let _ = |$frames: usize| $usage;
        entry::<$list>($id, $description)
            .origin(Origin::Crate)
            .usage(&stringify!($usage).split_whitespace().collect::<String>())
    }};
}

/// An entry for one of our lists. Its usage line, where `frames` is a `FrameCount`, names the very
/// export that is timed.
macro_rules! ours {
    ($list:ident, $id:literal, $description:literal) => {{
        entry::<free_list::$list>($id, $description).origin(Origin::Framebench).usage(concat!(
            "use framebench::free_list::*; let list = ",
            stringify!($list),
            "::new(frames); ",
            "/* in each worker: */ let mut free = list.handle(); let frame = free.pop();"
        ))
    }};
}

fn sharded() -> Contender {
    ours!(Sharded, "sharded", "A cache for each CPU, traded through a shared store and stolen")
        .source("framebench")
        .order(Order::None)
        .bounded(true)
        .preemption(BlocksAll)
        .pop_can_miss(true)
        .batches(true)
        .caveat("It keeps no order, and only `pop_exhaustive` proves it empty.")
}

fn cas_stack() -> Contender {
    ours!(CasStack, "cas-stack", "A lock-free stack linked through the frames")
        .source("Treiber 1986")
        .order(Order::None)
        .bounded(true)
        .preemption(Harmless)
        .pop_can_miss(false)
        .batches(true)
        .caveat("It is one stack for the whole pool. LeanStore had 64, so this is not its figure.")
}

fn injector() -> Contender {
    entry::<injector::CrossbeamInjector>(
        "crossbeam-injector",
        "crossbeam's Injector, popped in batches into deques that others steal from",
    )
    .origin(Origin::Crate)
    .usage(
        "use crossbeam::deque::*; let list = Injector::<u32>::new(); /* in each worker: */ \
         let own = Worker::new_fifo(); \
         let frame = own.pop().or_else(|| list.steal_batch_with_limit_and_pop(&own, 63).success());",
    )
    .source("crossbeam-deque")
    .order(Relaxed)
    .bounded(false)
    .preemption(BlocksSome)
    .pop_can_miss(true)
    .batches(false)
    .caveat(
        "A pop that finds nothing must steal from the other deques, which its length leaves out.",
    )
}

fn cached_stack() -> Contender {
    entry::<cached_stack::CachedStack>(
        "cached-stack",
        "A vector in each handle in front of a locked one, without stealing",
    )
    .usage(
        "let list = parking_lot::Mutex::new(Vec::<u32>::with_capacity(frames)); \
         /* in each worker: */ let mut own = Vec::new(); let frame = own.pop().or_else(|| { \
         let mut all = list.lock(); let kept = all.len().saturating_sub((frames / 256).clamp(1, 256)); \
         own.extend(all.drain(kept..)); own.pop() });",
    )
    .origin(Origin::Framebench)
    .source("framebench")
    .order(Order::None)
    .bounded(true)
    .preemption(BlocksAll)
    .pop_can_miss(true)
    .batches(true)
    .caveat(
        "Each worker strands up to 256 frames or 1/256 of the pool: \
         no other worker's pop finds them.",
    )
}

const WAITS_AT_SLOT: &str = "A pop waits at the slot of a preempted push until that thread runs.";
const MISSES_BEHIND_SLOT: &str = "While a push is preempted, pops miss the frames behind its slot.";
const WAITS_IN_LANE: &str = "Every eighth operation queues up behind a preempted thread.";
const HOLDS_UP_GARBAGE: &str = "While a thread is preempted, popped nodes pile up unfreed.";
const MICHAEL_SCOTT: &str = "Michael and Scott 1996";

fn published() -> Vec<Contender> {
    let slotted = [
        published!(
            crates::CrossbeamArray,
            "crossbeam-array",
            "crossbeam's ArrayQueue: Vyukov's ring with exponential back-off",
            |frames| crossbeam::queue::ArrayQueue::<u32>::new(frames)
        )
        .source("crossbeam-queue")
        .bounded(true),
        published!(
            crates::CrossbeamSeg,
            "crossbeam-seg",
            "crossbeam's SegQueue: a linked list of blocks of slots",
            |_| crossbeam::queue::SegQueue::<u32>::new()
        )
        .source("crossbeam-queue")
        .bounded(false),
        published!(
            crates::CrossbeamChannel,
            "crossbeam-channel",
            "crossbeam's bounded channel, through try_send and try_recv",
            |frames| crossbeam::channel::bounded::<u32>(frames)
        )
        .source("crossbeam-channel")
        .bounded(true),
        published!(
            crates::ConcurrentBounded,
            "concurrent-queue-bounded",
            "A closable ring that yields instead of backing off",
            |frames| concurrent_queue::ConcurrentQueue::<u32>::bounded(frames)
        )
        .source("concurrent-queue")
        .bounded(true),
        published!(
            crates::ConcurrentUnbounded,
            "concurrent-queue-unbounded",
            "A closable linked list of blocks of slots",
            |_| concurrent_queue::ConcurrentQueue::<u32>::unbounded()
        )
        .source("concurrent-queue")
        .bounded(false),
    ];
    let locked = [
        published!(
            crates::FlumeBounded,
            "flume-bounded",
            "flume's bounded channel: a deque behind a mutex",
            |frames| flume::bounded::<u32>(frames)
        )
        .source("flume")
        .bounded(true)
        .batches(false)
        .caveat("Its capacity is fixed, but its deque still allocates as it grows."),
        published!(
            crates::FlumeUnbounded,
            "flume-unbounded",
            "flume's unbounded channel: a deque behind a mutex",
            |_| flume::unbounded::<u32>()
        )
        .source("flume")
        .bounded(false)
        .batches(false),
        published!(
            free_list::StdMutexDeque,
            "std-mutex-deque",
            "A VecDeque behind the standard library's mutex",
            |frames| std::sync::Mutex::new(std::collections::VecDeque::<u32>::with_capacity(
                frames
            ))
        )
        .source("std")
        .bounded(true)
        .batches(true),
        published!(
            parking_lot_deque::ParkingLotDeque,
            "parking-lot-deque",
            "A VecDeque behind parking_lot's mutex",
            |frames| parking_lot::Mutex::new(std::collections::VecDeque::<u32>::with_capacity(
                frames
            ))
        )
        .source("parking_lot")
        .bounded(true)
        .batches(true),
    ];
    let slotted =
        slotted.map(|list| list.preemption(BlocksSome).batches(false).caveat(WAITS_AT_SLOT));
    let locked = locked.map(|list| list.preemption(BlocksAll));
    slotted.into_iter().chain(locked).map(|list| list.order(Fifo).pop_can_miss(false)).collect()
}

fn scq() -> Contender {
    ours!(Scq, "scq", "A lock-free ring in which both ends draw their slots by fetch-and-add")
        .source("Nikolaev 2019")
        .order(Fifo)
        .bounded(true)
        .preemption(Harmless)
        .pop_can_miss(false)
        .batches(true)
}

fn lock_free_ports() -> Vec<Contender> {
    let tagged = [
        ours!(
            TaggedUnbounded,
            "tagged-unbounded",
            "Michael-Scott with tagged links and a growing node pool"
        )
        .thesis(&["1.2.1"])
        .bounded(false)
        .caveat("It never gives its nodes back."),
        ours!(
            TaggedBounded,
            "tagged-bounded",
            "Michael-Scott with tagged links and a fixed node pool"
        )
        .thesis(&["1.2.2"])
        .bounded(true),
    ];
    let with_epochs = [
        ours!(Basket, "basket", "A linked queue in which colliding pushes share a basket")
            .source("Hoffman, Shalev and Shavit 2007")
            .thesis(&["1.2.3"])
            .batches(true),
        ours!(MichaelScott, "michael-scott", "The classic lock-free linked queue")
            .source(MICHAEL_SCOTT)
            .thesis(&["1.2.5"])
            .batches(true),
        ours!(Moir, "moir", "Michael-Scott with a pop that reads the tail once")
            .source("Doherty, Groves, Luchangco and Moir 2004")
            .thesis(&["1.2.6"])
            .batches(false),
        ours!(Optimistic, "optimistic", "A doubly linked queue: one compare-and-swap a push")
            .source("Ladan-Mozes and Shavit 2004")
            .thesis(&["1.2.8"])
            .batches(true),
    ];
    let segmented = ours!(Segmented, "segmented", "Linked segments of 8 cells, probed at random")
        .source("Afek, Korland and Yanovsky 2010")
        .thesis(&["1.2.9"])
        .order(Relaxed)
        .pop_can_miss(true)
        .batches(false);
    let strict = |list: Contender| list.order(Fifo).pop_can_miss(false);
    let tagged = tagged.map(|list| strict(list).source(MICHAEL_SCOTT).batches(true));
    let with_epochs = with_epochs.map(strict).into_iter().chain([segmented]);
    let with_epochs = with_epochs.map(|list| list.bounded(false).caveat(HOLDS_UP_GARBAGE));
    tagged.into_iter().chain(with_epochs).map(|list| list.preemption(Harmless)).collect()
}

fn blocking_ports() -> Vec<Contender> {
    let locked = [
        ours!(FlatCombining, "flat-combining", "A deque whose lock holder serves all who wait")
            .source("Hendler, Incze, Shavit and Tzafrir 2010")
            .thesis(&["1.2.4"]),
        ours!(TwoLock, "two-lock", "A linked queue with a spin lock at each end")
            .source(MICHAEL_SCOTT)
            .thesis(&["1.2.7"]),
    ];
    let rings = [
        ours!(Vyukov, "vyukov", "A ring of sequenced slots: one compare-and-swap an operation")
            .source("Vyukov, bounded MPMC queue"),
        ours!(VyukovCounted, "vyukov-counted", "Vyukov's ring with the thesis's shared length")
            .source("Vyukov, bounded MPMC queue")
            .thesis(&["1.2.10", "1.2.12", "1.2.13", "1.2.14"]),
        ours!(Ticket, "ticket", "A ring in which a push draws its slot by fetch-and-add")
            .source("Rigtorp's MPMCQueue"),
        ours!(TicketCounted, "ticket-counted", "The ticket ring with the thesis's shared length")
            .source("Rigtorp's MPMCQueue")
            .thesis(&["1.2.15"]),
    ];
    let waiting = [
        ours!(TicketCas, "ticket-cas", "A ring in which both ends draw slots by compare-and-swap")
            .source("Folly's MPMCQueue")
            .thesis(&["1.2.11"])
            .bounded(true)
            .caveat(WAITS_AT_SLOT),
        ours!(MicroQueues, "micro-queues", "Tickets dealt out to eight queues of pages")
            .source("TBB's concurrent_queue")
            .thesis(&["1.2.16"])
            .bounded(false)
            .caveat(WAITS_IN_LANE),
        ours!(MicroQueuesBounded, "micro-queues-bounded", "The micro-queues with a capacity")
            .source("TBB's concurrent_bounded_queue")
            .thesis(&["1.2.17"])
            .bounded(true)
            .caveat(&format!(
                "{WAITS_IN_LANE} Its capacity is fixed, but it allocates as it goes."
            )),
    ];
    let locked = locked.map(|list| list.bounded(false).preemption(BlocksAll).pop_can_miss(false));
    let rings = rings.map(|list| list.bounded(true).pop_can_miss(true).caveat(MISSES_BEHIND_SLOT));
    let slotted = rings.into_iter().chain(waiting.map(|list| list.pop_can_miss(false)));
    let lists = locked.into_iter().chain(slotted.map(|list| list.preemption(BlocksSome)));
    lists.map(|list| list.order(Fifo).batches(true)).collect()
}

fn xv6_designs() -> Vec<Contender> {
    let lists = [
        ours!(SpinlockStack, "spinlock-stack", "One stack behind one spin lock")
            .source("xv6's page allocator")
            .preemption(BlocksAll)
            .pop_can_miss(false),
        ours!(PerCpuSteal, "per-cpu-steal", "A locked stack for each CPU, stealing 64 at a time")
            .source("xv6's locking lab")
            .preemption(BlocksSome)
            .pop_can_miss(true)
            .caveat("A pop misses the frames that another thread is stealing."),
        ours!(Bitmap, "bitmap", "One atomic bit per frame, scanned from a cursor")
            .source("xv6's locking lab")
            .preemption(Harmless)
            .pop_can_miss(true)
            .caveat("A pop from a nearly empty list scans the whole map."),
    ];
    lists.map(|list| list.order(Order::None).bounded(true).batches(true)).into()
}
