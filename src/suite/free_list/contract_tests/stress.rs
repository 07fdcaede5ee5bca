//! Many threads at once. Our tags and tickets start just short of their wrap, so each run wraps.

use std::sync::Barrier;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;

use super::super::factory::AnyHandle;
use super::{Listed, count, listed};
use super::{ORDER, POP_CAN_MISS};
use crate::FrameId;
use crate::suite::Order;

/// Shared among the threads of one run. A slow build or runner can ask for fewer.
fn steps() -> usize {
    std::env::var("STRESS_STEPS").map_or(200_000, |it| it.parse().expect("STRESS_STEPS is a count"))
}

/// For each frame, 0 while it is out of the list, else who pushed it and that thread's count of
/// pushes. Relaxed: a correct list orders a frame's push before its pop.
struct Stamps(Vec<AtomicU64>);

/// One thread's handle, which checks each frame that passes through it.
struct Witness<'a> {
    list: &'a Listed,
    handle: Box<dyn AnyHandle + 'a>,
    stamps: &'a Stamps,
    last_pushed: u64,
    /// For each producer, the stamp of the last frame popped.
    last_popped: Vec<u64>,
}

impl Witness<'_> {
    fn stamp(&mut self, frame: FrameId) {
        self.last_pushed += 1;
        self.stamps.0[frame.index()].store(self.last_pushed, Ordering::Relaxed);
    }

    fn push(&mut self, frame: FrameId) {
        self.stamp(frame);
        self.handle.push(frame);
    }

    fn push_batch(&mut self, frames: &[FrameId]) {
        frames.iter().for_each(|&frame| self.stamp(frame));
        self.handle.push_batch(frames);
    }

    fn pop(&mut self) -> Option<FrameId> {
        let (frame, info) = (self.handle.pop()?, &self.list.info);
        let stamp = self.stamps.0[frame.index()].swap(0, Ordering::Relaxed);
        assert_ne!(stamp, 0, "{} handed out frame {frame} twice", info.id);
        let before = std::mem::replace(&mut self.last_popped[(stamp >> 32) as usize], stamp);
        assert!(before < stamp || info.get(ORDER) != Some(Order::Fifo), "{} is not FIFO", info.id);
        Some(frame)
    }
}

/// Deals the frames out among the threads, runs `work` on each, and checks that the list then holds
/// exactly the frames that they did not keep.
fn run(list: &Listed, threads: usize, frames: u32, work: fn(&mut Witness, Vec<FrameId>, usize)) {
    let made = list.make(frames, threads);
    let stamps = Stamps(count(frames).ids().map(|_| AtomicU64::new(0)).collect());
    let witness = |thread: usize| Witness {
        list,
        handle: made.any_handle(),
        stamps: &stamps,
        last_pushed: (thread as u64) << 32,
        last_popped: vec![0; threads],
    };
    let start = Barrier::new(threads);
    thread::scope(|scope| {
        for thread in 0..threads {
            let (witness, start) = (&witness, &start);
            scope.spawn(move || {
                let held = count(frames).ids().skip(thread).step_by(threads).collect();
                start.wait();
                work(&mut witness(thread), held, steps() / threads);
            });
        }
    });
    let case = format!("{} with {threads} threads and {frames} frames", list.info.id);
    let left = stamps.0.iter().filter(|stamp| stamp.load(Ordering::Relaxed) != 0).count();
    let mut last = witness(0);
    assert_eq!(last.handle.approx_len(), left, "the length of {case}");
    assert_eq!(std::iter::from_fn(|| last.pop()).count(), left, "the frames left in {case}");
}

fn push_and_pop_at_random(witness: &mut Witness, mut held: Vec<FrameId>, steps: usize) {
    let mut random = fastrand::Rng::with_seed(witness.last_pushed);
    // Half the threads start by filling the list, so that it is met both long and short.
    if (witness.last_pushed >> 32).is_multiple_of(2) {
        held.drain(..).for_each(|frame| witness.push(frame));
    }
    for _ in 0..steps {
        match held.pop_if(|_| random.bool()) {
            Some(frame) => witness.push(frame),
            None => held.extend(witness.pop()),
        }
    }
}

/// Frees frames as `per-miss` does, but in batches of any length, the empty one included.
fn free_in_batches(witness: &mut Witness, mut held: Vec<FrameId>, steps: usize) {
    let mut random = fastrand::Rng::with_seed(witness.last_pushed);
    for _ in 0..steps / 2 {
        match witness.pop() {
            Some(frame) if random.u8(..64) == 0 => witness.push(frame),
            Some(frame) => held.push(frame),
            None => {
                witness.push_batch(&held.split_off(held.len().saturating_sub(random.usize(..40))))
            }
        }
    }
}

fn stress(threads: usize) {
    for list in listed() {
        for frames in [1, 3, 53_467] {
            run(&list, threads, frames, push_and_pop_at_random);
        }
        run(&list, threads, 128, free_in_batches);
    }
}

#[test]
fn two_threads_lose_duplicate_and_reorder_nothing() {
    stress(2);
}

#[test]
fn sixteen_threads_lose_duplicate_and_reorder_nothing() {
    stress(16);
}

/// Every pop follows a push of the same thread, so none meets an empty list.
#[test]
fn lists_that_claim_never_to_miss_do_not() {
    for list in listed().filter(|list| list.info.get(POP_CAN_MISS) == Some(false)) {
        for threads in [2, 16] {
            run(&list, threads, threads as u32, |witness, held, steps| {
                (0..steps / 2).fold(held[0], |frame, _| {
                    witness.push(frame);
                    witness.pop().unwrap_or_else(|| panic!("{} missed", witness.list.info.id))
                });
            });
        }
    }
}
