//! The policies against replay, the checks against broken policies, and the loads.

use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use super::audit::ENDLESS;
use super::instance::{Entry, Running, Terms};
use super::load::Load;
use super::loops::{DROPPED, IN_USE, LOST, Stretch};
use super::names::{HOT_SCAN, LATEST, TRACE, ZIPF};
use super::reads::Reads;
use super::{GROUP, PolicyFactory};
use crate::measure::{BusyWork, Instance, Options, Settings, Team, Topology};
use crate::page_table::PageId;
use crate::policy::{Claim, Policy, PolicyHandle, Sieve};
use crate::replay::{self, Pattern, Request, Workload, misses};
use crate::results::{ContenderInfo, MISS_RATIO};
use crate::suite::{Factory, Params};
use crate::{FrameCount, FrameId};

fn team(threads: usize) -> Team {
    Topology::unpinned(2).team(threads)
}

fn policies() -> impl Iterator<Item = (String, PolicyFactory)> {
    let listed = super::list::contenders().into_iter().skip(1);
    listed.map(|it| (it.info.id.clone(), it.factory().unwrap()))
}

fn params(workload: crate::results::Workload, frames: u32, threads: usize) -> Params {
    let options = Options { frames: Some(frames.to_string()), ..Options::default() };
    Params::new(workload, &team(threads), &Settings::new(options, &Topology::unpinned(2)).unwrap())
}

/// A policy as a run times it, and the miss ratio that the run stores.
fn audited(
    factory: PolicyFactory,
    trace: Option<&[u32]>,
    params: Params,
) -> (Box<dyn Instance>, f64) {
    let entry = Entry::new(factory, Terms { trace: trace.map(Arc::from), ..Terms::default() });
    entry.audit(&ContenderInfo::default(), &params, &team(params.threads)).unwrap();
    let instance = entry.prepare(params).unwrap();
    let (_, ratio) = *instance.figures().iter().find(|it| it.0 == MISS_RATIO.0).unwrap();
    (instance, ratio)
}

/// A loop that is 1% larger than a pool of 1,000 frames.
fn cycle() -> Vec<u32> {
    (0..1011).cycle().take(20 * 1011).collect()
}

fn assert_misses_as_in_replay(pages: &[u32], frames: u32, threads: usize) {
    let requests =
        Vec::from_iter(pages.iter().map(|&it| Request::new(replay::PageId::new(it), false)));
    let params = params(TRACE, frames, threads);
    for (id, factory) in policies() {
        let counterpart = if id == "lru-sharded" || id == "lru-batched" { "lru" } else { &id };
        let theirs = misses(counterpart, &requests, params.frames) as f64 / pages.len() as f64;
        // RANDOM draws other victims, and shards only come near to the order of one list.
        let tolerance = match &*id {
            "random" => 0.01,
            "lru-sharded" => 0.005,
            _ => 0.,
        };
        let (_, ours) = audited(factory, Some(pages), params);
        assert!((ours - theirs).abs() <= tolerance, "{id}, {frames}: {ours} for {theirs}");
    }
}

#[test]
fn each_policy_misses_as_often_as_in_replay() {
    for (frames, threads) in [(1, 1), (2, 1), (11, 2), (300, 4)] {
        for pattern in [Pattern::Zipf, Pattern::HotScan, Pattern::Latest] {
            let workload = Workload::new(pattern, 5 * frames, 0.).unwrap();
            let pages = workload.requests(3).take(20_000).map(|it| it.page().get());
            assert_misses_as_in_replay(&Vec::from_iter(pages), frames, threads);
        }
    }
}

#[test]
fn threads_do_not_turn_a_loops_misses_into_hits() {
    for threads in [1, 2, 4] {
        assert_misses_as_in_replay(&cycle(), 1000, threads);
    }
}

#[test]
fn a_synthetic_loads_misses_do_not_depend_on_the_threads() {
    for workload in [ZIPF, HOT_SCAN, LATEST] {
        let ratio =
            |threads| audited(PolicyFactory::of::<Sieve>(), None, params(workload, 100, threads)).1;
        assert_eq!(ratio(1), ratio(4), "{workload}");
    }
}

thread_local! {
    /// The hits and the admissions that [`Witness`] has had on this thread.
    static CALLS: std::cell::Cell<[u32; 2]> = const { std::cell::Cell::new([0; 2]) };
}

/// FIFO that counts its calls, and panics if one page is in two frames.
#[derive(Default)]
struct Witness(Mutex<(VecDeque<PageId>, HashMap<PageId, FrameId>)>);

impl Policy for Witness {
    type Handle<'a> = &'a Self;

    fn new(_: FrameCount) -> Self {
        Self::default()
    }

    fn handle(&self, _: u64) -> &Self {
        self
    }
}

impl PolicyHandle for &Witness {
    fn hit(&mut self, _: FrameId) {
        CALLS.set([CALLS.get()[0] + 1, CALLS.get()[1]]);
    }

    fn admit(&mut self, frame: FrameId, page: PageId) {
        CALLS.set([CALLS.get()[0], CALLS.get()[1] + 1]);
        let (queue, frames) = &mut *self.0.lock().unwrap();
        assert_eq!(frames.insert(page, frame), None);
        queue.push_back(page);
    }

    fn victim(&mut self, claim: Claim<'_>) -> Option<FrameId> {
        let (queue, frames) = &mut *self.0.lock().unwrap();
        let page = queue.remove(queue.iter().position(|page| claim(frames[page]))?)?;
        frames.remove(&page)
    }
}

#[test]
fn the_timed_requests_have_the_counted_share_of_misses() {
    // The samples end long before they could have passed this trace's cold start.
    let cold_start = (0..50_000).chain((0..150_000).map(|it| it % 10)).collect();
    for (trace, expected) in [(cycle(), 1.), (cold_start, 0.25)] {
        let (instance, counted) =
            audited(PolicyFactory::of::<Witness>(), Some(&trace), params(TRACE, 1000, 2));
        let mut workers = [instance.worker(0), instance.worker(1)];
        CALLS.set([0; 2]);
        (0..400).for_each(|turn| assert_eq!(workers[turn % 2].run(100), 100));
        let [hits, misses] = CALLS.get();
        assert_eq!(hits + misses, 40_000);
        assert!((counted - expected).abs() < 0.001, "{counted}");
        assert!((f64::from(misses) / 40_000. - expected).abs() < 0.05, "{misses}");
    }
}

#[test]
fn every_policy_passes_the_checks() {
    for (id, factory) in policies() {
        for threads in [1, 4] {
            assert_eq!(factory.check(&team(threads)), Ok(()), "{id} on {threads}");
        }
    }
}

#[test]
fn a_miss_waits_only_on_several_cores_and_reports_its_wait_once() {
    let load = Arc::new(Load::of_trace((0..1000).collect(), FrameCount::new(10).unwrap()));
    for (miss_us, cores, least_us) in [(10., 1, 0.), (10., 2, 2.), (0.5, 2, 0.5), (10., 64, 10.)] {
        let running = Running::new(PolicyFactory::of::<Flawed<0>>(), Arc::clone(&load), 1);
        let (mut handle, mut reads) =
            (running.policy.timed_handle(0), Reads::new(miss_us, cores, cores));
        let began = Instant::now();
        let misses = Stretch { pages: &load.requests, missed: &[true; 1000] };
        handle.repeat(&running.pool, misses, BusyWork::NONE, &mut reads).unwrap();
        let elapsed = began.elapsed().as_secs_f64();
        let waited = reads.take_seconds_waited() * cores as f64;
        assert_eq!((waited > 0., reads.take_seconds_waited()), (cores > 1, 0.));
        // A coarse clock makes the first reading of a wait seem as long as the others.
        assert!((0.999e-3 * least_us..=2. * elapsed).contains(&waited), "{waited} of {elapsed}");
    }
}

/// FIFO, with the flaw of this number. 0 is none.
struct Flawed<const FLAW: u8>(Mutex<VecDeque<FrameId>>);

impl<const FLAW: u8> Policy for Flawed<FLAW> {
    type Handle<'a> = &'a Self;

    fn new(_: FrameCount) -> Self {
        Self(Mutex::default())
    }

    fn handle(&self, _: u64) -> &Self {
        self
    }
}

impl<const FLAW: u8> PolicyHandle for &Flawed<FLAW> {
    fn hit(&mut self, _: FrameId) {}

    fn admit(&mut self, frame: FrameId, _: PageId) {
        self.0.lock().unwrap().push_back(frame);
    }

    fn victim(&mut self, claim: Claim<'_>) -> Option<FrameId> {
        let mut queue = self.0.lock().unwrap();
        let at = match FLAW {
            1 => 0,
            2 => return std::iter::from_fn(|| queue.pop_front()).find(|&it| claim(it)),
            3 => (0..queue.len()).cycle().find(|&at| claim(queue[at]))?,
            4 => (0..queue.len()).filter(|&at| claim(queue[at])).nth(1)?,
            _ => queue.iter().position(|&it| claim(it))?,
        };
        queue.remove(at)
    }

    fn give_back(&mut self, frame: FrameId, page: PageId) {
        if FLAW != 5 {
            self.admit(frame, page);
        }
    }
}

#[test]
fn each_broken_policy_is_caught_with_its_reason() {
    let check = |factory: PolicyFactory| factory.check(&team(2)).err();
    assert_eq!(check(PolicyFactory::of::<Flawed<0>>()), None);
    for (factory, reason) in [
        (PolicyFactory::of::<Flawed<1>>(), IN_USE),
        (PolicyFactory::of::<Flawed<2>>(), LOST),
        (PolicyFactory::of::<Flawed<3>>(), ENDLESS),
        (PolicyFactory::of::<Flawed<4>>(), DROPPED),
        (PolicyFactory::of::<Flawed<5>>(), LOST),
    ] {
        assert_eq!(check(factory).as_deref(), Some(reason));
    }
}

#[test]
fn a_load_brings_lru_to_the_hit_ratio_or_keeps_its_distance_from_the_pools_size() {
    let load = |workload, percent: &str| {
        let (frames, hit_percent) = (Some("400".into()), Some(percent.into()));
        let options = Options { frames, hit_percent, ..Options::default() };
        let settings = Settings::new(options, &Topology::unpinned(1)).unwrap();
        Load::synthetic(&Params::new(workload, &team(1), &settings), &|| {})
    };
    for (workload, percent, expected) in
        [(ZIPF, "99", 0.01), (ZIPF, "70", 0.3), (LATEST, "60", 0.4)]
    {
        let found = load(workload, percent).lru_miss_ratio();
        assert!((found / expected - 1.).abs() < 0.15, "{workload}: {found} for {expected}");
    }
    assert_eq!([HOT_SCAN, LATEST].map(|it| load(it, "99").pages), [450; 2]);
}

#[test]
fn the_docs_list_every_policy() {
    crate::suite::tables::keep_listed("docs/policies.md", GROUP, &[("on_a_hit", "A hit")]);
}
