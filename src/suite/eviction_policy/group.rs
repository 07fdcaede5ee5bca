//! The group's description, its benchmarks, and how a policy is entered in it.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use super::PolicyFactory;
use super::instance::{Entry, Terms};
use super::load::{MOST_FRAMES, pages_of};
use super::names::*;
use super::reads::Reads;
use crate::measure::{Settings, Topology};
use crate::policy::Policy;
use crate::results::*;
use crate::suite::primitive::Primitive;
use crate::suite::stages::with_floors;
use crate::suite::{Contender, Definition, Roster, Stage};

pub(crate) struct Policies;

impl Definition for Policies {
    fn id(&self) -> GroupId {
        GROUP
    }

    fn contenders(&self) -> Vec<Contender> {
        super::list::contenders()
    }

    #[rustfmt::skip]
    fn describe(&self, settings: &RunSettings) -> GroupInfo {
        use Parameter::{Frames, HitPercent, MissUs, Seed, Trace, WorkNs};
        let (hits, miss_us) = (settings.hit_percent.unwrap_or_default(), settings.miss_us.unwrap_or_default());
        let workload = |id, title, about| WorkloadInfo::new(id, title, about).priced(Measure::CostInLoop).reading(&[Frames, WorkNs, Seed]);
        let charged = format!("The cost of a request is the policy's own time, plus its miss ratio times {miss_us} µs.");
        let synthetic = |id, title, about| WorkloadInfo {
            most_frames: Some(MOST_FRAMES.into()),
            ..workload(id, title, format!("{about} The number of pages brings `lru` as near to {hits}% hits as this load \
                allows. {charged}")).reading(&[HitPercent, MissUs, Trace])
        };
        let mut workloads = match &settings.trace {
            Some(name) => vec![workload(TRACE, "Your trace", format!("The requests are those of `{name}`. \
                Misses are counted in their order and from an empty pool, as in `replay`. {charged}")).reading(&[MissUs, Trace])],
            None => vec![
                synthetic(ZIPF, "Skewed requests", "A few pages are far more popular than the rest."),
                synthetic(HOT_SCAN, "A hot set and scans", "Requests to a hot tenth of the pages alternate with scans of the others."),
                synthetic(LATEST, "A moving hot spot", "The newest pages are the most popular, and the newest moves round all pages."),
            ],
        };
        workloads.push(workload(HIT, "A hit alone", "Every request hits, and a few pages are far more popular than the rest. \
            This workload has no part in the recommendation.".into()));
        GroupInfo {
            title: "Eviction policy".into(),
            heading: "Eviction policies".into(),
            about: "An eviction policy records hits and chooses the page that leaves. It costs its own time on every request, \
                and a miss whenever it chooses badly. On several cores, each miss really waits for a part of its cost, up to \
                1 µs per core, since misses that followed each other at once would crowd a policy's lock. The wait is \
                no part of the policy's own time.".into(),
            kind: Kind::choice(Choice {
                workload: workloads[0].id,
                operation: ("a request".into(), "requests".into()),
                called: Called::EachRequest,
                baseline: "lru".into(),
                ours: "s3-fifo".into(),
                ..Choice::default()
            }),
            workloads,
            columns: vec![
                MISS_RATIO.column("Miss ratio", Format::Percent).stands(Stands::Everywhere,
                    "The miss ratio was counted on one thread, over the whole load and in its order. The timed threads repeat those hits and misses."),
                ON_A_HIT.column("A hit", Format::Words).stands(Stands::Everywhere, ""),
                BYTES_PER_FRAME.column("Bytes per frame", Format::Number),
            ],
            ..GroupInfo::default()
        }
    }

    /// A stage of its own, with one set of rounds: the miss ratios decide more than further samples
    /// would. Oversubscribed samples are long, so the later workloads leave them out if they can.
    fn stages(
        &self,
        roster: &Roster,
        ids: &[BenchmarkId],
        settings: &Settings,
        topology: &Topology,
    ) -> Option<Vec<Stage>> {
        let (cores, trace) = (topology.usable_cores(), settings.trace_requests.as_ref());
        let can_fit = ids.iter().any(|id| id.threads <= cores);
        let is_timed =
            |id: &&BenchmarkId| id.threads <= cores || !can_fit || id.workload == ids[0].workload;
        let asked: Vec<_> = ids.iter().filter(is_timed).cloned().collect();
        let mut loads = BTreeMap::<Workload, Arc<_>>::new();
        let mut counts = BTreeMap::<(Workload, String), Arc<_>>::new();
        let benchmark = |id: &BenchmarkId| {
            let listed = roster.find(GROUP, &id.contender)?;
            let terms = Terms {
                trace: trace.filter(|_| id.workload == TRACE).map(|it| Arc::clone(&it.pages)),
                load: Arc::clone(loads.entry(id.workload).or_default()),
                missed: Arc::clone(counts.entry((id.workload, id.contender.clone())).or_default()),
                reads: Reads::new(settings.miss_us, id.threads, cores),
                is_floor: id.is_floor(),
            };
            let factory = Arc::new(Entry::new(listed.factory()?, terms));
            let entry = Contender { info: listed.info.clone(), factory };
            Some(Primitive::benchmark(id.clone(), &entry, |it| it, settings, topology))
        };
        Some(vec![Stage {
            title: "the eviction policies".into(),
            benchmarks: with_floors(&asked, benchmark),
            least_time: Duration::ZERO,
            has_long_samples: true,
        }])
    }

    fn check(&self, ids: &[&BenchmarkId], settings: &Settings) -> Result<(), String> {
        let (frames, flag) = (settings.frames, Settings::name_of("frames"));
        let threads = ids.iter().map(|id| id.threads).max().unwrap_or(0);
        if threads >= frames.as_usize() {
            return Err(format!(
                "`{GROUP}` needs a frame for each thread's miss and one to evict: at {threads} \
                 threads, {flag} must be above {threads}, not {frames}"
            ));
        }
        let plays_trace = ids.iter().any(|id| id.workload == TRACE);
        match settings.trace_requests.as_ref().filter(|_| plays_trace).map(|it| pages_of(&it.pages))
        {
            Some(pages) if pages <= frames.get() => Err(format!(
                "the trace has {pages} distinct pages, so a pool of {frames} frames never evicts \
                 one: set {flag} below {pages}"
            )),
            _ => Ok(()),
        }
    }
}

impl Contender {
    /// Enters an eviction policy in the group `eviction_policy`.
    pub fn policy<P: Policy + 'static>(id: &str, description: &str) -> Self {
        Self::new(id, description, PolicyFactory::of::<P>())
    }
}
