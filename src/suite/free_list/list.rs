//! The one list of free lists.

use super::{crates, floor};
use crate::free_list::{self, FreeList};
use crate::results::Order::Fifo;
use crate::results::Origin;
use crate::results::Preemption::{BlocksAll, BlocksSome};
use crate::suite::Contender;

pub(crate) fn contenders() -> Vec<Contender> {
    [published(), thesis_ports(), vec![sharded(), floor::contender()]].concat()
}

/// An entry for a published queue. The compiler checks its usage line, where `frames` is a `usize`.
macro_rules! published {
    ($list:ty, $id:literal, $description:literal, |$frames:pat_param| $usage:expr) => {{
        let _ = |$frames: usize| $usage;
        Contender::free_list::<$list>($id, $description)
            .origin(Origin::Crate)
            .usage(&stringify!($usage).split_whitespace().collect::<String>())
    }};
}

/// An entry for one of our lists. Its usage line, where `frames` is a `FrameCount`, names the very
/// export that is timed.
macro_rules! ours {
    ($list:ident, $id:literal, $description:literal) => {{
        let _ = <free_list::$list as FreeList>::new;
        Contender::free_list::<free_list::$list>($id, $description)
            .origin(Origin::Framebench)
            .usage(concat!("framebench::free_list::", stringify!($list), "::new(frames)"))
    }};
}

fn sharded() -> Contender {
    ours!(Sharded, "sharded", "Batches in each handle, traded through a shared store and stolen")
        .source("framebench")
        .order(crate::results::Order::Relaxed)
        .bounded(true)
        .preemption(BlocksAll)
        .pop_can_miss(false)
        .caveat("Its order is relaxed, and its length leaves out what other handles hold.")
}

const WAITS_AT_SLOT: &str = "A pop waits at the slot of a preempted push until that thread runs.";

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
        .caveat("Its capacity is fixed, but its deque still allocates as it grows."),
        published!(
            crates::FlumeUnbounded,
            "flume-unbounded",
            "flume's unbounded channel: a deque behind a mutex",
            |_| flume::unbounded::<u32>()
        )
        .source("flume")
        .bounded(false),
        published!(
            free_list::StdMutexDeque,
            "std-mutex-deque",
            "A VecDeque behind the standard library's mutex",
            |frames| std::sync::Mutex::new(std::collections::VecDeque::<u32>::with_capacity(
                frames
            ))
        )
        .source("std")
        .bounded(true),
        published!(
            crates::ParkingLotDeque,
            "parking-lot-deque",
            "A VecDeque behind parking_lot's mutex",
            |frames| parking_lot::Mutex::new(std::collections::VecDeque::<u32>::with_capacity(
                frames
            ))
        )
        .source("parking_lot")
        .bounded(true),
    ];
    let slotted = slotted.map(|list| list.preemption(BlocksSome).caveat(WAITS_AT_SLOT));
    let locked = locked.map(|list| list.preemption(BlocksAll));
    slotted.into_iter().chain(locked).map(|list| list.order(Fifo).pop_can_miss(false)).collect()
}

fn thesis_ports() -> Vec<Contender> {
    vec![
        ours!(Vyukov, "vyukov", "A ring of sequenced slots: one compare-and-swap an operation")
            .source("Vyukov, bounded MPMC queue")
            .thesis(&["1.2.10", "1.2.12", "1.2.13", "1.2.14"])
            .order(Fifo)
            .bounded(true)
            .preemption(BlocksSome)
            .pop_can_miss(true)
            .caveat("While a push is preempted, pops miss the frames behind its slot."),
    ]
}
