//! The contract of a counter, over every listed one.

use super::{GROUP, SWEEP};
use crate::counter::Local;
use crate::measure::{BusyWork, Topology};
use crate::suite::{Suite, Sweep};
use crate::{FrameCount, FrameId};

fn listed() -> Vec<(String, super::CounterFactory, Sweep)> {
    let suite = Suite::standard();
    let counters = suite
        .roster
        .in_group(GROUP)
        .filter_map(|it| Some((it.info.id.clone(), it.factory()?, it.info.get(SWEEP)?)));
    let counters: Vec<_> = counters.collect();
    assert_eq!(counters.len() + 1, suite.roster.in_group(GROUP).count(), "all but the floor");
    counters
}

#[test]
fn every_counter_sweeps_as_it_claims() {
    let topology = Topology::unpinned(2);
    for (id, factory, claim) in listed() {
        for (threads, frames) in [(1, 1000), (2, 53_467), (2, 1), (16, 3), (16, 257)] {
            let frames = FrameCount::new(frames).unwrap();
            let audit =
                topology.team(threads).supervise(move |team| factory.hold_to(claim, frames, team));
            let skipped =
                audit.unwrap_or_else(|fault| panic!("{id}, {threads} threads: {fault:?}"));
            assert_eq!(skipped.is_some(), claim == Sweep::Skips, "{id}");
        }
    }
}

#[test]
fn one_handle_goes_round_the_pool_in_order() {
    for (id, factory, claim) in listed() {
        for frames in [1, 3, 256, 1000] {
            let frames = FrameCount::new(frames).unwrap();
            // The thesis's listing repeats a frame between passes.
            let passes = if claim == Sweep::Skips { 1 } else { 3 };
            let mut drawn = vec![FrameId::default(); passes * frames.as_usize()];
            // On a new thread, whose thread-local hand is at 0.
            std::thread::scope(|scope| {
                scope.spawn(|| (factory.make)(frames).any_handle().record(&mut drawn));
            });
            assert!(drawn.iter().zip(frames.ids().cycle()).all(|(got, due)| *got == due), "{id}");
        }
    }
}

#[test]
fn a_timed_loop_advances_as_often_as_it_is_credited() {
    let counter = (super::CounterFactory::of::<Local>().make)(FrameCount::new(1000).unwrap());
    // On either side of the loop's unrolling.
    for steps in [0, 1, 7, 8, 9, 100] {
        let [mut bare, mut paced] = [(); 2].map(|()| counter.any_handle());
        bare.sweep(steps.into());
        paced.sweep_paced(steps.into(), BusyWork::NONE);
        assert_eq!([bare.advance_one(), paced.advance_one()], [FrameId::new(steps); 2]);
    }
}
