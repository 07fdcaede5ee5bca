use std::collections::BTreeSet;
use std::sync::Barrier;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::FrameId;
use crate::free_list::FreeListHandle;

#[test]
fn a_sleeping_thread_strands_no_frame() {
    let frames = FrameCount::new(53_467).unwrap();
    let list = Sharded::new(frames);
    let (asleep, woken) = (Barrier::new(2), Barrier::new(2));
    let mut taken = Vec::new();
    std::thread::scope(|scope| {
        let sleeper = scope.spawn(|| {
            let mut handle = list.handle();
            frames.ids().for_each(|frame| handle.push(frame));
            let frame = handle.pop().unwrap();
            handle.push(frame);
            let held = handle.approx_len() - list.stored.load(Ordering::Relaxed);
            asleep.wait();
            woken.wait();
            (held, handle.pop())
        });
        asleep.wait();
        let mut handle = list.handle();
        taken.extend(std::iter::from_fn(|| handle.pop()));
        woken.wait();
        let (held, left) = sleeper.join().unwrap();
        assert!(held > list.batch, "the sleeper should hold frames on both sides of its shard");
        assert_eq!(left, None);
    });
    taken.sort();
    assert!(taken.into_iter().eq(frames.ids()));
}

/// Real threads and the real system call: an owner pops light batches while a thief takes them back.
#[test]
fn thefts_from_a_running_owner_lose_and_repeat_nothing() {
    let frames = FrameCount::new(256).unwrap();
    for _ in 0..300 {
        let list = Sharded::with_batch(frames, MAX_BATCH, AsymmetricFence::new());
        let (mut owner, mut thief) = (list.handle(), list.handle());
        frames.ids().for_each(|frame| owner.push(frame));
        let mut taken = vec![owner.pop().unwrap()];
        let start = Barrier::new(2);
        let take_all = |handle: &mut ShardedHandle, pauses| {
            start.wait();
            let pop = || {
                (0..pauses).for_each(|_| std::hint::spin_loop());
                handle.pop().or_else(|| handle.pop())
            };
            std::iter::from_fn(pop).collect::<Vec<_>>()
        };
        std::thread::scope(|scope| {
            let stolen = scope.spawn(|| take_all(&mut thief, 0));
            taken.extend(take_all(&mut owner, 64));
            taken.extend(stolen.join().unwrap());
        });
        taken.sort();
        assert!(taken.into_iter().eq(frames.ids()));
    }
}

#[test]
fn one_handle_alone_is_first_in_first_out() {
    let frames = FrameCount::new(5_000).unwrap();
    let list = Sharded::new(frames);
    let mut handle = list.handle();
    frames.ids().for_each(|frame| handle.push(frame));
    assert_eq!(handle.approx_len(), 5_000);
    assert!(std::iter::from_fn(|| handle.pop()).eq(frames.ids()));
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn three_handles_behave_as_one_set(
        batch in 1..9usize,
        asymmetric: bool,
        script in prop::collection::vec((0..3usize, 0..5u8, 0..12usize), 0..300),
    ) {
        let frames = FrameCount::new(40).unwrap();
        let list = Sharded::with_batch(frames, batch, AsymmetricFence::new().filter(|_| asymmetric));
        let mut handles = [(); 3].map(|()| list.handle());
        let mut used: Vec<_> = frames.ids().collect();
        let mut free = BTreeSet::new();
        for (who, action, count) in script {
            let handle = &mut handles[who];
            match action {
                0 | 1 => {
                    let freed = used.split_off(used.len().saturating_sub(count));
                    if action == 0 {
                        handle.push_batch(&freed);
                    } else {
                        freed.iter().for_each(|&frame| handle.push(frame));
                    }
                    free.extend(freed);
                }
                2 | 3 => {
                    let mut out = vec![FrameId::default(); count];
                    if action == 2 {
                        let taken = handle.pop_batch(&mut out);
                        out.truncate(taken);
                    } else {
                        out = std::iter::from_fn(|| handle.pop()).take(count).collect();
                    }
                    prop_assert_eq!(out.len(), count.min(free.len()));
                    prop_assert!(out.iter().all(|frame| free.remove(frame)));
                    used.extend(out);
                }
                _ => *handle = list.handle(),
            }
            let estimate = handle.approx_len();
            prop_assert!(estimate <= free.len() && free.len() <= estimate + 2 * 2 * batch);
        }
    }
}
