//! The group's description, and how a free list is entered in it.

use super::factory::FRAMES_A_TURN;
use super::names::*;
use super::preempted::FRAMES_IN_LIST;
use super::{ListFactory, Order};
use crate::FrameCount;
use crate::free_list::FreeList;
use crate::measure::DEFAULT_FRAMES;
use crate::results::*;
use crate::suite::per_miss::{self, PER_MISS};
use crate::suite::{Contender, Definition, PREEMPTION, Preemption, thesis_winners};

/// With fewer frames than this for each thread, the threads meet in the marks and not in the list.
const FRAMES_A_THREAD: usize = 512;

pub(crate) struct FreeLists;

impl Definition for FreeLists {
    fn id(&self) -> GroupId {
        GROUP
    }

    fn contenders(&self) -> Vec<Contender> {
        super::contenders()
    }

    fn summarised(&self) -> &'static [&'static str] {
        &[
            "crossbeam-array",
            "crossbeam-seg",
            "concurrent-queue-bounded",
            "flume-bounded",
            "parking-lot-deque",
        ]
    }

    #[rustfmt::skip]
    fn describe(&self, settings: &RunSettings) -> GroupInfo {
        use Parameter::{Batch, Frames, MissBatch, Seed, WorkNs};
        let refill = format!(" Whoever finds the list empty frees a batch of {}, which counts in the mean.", settings.miss_batch);
        GroupInfo {
            title: "Free list".into(),
            heading: "Free lists".into(),
            about: "A free list holds the frames that have no page. A miss takes one from it.".into(),
            is_default: true,
            workloads: vec![
                WorkloadInfo::new(EVICT, "In a tight loop", "The thesis's experiment. Each thread pops frames and \
                    marks them used. One that finds the list empty frees random frames until it holds a batch. \
                    An operation is a successful pop, or a push.").reading(&[Frames, Batch, WorkNs, Seed]),
                per_miss::describe(settings, &refill).reading(&[MissBatch]),
                WorkloadInfo::new(RECYCLE, "Popping and pushing back",
                    "Each thread pops a frame, then pushes it back. Each is an operation.").on_request().reading(&[Frames, WorkNs]),
                WorkloadInfo { least_threads: 2, ..WorkloadInfo::new(HANDOFF, "With one evictor",
                    "One thread evicts and pushes, and the others pop. Each is an operation.").on_request().reading(&[Frames, Batch, WorkNs, Seed]) },
                WorkloadInfo { least_threads: 2, measure: Measure::CostOfCall, ..WorkloadInfo::new(TURNS, "Taking turns",
                    format!("One thread after another pops {FRAMES_A_TURN} frames and pushes them back. An operation is \
                    such a turn, timed alone.")).on_request().reading(&[Frames]) },
                WorkloadInfo { most_threads: Some(1), measure: Measure::CostOfCall, ..WorkloadInfo::new(PREEMPTED,
                    "Behind a preempted thread", format!("A worker wakes on the CPU of a background thread that pops and \
                    pushes, and drains a list of up to {FRAMES_IN_LIST} frames. An operation is the slowest pop of one \
                    waking. A list whose pop can miss may give up where another waits.")).on_request().reading(&[Frames]) },
            ],
            kind: Kind::choice(Choice {
                workload: PER_MISS,
                operation: ("a miss".into(), "misses".into()),
                called: Called::EachMiss,
                baseline: "std-mutex-deque".into(),
                ours: "sharded".into(),
                ..Choice::default()
            }),
            constraints: vec![ConstraintInfo::new(Constraint("fifo"), "Strict FIFO", "If frames must leave in the order they came", ORDER.is(Order::Fifo))],
            columns: vec![
                ORDER.column("Order", Format::Words).words(&[("fifo", "strict FIFO"), ("none", "unordered")]).stands(Stands::Everywhere, ""),
                BATCHES.column("Batches", Format::Words).stands(Stands::Everywhere,
                    "A list that batches takes many frames in one step, and the others take them one by one."),
                MEDIAN_WAKING.column("Median waking", Format::Nanoseconds).stands(Stands::Everywhere,
                    "The cost is the mean over the wakings, which a few lost time slices can decide, and the median is not."),
                BOUNDED.column("Bounded", Format::Words),
                Preemption::column(),
                POP_CAN_MISS.column("Pop can miss", Format::Words),
                BYTES_PER_FRAME.column("Bytes per frame", Format::Number),
                IDLE_SHARE.column("Stranded", Format::Percent).stands(Stands::InEngineRankings,
                    "Stranded is the share of the pool that the list holds while an evictor keeps its length at 1%."),
            ],
            engine_disqualifications: vec![IDLE_SHARE.above(0.03).says("strands {} of the frames")],
            caveats: vec![
                PREEMPTION.is(Preemption::BlocksAll).says("A preempted thread can block all others."),
                POP_CAN_MISS.is(true).says("A pop can miss a frame that is there."),
                PREEMPTION.is(Preemption::BlocksSome).says("A preempted thread can block others."),
                ORDER.is(Order::Relaxed).says("Its order is not strict FIFO."),
                ORDER.is(Order::None).says("Its order is not strict FIFO."),
            ],
            ..GroupInfo::default()
        }
    }

    /// Section 1.4 recommends Vyukov's ring and TBB's queue. They go by their sections, since the
    /// entry that stands for the ring has changed between releases.
    fn derive(&self, run: &mut Run) {
        thesis_winners::mark(run, GROUP, |it| {
            it.thesis.iter().any(|it| it == "1.2.12" || it == "1.2.16")
        });
    }

    fn too_few_frames(&self, ids: &[&BenchmarkId], frames: FrameCount) -> Option<String> {
        let threads = ids.iter().map(|id| id.threads).max().filter(|&threads| threads > 1)?;
        let each = frames.as_usize() / threads;
        let whose = if frames == DEFAULT_FRAMES { ", the default," } else { "" };
        (each < FRAMES_A_THREAD).then(|| {
            format!(
                "{frames} frames{whose} are {each} for each of {threads} threads, which then contend for \
                 the frames' own cache lines whatever the list. Give --frames your pool's size, such as {}.",
                (8 * FRAMES_A_THREAD * threads).next_power_of_two()
            )
        })
    }
}

impl Contender {
    /// Enters a free list in the group `free_list`.
    pub fn free_list<L: FreeList + 'static>(id: &str, description: &str) -> Self {
        Self::new(id, description, ListFactory::of::<L>())
    }

    /// States a free list's order. Only [`Order::Fifo`] competes for the FIFO verdict.
    pub fn order(self, order: Order) -> Self {
        self.with(ORDER, order)
    }

    /// States whether a free list has a capacity that is fixed when it is made.
    pub fn bounded(self, bounded: bool) -> Self {
        self.with(BOUNDED, bounded)
    }

    /// States whether a pop can come back empty while the list holds a frame.
    pub fn pop_can_miss(self, can_miss: bool) -> Self {
        self.with(POP_CAN_MISS, can_miss)
    }

    /// States whether a free list has a `push_batch` of its own, which is cheaper than its pushes.
    pub fn batches(self, batches: bool) -> Self {
        self.with(BATCHES, batches)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_pool_is_too_small_for_384_threads_but_not_for_12() {
        let warning = |threads| {
            let id = Contest { group: GROUP, workload: EVICT, threads }.id("a");
            FreeLists.too_few_frames(&[&id], DEFAULT_FRAMES)
        };
        assert_eq!(warning(12), None);
        assert!(warning(384).unwrap().contains("139 for each of 384 threads"));
    }
}
