//! The experiments in miniature. Nothing here depends on how fast they run.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use super::apparatus::{Bench, PoolApparatus};
use super::backing::{Medium, SharedBacking};
use super::load::Load;
use super::rig::Blueprint;
use super::stages::{MAX_FRAMES, check_size};
use super::*;
use crate::counter::{Counter, CounterHandle};
use crate::measure::{Halt, Options, Settings, Timings, Topology, Window};
use crate::pool::{Access, Counts, PAGE_BYTES, Page, PageId, Pool};
use crate::results::{BenchmarkId, Measurement, Workload};
use crate::suite::{Apparatus, Benchmark, Contender, Suite, Sweep};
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

/// Those that match `filter`, at two threads.
fn small(suite: &Suite, filter: &str, frames: u32) -> Vec<Benchmark> {
    let settings = settings(filter, frames, "50");
    let ids = suite.select(&settings).unwrap();
    let stages = suite.stages_of_experiments(&ids, &settings, &Topology::unpinned(2));
    stages.into_iter().flat_map(|stage| stage.benchmarks).collect()
}

fn once(benchmark: &Benchmark) -> Result<Measurement, Halt> {
    let mut row = Measurement::default();
    benchmark.sample(&benchmark.teams[0], BRIEFLY)?;
    benchmark.apparatus.close(&mut row).map(|_| row)
}

fn locking() -> Blueprint {
    let load = Load::new(Medium::Memory, &settings("pool", 8, "50"));
    let design = assembly::Design::Pool(assembly::Set::BASELINE.assembly(&Suite::standard()));
    let (experiment, baseline, backing) = Default::default();
    Blueprint { design, experiment, baseline, medium: Medium::Memory, load, workers: 2, backing }
}

#[test]
fn every_experiment_passes_its_checks_even_with_more_threads_than_frames() {
    for frames in [1, 40] {
        let benchmarks = small(&Suite::standard(), "pool", frames);
        let workloads: BTreeSet<_> = benchmarks.iter().map(|it| it.id.workload).collect();
        assert_eq!(workloads, WORKLOADS.iter().map(|it| it.workload).collect());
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
        let parts = assembly::Set::BASELINE.assembly(&Suite::standard()).parts(load.frames, 1);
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
    let served = |requests, misses, read_stalls| client::Served {
        counts: Counts { requests, misses, read_stalls, victims: 3 * misses },
        timings: Timings::default(),
    };
    let apparatus = PoolApparatus::new(Arc::new(Bench::new(locking(), 1)), Workload("locking"));
    let first = apparatus.add(Duration::from_millis(500), vec![served(10, 4, 1), served(30, 6, 1)]);
    apparatus.add(Duration::from_millis(250), vec![served(20, 5, 0), served(20, 5, 3)]);
    assert_eq!((first.ops_per_sec(), first.thread_ops), (80.0, vec![10., 30.]));

    let mut row = Measurement::default();
    apparatus.close(&mut row).unwrap();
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
    let apparatus = PoolApparatus::new(Arc::new(Bench::new(blueprint, 1)), Workload("locking"));
    let fault = apparatus.sample(&Topology::unpinned(2).team(2), BRIEFLY).unwrap_err().reason();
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
fn the_tuned_pool_has_the_policy_that_its_group_offers() {
    let choice = Suite::standard().choice(crate::suite::eviction_policy::GROUP).unwrap();
    assert!(matches!(habits::TUNED.policy, assembly::Policy::Listed(id) if id == choice.ours));
}
