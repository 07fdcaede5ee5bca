//! The one list of C++ originals.

use super::foreign::Object;
use super::{counters, generators, lists};
use crate::results::{FAMILY, Origin};
use crate::suite::Order::{Fifo, Relaxed};
use crate::suite::Preemption::{BlocksAll, BlocksSome, Harmless};
use crate::suite::Sweep::{Exact, PerThread, Skips};
use crate::suite::loop_eviction::SWEEP;
use crate::suite::random_eviction::YEAR;
use crate::suite::{Contender, Factory, free_list, loop_eviction, random_eviction};

pub(crate) fn contenders() -> Vec<Contender> {
    [boost(), cds_lock_free(), cds_blocking(), tbb(), newer_queues(), sources(), hands()].concat()
}

/// The free list that this function in `cpp/` makes.
macro_rules! list {
    ($new:ident) => {{
        unsafe extern "C" {
            fn $new(sizes: lists::Sizes) -> Object;
        }
        // SAFETY: each use of the macro names a function that makes a list.
        let make = |frames, threads| unsafe { lists::make($new, frames, threads) };
        free_list::ListFactory { make, shares_frames: true }
    }};
}

/// The source of victims that this function in `cpp/` makes.
macro_rules! source {
    ($new:ident) => {{
        unsafe extern "C" {
            fn $new(seed: u64, frames: u32) -> Object;
        }
        // SAFETY: each use of the macro names a function that makes a source.
        let make = |seed, frames| unsafe { generators::make($new, seed, frames) };
        random_eviction::GeneratorFactory::new(make)
    }};
}

/// The counter that this function in `cpp/` makes.
macro_rules! counter {
    ($new:ident) => {{
        unsafe extern "C" {
            fn $new(frames: u32) -> Object;
        }
        // SAFETY: each use of the macro names a function that makes a counter.
        let make = |frames| unsafe { counters::make($new, frames) };
        loop_eviction::CounterFactory { make }
    }};
}

fn original(name: &str, factory: impl Factory, description: &str) -> Contender {
    Contender::new(&format!("cpp-{name}"), description, factory).origin(Origin::Cpp)
}

/// An original that is named after its Rust port.
fn twin(port: &str, section: &str, factory: impl Factory, description: &str) -> Contender {
    original(port, factory, description).thesis(&[section]).twin_of(port)
}

impl Contender {
    fn twin_of(mut self, port: &str) -> Self {
        self.info.twin_of = Some(port.to_owned());
        self
    }

    /// A FIFO list whose pop finds any frame that it holds.
    fn strict(self) -> Self {
        self.order(Fifo).pop_can_miss(false)
    }
}

fn boost() -> Vec<Contender> {
    let growing = "boost::lockfree::queue, with an outside counter";
    let fixed = "boost::lockfree::queue of fixed size (above 65,534 frames: with reserved nodes), \
                 with an outside counter";
    let lists = [
        twin("tagged-unbounded", "1.2.1", list!(framebench_tagged_unbounded), growing)
            .bounded(false),
        twin("tagged-bounded", "1.2.2", list!(framebench_tagged_bounded), fixed).bounded(true),
    ];
    lists.map(|list| list.strict().source("Boost").preemption(Harmless).batches(false)).into()
}

fn cds_lock_free() -> Vec<Contender> {
    let strict = [
        twin("basket", "1.2.3", list!(framebench_basket), "libcds's BasketQueue"),
        twin("michael-scott", "1.2.5", list!(framebench_michael_scott), "libcds's MSQueue"),
        twin("moir", "1.2.6", list!(framebench_moir), "libcds's MoirQueue"),
        twin("optimistic", "1.2.8", list!(framebench_optimistic), "libcds's OptimisticQueue"),
    ];
    let description = "libcds's SegmentedQueue, with segments of 8";
    let segmented = twin("segmented", "1.2.9", list!(framebench_segmented), description)
        .order(Relaxed)
        // One lock guards its list of segments, and another the `rand` that picks a cell.
        .preemption(BlocksAll)
        .pop_can_miss(true);
    let strict = strict.map(|list| list.strict().preemption(Harmless));
    strict
        .into_iter()
        .chain([segmented])
        .map(|list| list.source("libcds").bounded(false).batches(false))
        .collect()
}

fn cds_blocking() -> Vec<Contender> {
    let lists = [
        twin("flat-combining", "1.2.4", list!(framebench_flat_combining), "libcds's FCQueue")
            .bounded(false)
            .preemption(BlocksAll)
            .batches(true)
            .caveat("A thread that finds the lock taken sleeps for 2 ms."),
        twin("two-lock", "1.2.7", list!(framebench_two_lock), "libcds's RWQueue")
            .bounded(false)
            .preemption(BlocksAll)
            .batches(false),
        twin("vyukov", "1.2.10", list!(framebench_vyukov), "libcds's VyukovMPMCCycleQueue")
            .twin_of("vyukov-counted")
            .bounded(true)
            .preemption(BlocksSome)
            .batches(false),
    ];
    lists.map(|list| list.strict().source("libcds")).into()
}

fn tbb() -> Vec<Contender> {
    let lists = [
        original("tbb", list!(framebench_tbb), "tbb::concurrent_queue")
            .twin_of("micro-queues")
            .thesis(&["1.2.16"])
            .bounded(false),
        original("tbb-bounded", list!(framebench_tbb_bounded), "tbb::concurrent_bounded_queue")
            .twin_of("micro-queues-bounded")
            .thesis(&["1.2.17"])
            .bounded(true)
            .caveat("Its capacity is fixed, but it allocates as it goes."),
    ];
    lists.map(|list| list.strict().source("oneTBB").preemption(BlocksSome).batches(false)).into()
}

/// Two queues that are not in the thesis, and have no port.
fn newer_queues() -> Vec<Contender> {
    vec![
        original(
            "moodycamel",
            list!(framebench_moodycamel),
            "moodycamel::ConcurrentQueue, through tokens: a queue for each producer",
        )
        .source("concurrentqueue")
        .order(Relaxed)
        .bounded(false)
        .preemption(Harmless)
        .pop_can_miss(true)
        .batches(true)
        .caveat("It keeps each producer's order, but none between producers."),
        original(
            "atomic-queue",
            list!(framebench_atomic_queue),
            "atomic_queue::AtomicQueueB: tickets over a ring of bare atomic slots",
        )
        .source("atomic_queue")
        .order(Relaxed)
        .bounded(true)
        .preemption(BlocksSome)
        .pop_can_miss(false)
        .batches(false)
        .caveat("Its slots count no turns, so a thread that is lapped can be overtaken."),
    ]
}

fn sources() -> Vec<Contender> {
    let sources = [
        twin("splitmix32", "2.2.10", source!(framebench_splitmix32), "The thesis's SplitMix")
            .source("Gilbert 2019"),
        twin("pcg32", "2.2.1.4", source!(framebench_pcg32), "pcg-cpp's pcg32").source("pcg-cpp"),
        twin("mt19937", "2.2.3.1", source!(framebench_mt19937), "std::mt19937")
            .source("C++ standard library"),
    ];
    let ports = random_eviction::contenders();
    let described = sources.map(|mut source| {
        let port = ports.iter().find(|port| source.info.twin_of.as_ref() == Some(&port.info.id));
        source.info.set(FAMILY, port.and_then(|port| port.info.get(FAMILY)));
        source.info.set(YEAR, port.and_then(|port| port.info.get(YEAR)));
        source
    });
    described.into()
}

fn hands() -> Vec<Contender> {
    let hands = [
        ("mutex", "3.2.1", counter!(framebench_mutex), Exact, BlocksAll),
        ("spinlock", "3.2.2", counter!(framebench_spinlock), Exact, BlocksAll),
        ("modulo", "3.2.3", counter!(framebench_modulo), Exact, Harmless),
        ("local", "3.2.4", counter!(framebench_local), PerThread, Harmless),
        ("local-modulo", "3.2.5", counter!(framebench_local_modulo), PerThread, Harmless),
        ("lock-free", "3.2.6", counter!(framebench_lock_free), Skips, Harmless),
    ];
    let hand = |(port, section, factory, sweep, preemption): (&str, _, _, _, _)| {
        let description =
            format!("The thesis's {} counter, in C++", port.replace("-modulo", " modulo"));
        twin(port, section, factory, &description)
            .preemption(preemption)
            .with(SWEEP, sweep)
            .source("Gilbert 2019")
    };
    hands.map(hand).into()
}
