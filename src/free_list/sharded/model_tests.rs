//! The races between a shard's owner and a thief, in every interleaving.

use super::*;
use crate::FrameId;
use crate::free_list::FreeListHandle;

/// Runs `owner` on a handle that has pushed frames 1 to `pushed` and popped `popped` of them, while
/// another thread pops `thefts` times, each with its second try. Every frame must come out exactly once, and the thief must
/// find at least `certain` of them.
fn race(
    (pushed, popped): (u32, usize),
    owner: fn(&mut ShardedHandle<'static>) -> (u32, Vec<FrameId>),
    (thefts, certain): (usize, usize),
) {
    let mut model = loom::model::Builder::new();
    model.preemption_bound = Some(3);
    let scenario = move |fence| {
        // Leaked, because loom's threads cannot borrow.
        let list =
            &*Box::leak(Box::new(Sharded::with_batch(FrameCount::new(16).unwrap(), 3, fence)));
        let (mut own, mut other) = (list.handle(), list.handle());
        (1..=pushed).for_each(|frame| own.push(FrameId::new(frame)));
        let mut out: Vec<_> = (0..popped).map(|_| own.pop().unwrap()).collect();

        let thief = loom::thread::spawn(move || {
            (0..thefts).filter_map(|_| other.pop().or_else(|| other.pop())).collect()
        });
        let (pushed_too, taken) = owner(&mut own);
        let stolen: Vec<_> = thief.join().unwrap();
        assert!(stolen.len() >= certain, "a pop missed a frame that was there all along");

        out.extend(taken.into_iter().chain(stolen).chain(std::iter::from_fn(|| own.pop())));
        out.sort();
        assert_eq!(out, (1..=pushed + pushed_too).map(FrameId::new).collect::<Vec<_>>());
    };
    model.check(move || scenario(None));
    model.check(move || scenario(AsymmetricFence::new()));
}

#[test]
fn theft_races_with_pushes_and_a_flush() {
    let push_four = |own: &mut ShardedHandle| {
        (1..=4).for_each(|frame| own.push(FrameId::new(frame)));
        (4, Vec::new())
    };
    race((0, 0), push_four, (2, 0));
}

#[test]
fn theft_races_with_pops_for_the_last_frames() {
    race((3, 1), |own| (0, (0..2).filter_map(|_| own.pop()).collect()), (1, 0));
}

#[test]
fn theft_races_with_a_batch_pop() {
    let pop_two = |own: &mut ShardedHandle| {
        let mut out = [FrameId::default(); 2];
        let taken = own.pop_batch(&mut out);
        (0, out[..taken].to_vec())
    };
    race((4, 1), pop_two, (1, 1));
}

#[test]
fn a_frame_is_found_while_its_owner_moves_it() {
    race((2, 0), |own| (0, own.pop().into_iter().collect()), (1, 1));
}

#[test]
fn frames_are_found_while_their_handle_is_dropped() {
    let replace = |own: &mut ShardedHandle<'static>| {
        *own = own.list.handle();
        (0, Vec::new())
    };
    race((4, 1), replace, (3, 3));
}

#[test]
fn a_pop_that_remembers_an_empty_list_sees_every_later_push() {
    loom::model(|| {
        let list =
            &*Box::leak(Box::new(Sharded::with_batch(FrameCount::new(16).unwrap(), 3, None)));
        let (mut early, mut popper) = (list.handle(), list.handle());
        let pusher = loom::thread::spawn(move || {
            early.push(FrameId::new(1));
            let mut late = list.handle();
            late.push(FrameId::new(2));
            (early, late)
        });
        let mut taken: Vec<_> = (0..2).filter_map(|_| popper.pop()).collect();
        let _idle = pusher.join().unwrap();
        taken.extend(std::iter::from_fn(|| popper.pop()));
        taken.sort();
        assert_eq!(taken, [1, 2].map(FrameId::new));
    });
}
