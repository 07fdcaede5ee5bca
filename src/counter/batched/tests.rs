use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::counter::CounterHandle;
use crate::os::cpu;
use std::sync::Arc;

fn count(frames: u64) -> FrameCount {
    FrameCount::new(frames).unwrap()
}

/// The frames that were claimed and not yet visited, wherever they lie.
fn held_back(counter: &Batched, visited: u64, frames: u64) -> u64 {
    (u64::from(counter.hand.position()) + frames - visited % frames) % frames
}

#[test]
fn handles_that_take_turns_on_a_cpu_meet_the_frames_in_order() {
    let counter = Batched::on_cpus(count(53_467), 2);
    let mut handles: Vec<_> = (0..64).map(|_| counter.handle()).collect();
    let (mut last, mut jumps) = ([0; 2], 0);
    for turn in 0..100_000 {
        cpu::simulate(turn % 2);
        let frame = handles[turn * 7 % 64].advance().get();
        jumps += usize::from(std::mem::replace(&mut last[turn % 2], frame) + 1 != frame);
    }
    assert!(jumps < 100, "{jumps} jumps");
    assert!(handles.iter().all(|handle| handle.walk.run.is_empty()));
}

#[test]
fn a_handle_takes_many_frames_only_while_it_is_alone_on_its_cpu() {
    let counter = Batched::on_cpus(count(1_000_000), 1);
    let (mut other, mut handle) = (counter.handle(), counter.handle());
    other.advance();
    let mut most = 0;
    for expected in 1..20_000 {
        assert_eq!(handle.advance().get(), expected);
        assert!(expected > 64 || handle.walk.run.is_empty());
        most = most.max(handle.walk.run.len());
    }
    assert!((4_000..4_096).contains(&most), "{most}");
    for _ in 0..5_000 {
        _ = (other.advance(), handle.advance());
    }
    assert_eq!(counter.unreserved.load(Ordering::Relaxed), 1_000_000 / 16);
}

#[test]
fn busy_handles_get_long_runs_however_many_cpus_are_idle() {
    let counter = Batched::on_cpus(count(53_467), 192);
    let (mut handles, mut most) = ([(); 2].map(|()| counter.handle()), [0; 2]);
    for turn in 0..100_000 {
        cpu::simulate(turn % 2);
        handles[turn % 2].advance();
        most[turn % 2] = handles[turn % 2].walk.run.len().max(most[turn % 2]);
    }
    assert!(most.iter().all(|&frames| frames > 1_000), "{most:?}");
}

#[test]
fn an_only_handle_keeps_the_order_wherever_it_moves() {
    let counter = Batched::on_cpus(count(1_000), 3);
    let mut handle = counter.handle();
    for step in 0..3_000 {
        cpu::simulate(step / 70);
        assert_eq!(handle.advance().index(), step % 1_000);
    }
}

/// The holder stands for a thread that was preempted.
#[test]
fn an_advance_does_not_wait_for_its_cpus_lock() {
    let counter = Batched::on_cpus(count(1_000), 1);
    let mut handle = counter.handle();
    let frames = counter.cpu_runs[0].with(|_| [(); 3].map(|()| handle.advance().get()));
    assert_eq!(frames, [0, 1, 2]);
}

#[test]
fn as_many_advances_as_frames_can_miss_one_while_all_other_handles_are_idle() {
    let frames = count(1_000);
    let counter = Batched::on_cpus(frames, 2);
    let (mut late, mut other) = (counter.handle(), counter.handle());
    cpu::simulate(0);
    late.advance();
    cpu::simulate(1);
    (0..500).for_each(|_| _ = other.advance());
    // The rest of its CPU's run comes first, and once more when the hand passes there.
    cpu::simulate(0);
    let met = BTreeSet::from_iter(frames.ids().map(|_| late.advance()));
    assert!(met.len() < 1_000);
}

#[test]
fn the_next_pass_visits_the_frames_that_a_stopped_handle_holds() {
    let counter = Batched::on_cpus(count(1_000), 1);
    let (mut stopped, mut busy) = (counter.handle(), counter.handle());
    (0..70).for_each(|_| _ = stopped.advance());
    assert!(!stopped.walk.run.is_empty());
    assert_eq!(BTreeSet::from_iter((0..1_000).map(|_| busy.advance())).len(), 1_000);
}

#[test]
fn a_fixed_run_length_holds_from_the_first_claim() {
    let counter = Batched::with_run_length(count(600), NonZeroU32::new(256).unwrap());
    let mut handles = [(); 4].map(|()| counter.handle());
    assert_eq!(handles.each_mut().map(|it| it.advance().get()), [0, 256, 512, 0]);
    let counter = Batched::with_run_length(count(3), NonZeroU32::MAX);
    let mut handle = counter.handle();
    assert_eq!([(); 4].map(|()| handle.advance().get()), [0, 1, 2, 0]);
}

#[test]
fn a_dropped_handles_rest_comes_before_any_new_run() {
    let counter = Arc::new(Batched::with_run_length(count(1_000), NonZeroU32::new(10).unwrap()));
    let (mut owned, mut next) = (counter.owned_handle(), counter.handle());
    std::thread::spawn(move || (0..4).for_each(|_| _ = owned.advance())).join().unwrap();
    assert_eq!(next.advance().get(), 4);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn handles_that_come_and_go_share_out_whole_passes(
        frames in 1..200u64,
        run_length in prop::option::of(1..250u32),
        script in prop::collection::vec((0..3usize, 0..4usize, 1..100usize, prop::bool::weighted(0.1)), 0..40),
    ) {
        let frames = count(frames);
        let counter = match run_length {
            Some(length) => Batched::with_run_length(frames, length.try_into().unwrap()),
            None => Batched::on_cpus(frames, 3),
        };
        let mut handles = [(); 3].map(|()| counter.handle());
        let mut visits = vec![0; frames.as_usize()];
        for &(who, on, steps, replace) in &script {
            cpu::simulate(on);
            (0..steps).for_each(|_| visits[handles[who].advance().index()] += 1);
            if replace {
                handles[who] = counter.handle();
            }
        }
        drop(handles);

        let visited: usize = visits.iter().sum();
        let passes = visited / visits.len() + 4;
        let mut last = counter.handle();
        for _ in visited..passes * visits.len() {
            visits[last.advance().index()] += 1;
        }
        prop_assert_eq!(visits, vec![passes; frames.as_usize()]);
    }

    /// Handles are made one by one, so the early ones get the longest runs, and stop anywhere.
    #[test]
    fn an_eighth_of_the_pool_at_most_is_held_back(
        frames in prop_oneof![1..100u64, 100..3_000u64],
        script in prop::collection::vec((any::<prop::sample::Index>(), 0..400u32, 0..4u8), 0..60),
    ) {
        let counter = Batched::on_cpus(count(frames), 3);
        let (mut handles, mut visited) = (vec![counter.handle()], 0);
        for (who, steps, then) in script {
            let who = who.index(handles.len());
            cpu::simulate(who % 3);
            for step in 0..steps as usize {
                // An odd number of steps is shared among the handles in turn.
                let who = (who + step * (steps % 2) as usize) % handles.len();
                handles[who].advance();
                visited += 1;
                prop_assert!(held_back(&counter, visited, frames) <= frames / 8);
            }
            match then {
                0 => handles[who] = counter.handle(),
                1 | 2 => handles.push(counter.handle()),
                _ => {}
            }
        }
        drop(handles);
        prop_assert_eq!(u64::from(counter.unreserved.load(Ordering::Relaxed)), frames / 16);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn whoever_waits_for_the_returned_runs_sleeps() {
    use crate::sync::sleep_test::assert_sleeps;

    let counter = Batched::on_cpus(count(10_000), 1);
    counter.hand.give_back(0..10);
    assert_sleeps(
        |watch| counter.hand.with_returned(|_| watch()),
        || _ = counter.handle().advance(),
    );
}
