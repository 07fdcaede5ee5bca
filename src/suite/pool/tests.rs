//! The experiments in miniature. Nothing here depends on how fast they run.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use super::backing::{Medium, SharedBacking};
use super::instance::{Blueprint, Server};
use super::load::Load;
use super::sampler::{Bench, PoolSampler};
use super::stages::{MAX_FRAMES, check_size};
use super::*;
use crate::counter::{Counter, CounterHandle};
use crate::measure::{Halt, Options, Settings, Timings, Topology, Window};
use crate::pool::storage::Stamps;
use crate::pool::{Access, Counts, Ledger, PAGE_BYTES, Page, PageId, Pool};
use crate::results::{BenchmarkId, Measurement, Workload};
use crate::suite::{Benchmark, Contender, Sampler, Suite, Sweep};
use crate::{FrameCount, FrameId};

const BRIEFLY: Window = Window { lead_in: Duration::ZERO, length: Duration::from_millis(2) };

fn settings(filter: &str, frames: u32, hit_percent: &str) -> Settings {
    let options = Options {
        filter: Some(filter.into()),
        frames: Some(frames.to_string()),
        threads: Some("2".into()),
        workload: Some("all".into()),
        hit_percent: Some(hit_percent.into()),
        ..Options::default()
    };
    Settings::new(options, &Topology::unpinned(2)).unwrap()
}

/// The benchmarks that match `filter`, at two threads.
fn small(suite: &Suite, filter: &str, frames: u32) -> Vec<Benchmark> {
    let settings = settings(filter, frames, "50");
    let ids = suite.select(&settings).unwrap();
    let stages = suite.stages(&ids, &settings, &Topology::unpinned(2));
    stages.into_iter().flat_map(|stage| stage.benchmarks).collect()
}

fn once(benchmark: &Benchmark) -> Result<Measurement, Halt> {
    let mut row = Measurement::default();
    benchmark.sample(&benchmark.teams[0], BRIEFLY)?;
    benchmark.sampler.close(&mut row).map(|_| row)
}

fn locking() -> Blueprint {
    let load = Load::new(Medium::Memory, &settings("pool", 8, "50"));
    let serve = factory::Design::Parts(factory::Set::BASELINE).serve(&Suite::standard().roster);
    let (figures, backing) = Default::default();
    Blueprint { serve, figures, medium: Medium::Memory, load, workers: 2, backing }
}

#[test]
fn every_experiment_passes_its_checks_even_with_more_threads_than_frames() {
    for frames in [1, 40] {
        let benchmarks = small(&Suite::standard(), "pool", frames);
        let workloads: BTreeSet<_> = benchmarks.iter().map(|it| it.id.workload).collect();
        assert_eq!(workloads, WORKLOADS.iter().map(|it| it.id).collect());
        for benchmark in benchmarks {
            let row =
                once(&benchmark).unwrap_or_else(|fault| panic!("{}: {fault:?}", benchmark.id));
            assert!(row.pool.unwrap().hit_ratio < 1.0, "{}", benchmark.id);
        }
    }
}

#[test]
fn the_load_that_mostly_hits_does_so_about_as_often_as_asked() {
    for (percent, expected) in [("100", 0. ..=0.), ("99", 0.008..=0.012), ("50", 0.45..=0.55)] {
        let load = Load::new(Medium::Hits, &settings("pool", 4000, percent));
        let backing =
            SharedBacking::default().get(Medium::Hits, load.pages, Duration::ZERO).unwrap();
        let parts = factory::Set::BASELINE.parts(&Suite::standard().roster)(load.frames, 1);
        let pool = Pool::new(load.frames, parts, backing.storage()).unwrap();
        let (mut handle, mut requests) = (pool.handle(1), load.requests(1));
        load.preloaded().for_each(|page| handle.read(page, |_| ()).unwrap());
        handle.take_counts();
        (0..500_000).for_each(|_| handle.read(requests.draw().0, |_| ()).unwrap());
        let misses = handle.take_counts().misses as f64 / 500_000.;
        assert!(expected.contains(&misses), "{misses} at {percent}%");
    }
}

#[test]
fn a_row_sums_its_threads_and_its_samples() {
    let served = |requests, misses, read_stalls| loops::Served {
        counts: Counts { requests, misses, read_stalls, victims: 3 * misses },
        timings: Timings::default(),
    };
    let sampler = PoolSampler::new(Arc::new(Bench::new(locking(), 1)), Workload("locking"));
    let first = sampler.add(Duration::from_millis(500), vec![served(10, 4, 1), served(30, 6, 1)]);
    sampler.add(Duration::from_millis(250), vec![served(20, 5, 0), served(20, 5, 3)]);
    assert_eq!((first.ops_per_sec(), first.thread_ops), (80.0, vec![10., 30.]));

    let mut row = Measurement::default();
    sampler.close(&mut row).unwrap();
    let figures = row.pool.unwrap();
    assert_eq!(
        (figures.hit_ratio, figures.read_stalls, figures.victims_per_miss),
        (0.75, 0.25, Some(3.))
    );
}

#[test]
fn a_stale_page_in_the_storage_fails_the_benchmark() {
    let blueprint = locking();
    let backing =
        blueprint.backing.get(Medium::Memory, blueprint.load.pages, Duration::ZERO).unwrap();
    let mut page = Page::blank(PAGE_BYTES);
    for id in (0..blueprint.load.pages).map(PageId) {
        page.stamp(id, 9);
        backing.storage().write(&[(id, page.clone())]).unwrap();
    }
    let sampler = PoolSampler::new(Arc::new(Bench::new(blueprint, 1)), Workload("locking"));
    let fault = sampler.sample(&Topology::unpinned(2).team(2), BRIEFLY).unwrap_err().reason();
    assert!(fault.contains("at version 9"), "{fault}");
}

#[test]
fn a_users_part_enters_by_itself_and_takes_its_own_blame() {
    struct Broken;
    impl Counter for Broken {
        type Handle<'a> = Self;
        fn new(_: FrameCount) -> Self {
            Self
        }
        fn handle(&self) -> Self {
            Self
        }
    }
    impl CounterHandle for Broken {
        fn advance(&mut self) -> FrameId {
            panic!("no hand")
        }
    }
    let suite = Suite::standard().with(Contender::counter::<Broken>("broken", "", Sweep::Exact));
    let fault = |it: &Benchmark| Some((it.id.contender.clone(), once(it).err()?.reason()));
    let faults: Vec<_> = small(&suite, "pool/counters", 8).iter().filter_map(fault).collect();
    assert_eq!(faults, [("broken".to_owned(), "panicked: no hand".to_owned())]);
}

#[test]
fn the_docs_name_every_usual_contender_and_workload() {
    let page = [
        include_str!("../../../docs/pool.md"),
        include_str!("../../../docs/hit-path.md"),
        include_str!("../../../docs/policies.md"),
    ]
    .concat();
    for Benchmark { id, .. } in small(&Suite::standard(), "pool", 8) {
        for name in [&id.contender, &id.workload.to_string()] {
            assert!(page.contains(&format!("`{name}`")), "docs/pool.md lacks `{name}`");
        }
    }
}

#[test]
fn a_pool_too_large_is_refused_with_the_flag_to_lower() {
    let benchmarks = small(&Suite::standard(), "pool", 8);
    let ids: Vec<&BenchmarkId> = benchmarks.iter().map(|it| &it.id).collect();
    assert_eq!(ids.iter().collect::<BTreeSet<_>>().len(), ids.len());
    let check =
        |ids, frames, available| check_size(ids, &settings("pool", frames, "99"), available);
    assert_eq!(check(&ids, MAX_FRAMES, None), Ok(()));
    assert!(check(&ids, MAX_FRAMES + 1, None).unwrap_err().contains("at most 16777216"));
    assert_eq!(check(&ids, 53_467, Some(3 << 30)), Ok(()));
    assert!(check(&ids, 53_467, Some(1 << 30)).unwrap_err().contains("lower --frames"));
    assert_eq!(check(&[], MAX_FRAMES + 1, Some(0)), Ok(()));
}

#[test]
fn the_guides_pool_of_8_gib_is_checked_within_8_gib() {
    let settings = Settings { workloads: None, ..settings("pool", 1 << 20, "95") };
    let ids = Suite::standard().select(&settings).unwrap();
    let ids: Vec<_> = ids.iter().collect();
    assert!(ids.iter().any(|it| it.workload.0 == "tables"));
    assert_eq!(check_size(&ids, &settings, Some(8 << 30)), Ok(()));
}

#[test]
fn the_habits_fit_in_1_gib_unless_they_are_asked_for_at_another_size() {
    let benchmarks = small(&Suite::standard(), "pool/habits", 8);
    let ids: Vec<_> = benchmarks.iter().map(|it| &it.id).collect();
    let check = |filter| check_size(&ids, &settings(filter, 1 << 20, "99"), Some(1 << 30));
    assert_eq!(check("pool"), Ok(()));
    assert!(check("pool/habits").unwrap_err().contains("for 1048576 frames"));
}

#[test]
fn each_habit_changes_exactly_one_thing_and_no_two_are_alike() {
    let things = |set: factory::Set<'static>| {
        let factory::Set { table, pages, list, policy, chores, background } = set;
        let crate::pool::Chores { pins, clones_arc, counts_requests } = chores;
        let (latch, is_boxed) = match pages {
            factory::Pages::Boxed(latch) => (latch, true),
            factory::Pages::Optimistic => ("hybrid", false),
            factory::Pages::Locked => ("std-rwlock", false),
        };
        let switches = [is_boxed, pins, clones_arc, counts_requests, background.is_some()];
        let named =
            [table, latch, list.unwrap_or_default(), &format!("{policy:?}")].map(String::from);
        Vec::from_iter(named.into_iter().chain(switches.map(|it| it.to_string())))
    };
    let mut seen = BTreeSet::new();
    for &(id, _, set) in habits::ONE_CHANGE {
        let changes = things(set).into_iter().zip(things(habits::TUNED)).filter(|(a, b)| a != b);
        assert_eq!(changes.count(), 1, "{id}");
        assert!(seen.insert(things(set)), "{id}");
    }
}

fn whole<P: WholePool>(frames: u64, pages: u32) -> (whole::Whole<P>, Arc<Stamps>) {
    let stamps = Arc::new(Stamps::new(pages, PAGE_BYTES));
    (whole::Whole::new(FrameCount::new(frames).unwrap(), Arc::clone(&stamps)).unwrap(), stamps)
}

#[test]
fn the_whole_pools_lose_nothing_when_threads_fight_over_few_frames() {
    fn stress<P: WholePool>() {
        let ((pool, stamps), ledger) = (whole::<P>(3, 8), Ledger::new(8));
        let work = |seed| {
            let (mut handle, mut random) = (pool.connect(seed), fastrand::Rng::with_seed(seed));
            for _ in 0..10_000 {
                let page = PageId(random.u32(..8));
                ledger.write(&mut handle, page).unwrap();
                ledger.read(&mut handle, PageId(random.u32(..8))).unwrap();
            }
        };
        std::thread::scope(|scope| (0..4).for_each(|seed| drop(scope.spawn(move || work(seed)))));
        pool.flush().unwrap();
        assert_eq!(ledger.audit(&*stamps), Ok(()));
    }
    stress::<crates_only::CratesOnly>();
    stress::<library::Library>();
    stress::<quick_cache::QuickCache>();
}

#[test]
fn the_clock_of_the_crates_spares_a_used_page_and_survives_a_failed_read() {
    let (pool, _) = whole::<crates_only::CratesOnly>(2, 8);
    let mut handle = pool.connect(0);
    (0..3).for_each(|_| assert!(handle.read(PageId(8), |_| ()).is_err()));
    handle.take_counts();
    let misses = [0, 1, 0, 2, 0, 1].map(|page| {
        handle.read(PageId(page), |_| ()).unwrap();
        handle.take_counts().misses
    });
    assert_eq!(misses, [1, 1, 0, 1, 0, 1]);
}

#[test]
fn a_read_on_a_pools_own_thread_counts_as_a_miss() {
    struct Delegating(PoolStorage);
    impl WholePool for Delegating {
        fn new(_: FrameCount, storage: PoolStorage) -> std::io::Result<Self> {
            Ok(Self(storage))
        }
        fn read<R>(&self, page: u64, look: impl Fn(&[u8]) -> R) -> std::io::Result<R> {
            let mut bytes = [0; PAGE_BYTES];
            std::thread::scope(|it| it.spawn(|| self.0.read(page, &mut bytes)).join().unwrap())?;
            Ok(look(&bytes))
        }
        fn write<R>(&self, _: u64, _: impl FnOnce(&mut [u8]) -> R) -> std::io::Result<R> {
            Err(std::io::ErrorKind::ReadOnlyFilesystem.into())
        }
        fn flush(&self) -> std::io::Result<()> {
            Ok(())
        }
    }
    let (pool, _) = whole::<Delegating>(2, 8);
    let mut handle = pool.connect(0);
    (0..3).for_each(|page| Ledger::read_only().read(&mut handle, PageId(page)).unwrap());
    assert_eq!(handle.take_counts(), Counts { requests: 3, misses: 3, ..Counts::default() });
}

#[test]
fn the_storage_refuses_a_missing_page_and_a_buffer_of_another_size() {
    let storage = PoolStorage::new(Arc::new(Stamps::new(8, PAGE_BYTES)));
    for (page, bytes, cause) in
        [(8, 4096, "no page 8"), (1 << 32, 4096, "no page"), (0, 8192, "not 8192")]
    {
        let buffer = &mut vec![0; bytes];
        for outcome in [storage.read(page, buffer), storage.write(page, buffer)] {
            assert!(outcome.unwrap_err().to_string().contains(cause), "{cause}");
        }
    }
}

#[test]
fn a_users_pool_is_listed_enters_the_habits_alone_and_cannot_take_a_known_id() {
    let with = |id| Suite::standard().with(Contender::pool::<crates_only::CratesOnly>(id, ""));
    assert_eq!(with("mine").check_ids(), Ok(()));
    assert!(with("mine").contenders().any(|it| (it.info.group, &*it.info.id) == (GROUP, "mine")));
    let ids = small(&with("mine"), "pool/.*/mine", 8).into_iter().map(|it| it.id.to_string());
    assert_eq!(Vec::from_iter(ids), ["pool/habits/mine/2"]);
    for id in ["tuned", "crates-only", "lru-list", "floor"] {
        assert!(with(id).check_ids().unwrap_err().contains("rename one"), "{id}");
    }
}

#[test]
fn the_docs_show_the_example_of_a_users_pool() {
    let example = include_str!("../../../examples/own_pool.rs").replace('\r', "");
    let shown = &example[example.find("impl WholePool").unwrap()..];
    assert!(include_str!("../../../docs/pool.md").replace('\r', "").contains(shown));
}

#[test]
fn the_tuned_pool_has_the_policy_that_its_group_offers() {
    let roster = Suite::standard().roster;
    let choice = roster.choice(crate::suite::eviction_policy::GROUP).unwrap();
    assert!(matches!(habits::TUNED.policy, factory::Policy::Listed(id) if id == choice.ours));
}
