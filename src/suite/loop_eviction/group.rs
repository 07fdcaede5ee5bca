//! The group's description, and how a counter is entered in it.

use super::names::*;
use super::{CounterFactory, Sweep};
use crate::counter::Counter;
use crate::results::*;
use crate::suite::per_miss::{self, PER_MISS};
use crate::suite::{Contender, Definition, PREEMPTION, Preemption, hit_check, thesis_winners};

pub(crate) struct Counters;

impl Definition for Counters {
    fn id(&self) -> GroupId {
        GROUP
    }

    fn contenders(&self) -> Vec<Contender> {
        super::contenders()
    }

    fn summarised(&self) -> &'static [&'static str] {
        &["spinlock", "modulo", "lock-free", "local", "local-modulo"]
    }

    #[rustfmt::skip]
    fn describe(&self, settings: &RunSettings) -> GroupInfo {
        GroupInfo {
            title: "Eviction counter".into(),
            heading: "Eviction counters".into(),
            about: "LOOP and CLOCK eviction look for a victim with a hand that goes round the pool. \
                A counter says which frame it points to next.".into(),
            is_default: true,
            workloads: vec![
                WorkloadInfo::new(SWEEPING, "In a tight loop", "The thesis's experiment. Each thread asks for \
                    the next frame of a round-robin sweep, again and again.").reading(&[Parameter::Frames, Parameter::WorkNs]),
                per_miss::describe(settings, " That is one advance of the hand: CLOCK makes several for a victim."),
            ],
            kind: Kind::choice(Choice {
                workload: PER_MISS,
                operation: ("an advance".into(), "advances of the hand".into()),
                called: Called::EachAdvance,
                baseline: "mutex".into(),
                ours: "batched".into(),
                ..Choice::default()
            }),
            constraints: vec![ConstraintInfo::new(Constraint("exact-sweep"), "Exact sweep", "If every frame must come up once a pass", SWEEP.is(Sweep::Exact))],
            columns: vec![
                SWEEP.column("Sweep", Format::Words).words(&[("per-thread", "per thread")]).stands(Stands::Everywhere, ""),
                Preemption::column(),
                STATE_BYTES.column("State", Format::Bytes).stands(Stands::Everywhere, ""),
                hit_check::column(),
            ],
            disqualifications: vec![SWEEP.is(Sweep::Skips).says("skips frames")],
            engine_disqualifications: vec![hit_check::disqualification()],
            caveats: vec![
                PREEMPTION.is(Preemption::BlocksAll).says("A preempted thread can block all others."),
                PREEMPTION.is(Preemption::BlocksSome).says("A preempted thread can block others."),
                SWEEP.is(Sweep::PerThread).says("Each thread sweeps on its own."),
            ],
            ..GroupInfo::default()
        }
    }

    fn derive(&self, run: &mut Run) {
        hit_check::derive_losses(run, GROUP, |check| check.one_hand);
        thesis_winners::mark(run, GROUP, |it| it.id == "local");
    }
}

impl Contender {
    /// Enters a counter in the group `loop_eviction`. Every run checks the `sweep` it claims.
    pub fn counter<C: Counter + 'static>(id: &str, description: &str, sweep: Sweep) -> Self {
        let counter = Self::new(id, description, CounterFactory::of::<C>());
        counter.with(SWEEP, sweep).state_bytes(size_of::<C::Handle<'static>>())
    }
}
