//! From the same seed, the C++ loops and the Rust loops must do the same work.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::{contenders, count, lists, make_list, port_of};
use crate::FrameId;
use crate::measure::BusyWork;
use crate::suite::Order;
use crate::suite::free_list::{self, AnyList, ORDER, Role, ThreadState};
use crate::suite::{loop_eviction, random_eviction};

/// Lengths on either side of the loops' unrolling.
const STEPS: [u64; 8] = [0, 1, 7, 8, 9, 64, 1000, 1303];

/// All that one call of a free-list loop leaves behind.
#[derive(Debug, PartialEq)]
struct Outcome {
    ops: u64,
    length: usize,
    carried: [u64; 3],
    bad_frame: Option<FrameId>,
    used: Vec<bool>,
}

/// Starts from a list of `pushed` in a pool whose frames from `used_from` up are in use, and takes
/// each role in turn. Gives what each call did, and the frames that are left.
fn trace(
    list: &dyn AnyList,
    Scene { frames, batch, pushed, used_from }: &Scene,
    work: BusyWork,
) -> (Vec<Outcome>, Vec<FrameId>) {
    let used: Vec<_> = (0..*frames).map(|frame| AtomicBool::new(frame >= *used_from)).collect();
    let mut state = ThreadState {
        used: &used,
        batch: *batch,
        work,
        work_chain: 1,
        random: 2019,
        tries_left: 0,
        bad_frame: None,
    };
    let mut handle = list.any_handle();
    pushed.iter().for_each(|&frame| handle.push(FrameId::new(frame)));
    let mut outcomes = Vec::new();
    for steps in STEPS {
        for role in [Role::Evict, Role::Supply, Role::Recycle, Role::Demand, Role::Recycle] {
            outcomes.push(Outcome {
                ops: handle.run(role, &mut state, steps),
                length: handle.approx_len(),
                carried: [state.work_chain, state.random, state.tries_left],
                bad_frame: state.bad_frame,
                used: used.iter().map(|mark| mark.load(Ordering::Relaxed)).collect(),
            });
        }
    }
    handle.run(Role::Supply, &mut state, 100);
    (outcomes, std::iter::from_fn(|| handle.pop()).collect())
}

#[derive(Debug)]
struct Scene {
    frames: u32,
    batch: usize,
    pushed: Vec<u32>,
    used_from: u32,
}

fn rust_deque(frames: u32) -> Box<dyn AnyList> {
    let deque = free_list::contenders().into_iter().find(|it| it.info.id == "std-mutex-deque");
    let factory: free_list::ListFactory = deque.unwrap().factory().unwrap();
    (factory.make)(count(frames), 1)
}

#[test]
fn every_fifo_list_goes_through_the_same_states_as_a_rust_deque() {
    let scenes = [
        Scene { frames: 1, batch: 1, pushed: vec![0], used_from: 1 },
        Scene { frames: 3, batch: 3, pushed: vec![], used_from: 0 },
        Scene { frames: 1000, batch: 100, pushed: (0..40).collect(), used_from: 40 },
        // Most frames are neither in use nor in the list, so refills run out of patience.
        Scene { frames: 20, batch: 10, pushed: vec![], used_from: 18 },
    ];
    for scene in &scenes {
        for work in [BusyWork::NONE, BusyWork::lasting(Duration::from_nanos(10))] {
            let expected = trace(&*rust_deque(scene.frames), scene, work);
            assert!(expected.0.iter().any(|outcome| outcome.ops > 100), "{scene:?}");
            for (info, factory) in lists().filter(|(info, _)| info.get(ORDER) == Some(Order::Fifo))
            {
                let traced = trace(&*(factory.make)(count(scene.frames), 1), scene, work);
                assert!(traced == expected, "{} in {scene:?} with {work:?}", info.id);
            }
        }
    }
}

#[test]
fn a_frame_in_use_or_outside_the_pool_is_caught_as_in_rust() {
    for bad in [7, 10, u32::MAX] {
        let scene = Scene { frames: 10, batch: 3, pushed: vec![0, bad], used_from: 1 };
        let traced = trace(&*make_list("cpp-two-lock", 10, 1), &scene, BusyWork::NONE);
        assert_eq!(traced.0.last().unwrap().bad_frame, Some(FrameId::new(bad)));
        assert_eq!(traced, trace(&*rust_deque(10), &scene, BusyWork::NONE));
    }
}

/// The indices that follow each timed loop, which show how far it went.
fn indices(factory: loop_eviction::CounterFactory, frames: u32) -> Vec<[FrameId; 5]> {
    let counter = (factory.make)(count(frames));
    let mut handle = counter.any_handle();
    let work = BusyWork::lasting(Duration::from_nanos(10));
    let mut seen = Vec::new();
    for (steps, paced) in STEPS.into_iter().flat_map(|steps| [(steps, false), (steps, true)]) {
        if paced {
            handle.sweep_paced(steps, work);
        } else {
            handle.sweep(steps);
        }
        let mut next = [FrameId::default(); 5];
        handle.record(&mut next);
        seen.push(next);
    }
    seen
}

/// The victims that follow each timed loop.
fn victims(
    factory: random_eviction::GeneratorFactory,
    seed: u64,
    frames: u32,
) -> Vec<Vec<FrameId>> {
    let mut source = (factory.make)(seed, count(frames));
    let draw_then_fill = |steps| {
        source.draw_singly(steps);
        let mut next = vec![FrameId::default(); steps as usize + 1];
        source.fill(&mut next);
        next
    };
    STEPS.map(draw_then_fill).into()
}

#[test]
fn counters_and_generators_give_the_indices_of_their_ports() {
    let mut compared = 0;
    for original in contenders().iter().filter(|it| it.info.group != free_list::GROUP) {
        let (id, port) = (&original.info.id, port_of(&original.info).unwrap());
        for frames in [1, 3, 1000, 53_467, 1 << 28] {
            match (original.factory().zip(port.factory()), original.factory().zip(port.factory())) {
                (Some((cpp, rust)), _) => {
                    assert_eq!(
                        indices(cpp, frames),
                        indices(rust, frames),
                        "{id}, {frames} frames"
                    );
                }
                (_, Some((cpp, rust))) => {
                    for seed in [0, 42, 1 << 32, 0x1234_5678_9ABC_DEF0, u64::MAX] {
                        let same = victims(cpp, seed, frames) == victims(rust, seed, frames);
                        assert!(same, "{id}, {frames} frames, seed {seed}");
                    }
                }
                _ => unreachable!("a port is of its original's group"),
            }
        }
        compared += 1;
    }
    assert_eq!(compared, 9);
}
