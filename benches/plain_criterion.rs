//! The thesis's three timed loops in ordinary criterion code, with nothing of framebench's engine:
//! `cargo bench --bench plain_criterion`. Each benchmark has the id of the engine's that does the
//! same work.
//!
//! Run it on an idle machine. Unlike the engine it pins no thread, and does not notice when two
//! share a core and so stop contending.

use std::collections::VecDeque;
use std::hint::{black_box, cold_path};
use std::path::Path;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64};
use std::sync::{Barrier, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, BenchmarkId, Criterion, SamplingMode, Throughput};
use crossbeam::utils::CachePadded;
use rand::{Rng, SeedableRng};

type Group<'a> = BenchmarkGroup<'a, WallTime>;

/// The thesis's pool, and the frames that a thread frees when it finds none.
const FRAMES: usize = 53_467;
const BATCH: usize = FRAMES / 10;

/// Times one operation on each thread. `worker` gives a thread its operation, with its own state.
fn bench<Op: FnMut()>(group: &mut Group, id: &str, threads: u64, worker: impl Fn() -> Op + Sync) {
    let time = |iterations: u64| -> Duration {
        // Threads take the work in slices. With equal shares, the winner of an unfair lock would
        // finish early and leave the others uncontended. Relaxed: the count publishes nothing.
        let (total, slice) = (iterations * threads, iterations.div_ceil(100));
        let (taken, start) = (CachePadded::new(AtomicU64::new(0)), Barrier::new(threads as usize));
        let run = || {
            let mut operation = worker();
            start.wait();
            let began = Instant::now();
            while let left @ 1.. = total.saturating_sub(taken.fetch_add(slice, Relaxed)) {
                (0..left.min(slice)).for_each(|_| operation());
            }
            (began, Instant::now())
        };
        thread::scope(|scope| {
            let team: Vec<_> = (0..threads).map(|_| scope.spawn(run)).collect();
            let spans = team.into_iter().map(|thread| thread.join().unwrap());
            let (began, ended) = spans.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap();
            ended - began
        })
    };
    group.sampling_mode(SamplingMode::Flat).throughput(Throughput::Elements(threads));
    group.bench_function(BenchmarkId::new(id, threads), |bencher| bencher.iter_custom(time));
}

/// The powers of two below the number of CPUs, and that number.
fn thread_counts() -> impl Iterator<Item = u64> {
    let cpus = thread::available_parallelism().map_or(1, |it| it.get() as u64);
    (1..=cpus).filter(move |&threads| threads.is_power_of_two() || threads == cpus)
}

/// A thread pops frames and marks them used. One that finds the list empty frees random frames
/// until the list holds a batch. An operation is a successful pop, or a push.
fn evict(
    group: &mut Group,
    id: &str,
    push: impl Fn(u32) + Sync,
    pop: impl Fn() -> Option<u32> + Sync,
    len: impl Fn() -> usize + Sync,
) {
    // Relaxed: the list orders a frame's push before its pop, and with it the frame's mark.
    let used: Vec<AtomicBool> = (0..FRAMES).map(|_| AtomicBool::new(true)).collect();
    let (used, push, pop, len) = (&used[..], &push, &pop, &len);
    let worker = || {
        let (mut random, mut is_refilling) = (rand::random::<u64>(), false);
        move || loop {
            if !is_refilling && let Some(frame) = pop() {
                assert!(!used[frame as usize].load(Relaxed), "frame {frame} came twice");
                return used[frame as usize].store(true, Relaxed);
            }
            is_refilling = len() < BATCH;
            if is_refilling {
                // Knuth's MMIX generator. The swap keeps two threads from freeing one frame.
                random = random.wrapping_mul(0x5851_F42D_4C95_7F2D).wrapping_add(1);
                let victim = (((random >> 32) * FRAMES as u64) >> 32) as usize;
                if used[victim].load(Relaxed) && used[victim].swap(false, Relaxed) {
                    return push(victim as u32);
                }
            }
        }
    };
    thread_counts().for_each(|threads| bench(group, id, threads, worker));
}

fn free_lists(group: &mut Group) {
    let list = crossbeam::queue::ArrayQueue::new(FRAMES);
    evict(group, "crossbeam-array", |it| list.push(it).unwrap(), || list.pop(), || list.len());

    let list = concurrent_queue::ConcurrentQueue::bounded(FRAMES);
    let (push, pop) = (|it| list.push(it).unwrap(), || list.pop().ok());
    evict(group, "concurrent-queue-bounded", push, pop, || list.len());

    let (sender, receiver) = flume::bounded(FRAMES);
    let (push, pop) = (|it| sender.try_send(it).unwrap(), || receiver.try_recv().ok());
    evict(group, "flume-bounded", push, pop, || sender.len());

    let list = CachePadded::new(parking_lot::Mutex::new(VecDeque::with_capacity(FRAMES)));
    let (push, pop) = (|it| list.lock().push_back(it), || list.lock().pop_front());
    evict(group, "parking-lot-deque", push, pop, || list.lock().len());

    let list = CachePadded::new(Mutex::new(VecDeque::with_capacity(FRAMES)));
    let lock = || list.lock().unwrap();
    let (push, pop) = (|it| lock().push_back(it), || lock().pop_front());
    evict(group, "std-mutex-deque", push, pop, || lock().len());
}

/// An operation draws a random number and brings it into the pool's range by one multiplication.
/// A generator shares nothing, so one thread is enough.
fn draw<R>(group: &mut Group, id: &str, new: fn(u64) -> R, victim: impl Fn(&mut R) -> u32 + Sync) {
    bench(group, id, 1, || {
        let (mut generator, victim) = (new(42), &victim);
        move || _ = black_box(victim(&mut generator))
    });
}

fn generators(group: &mut Group) {
    fn from_32(generator: &mut impl Rng) -> u32 {
        ((u64::from(generator.next_u32()) * FRAMES as u64) >> 32) as u32
    }
    fn from_64(generator: &mut impl Rng) -> u32 {
        ((u128::from(generator.next_u64()) * FRAMES as u128) >> 64) as u32
    }
    draw(group, "thread-rng", |_| rand::rng(), from_32);
    draw(group, "small-rng", rand::rngs::SmallRng::seed_from_u64, from_64);
    draw(group, "xoshiro256-plus", rand_xoshiro::Xoshiro256Plus::seed_from_u64, from_64);
    draw(group, "pcg32", rand_pcg::Pcg32::seed_from_u64, from_32);
    draw(group, "chacha8", rand_chacha::ChaCha8Rng::seed_from_u64, from_32);
}

/// An operation asks for the next frame of a round-robin sweep. Each thread has a hand of its own,
/// which only `local` uses.
fn sweep(group: &mut Group, id: &str, advance: impl Fn(&mut u32) -> u32 + Sync) {
    let worker = || {
        let (mut own_hand, advance) = (0, &advance);
        move || _ = black_box(advance(&mut own_hand))
    };
    thread_counts().for_each(|threads| bench(group, id, threads, worker));
}

fn counters(group: &mut Group) {
    // A pool's size is known only at run time. With a constant, `%` would not divide.
    let frames = black_box(FRAMES as u32);
    let step = move |hand: &mut u32| {
        let frame = *hand;
        *hand += 1;
        if *hand >= frames {
            // Otherwise a conditional move makes each step wait for the last one's comparison.
            cold_path();
            *hand = 0;
        }
        frame
    };
    // This loop and `black_box` cost as much as the step. The engine unrolls, and stores nothing.
    sweep(group, "local", step);

    let hand = CachePadded::new(Mutex::new(0));
    sweep(group, "mutex", |_| step(&mut hand.lock().unwrap()));

    let spinlock = CachePadded::new((AtomicBool::new(false), AtomicU32::new(0)));
    sweep(group, "spinlock", |_| {
        let (is_held, hand) = &*spinlock;
        // Acquire pairs with the Release below, and the two order the hand's Relaxed accesses.
        while is_held.swap(true, Acquire) {}
        let mut moved = hand.load(Relaxed);
        let frame = step(&mut moved);
        hand.store(moved, Relaxed);
        is_held.store(false, Release);
        frame
    });

    // Relaxed: the count publishes nothing.
    let count = CachePadded::new(AtomicU64::new(0));
    sweep(group, "modulo", |_| (count.fetch_add(1, Relaxed) % u64::from(frames)) as u32);
}

fn main() {
    // `target/plain-criterion`, since the engine keeps the same ids in `target/criterion`.
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("plain-criterion");
    let mut criterion = Criterion::default()
        .output_directory(&folder)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(2))
        .sample_size(40)
        .configure_from_args();
    free_lists(&mut criterion.benchmark_group("free_list/evict"));
    generators(&mut criterion.benchmark_group("random_eviction/draw"));
    counters(&mut criterion.benchmark_group("loop_eviction/sweep"));
    criterion.final_summary();
}
