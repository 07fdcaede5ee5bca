//! The experiments in miniature. Nothing here depends on how fast they run.

use std::collections::BTreeSet;
use std::time::Duration;

use super::backing::Medium;
use super::experiments::Entry;
use super::*;
use crate::counter::{Counter, CounterHandle};
use crate::measure::Topology;
use crate::pool::{Eviction, Page, PageId, Parts};
use crate::results::Workload;
use crate::{FrameCount, FrameId};

fn small_heat(experiment: &'static Experiment, frames: u64, threads: usize) -> Heat {
    Heat {
        experiment,
        threads,
        team: Topology::unpinned(threads).team(threads),
        load: Load::new(experiment.medium, FrameCount::new(frames).unwrap()),
        pace: Pace { builds: 1, rounds_per_build: 3, unit: Duration::from_millis(2) },
        cells: cells(experiment).collect(),
    }
}

#[test]
fn every_experiment_passes_its_checks_even_with_more_threads_than_frames() {
    for experiment in EXPERIMENTS.iter().filter(|it| cfg!(unix) || it.medium != Medium::File) {
        for frames in [1, 40] {
            let heat = small_heat(experiment, frames, 2);
            assert_eq!(heat.play(None, 1).unwrap().tallies.len(), heat.cells.len());
        }
    }
}

#[test]
fn a_row_sums_its_threads_and_keeps_each_round() {
    let shift = |requests, misses, read_stalls| client::Shift {
        counts: crate::pool::Counts { requests, misses, read_stalls },
        times: (1..=250).collect(),
    };
    let (mut tally, mut later) = (Tally::default(), Tally::default());
    tally.add_round(Duration::from_millis(500), vec![shift(10, 4, 1), shift(30, 6, 1)]);
    later.add_round(Duration::from_millis(250), vec![shift(20, 5, 0), shift(20, 5, 3)]);
    tally.absorb(later);

    let heat = small_heat(&EXPERIMENTS[3], 8, 2);
    let row = tally.into_row(&heat, heat.cells[1]).unwrap();
    assert_eq!(row.id.to_string(), "pool/writes-model/lru-c/2");
    assert_eq!((row.ops_per_sec, row.thread_ops), (120.0, vec![30, 50]));
    assert_eq!(row.latency.unwrap().p99_ns, 248.0);
    let figures = row.pool.unwrap();
    assert_eq!(
        (figures.rounds, figures.hit_ratio, figures.read_stalls),
        (vec![80., 160.], 0.75, 0.25)
    );
}

#[test]
fn a_stale_page_in_the_storage_fails_the_benchmark() {
    let heat = small_heat(&EXPERIMENTS[2], 8, 2);
    let backing = Backing::new(Medium::Memory, heat.load.pages).unwrap();
    let mut page = Page::BLANK;
    for id in (0..heat.load.pages).map(PageId) {
        page.stamp(id, 9);
        backing.storage().write(&[(id, page.clone())]).unwrap();
    }
    let fault = heat.play(Some(backing), 1).err().unwrap().fault;
    assert!(fault.contains("at version 9"), "{fault}");
}

#[test]
fn a_part_that_panics_is_blamed_on_its_own_contender() {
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
    let sound = &EXPERIMENTS[2].entries[0];
    let parts = Parts { eviction: Eviction::looping::<Broken>(), ..sound.parts };
    let entries = vec![Entry { ..*sound }, Entry { id: "broken", parts, ..*sound }].leak();
    let experiment = Box::leak(Box::new(Experiment { entries, ..EXPERIMENTS[2] }));
    let Culprit { contender, fault } = small_heat(experiment, 8, 2).play(None, 1).err().unwrap();
    assert_eq!((contender, fault.as_str()), ("broken", "panicked: no hand"));
}

#[test]
fn the_experiments_cover_the_groups_workloads_with_distinct_ids() {
    let ids: Vec<_> = EXPERIMENTS.iter().flat_map(cells).map(|cell| cell.id(1)).collect();
    assert_eq!(ids.iter().collect::<BTreeSet<_>>().len(), ids.len());
    let workloads: BTreeSet<_> = ids.iter().map(|id| id.workload).collect();
    assert!(workloads.iter().eq(Group::Pool.workloads()));
    assert!(contenders().iter().all(|info| !info.id.contains("pool")));
    let lru_c = contenders().into_iter().find(|info| info.id == "lru-c").unwrap();
    assert_eq!(lru_c.workloads, [Workload::WritesModel, Workload::WritesFile]);
}

#[test]
fn the_docs_name_every_contender_and_workload() {
    let page = include_str!("../../../docs/pool.md");
    for Cell { workload, entry } in EXPERIMENTS.iter().flat_map(cells) {
        for name in [entry.id, &workload.to_string()] {
            assert!(page.contains(&format!("`{name}`")), "docs/pool.md lacks `{name}`");
        }
    }
}

#[test]
fn a_pool_too_large_is_refused_with_the_flag_to_lower() {
    assert_eq!(check_size(MAX_FRAMES, None), Ok(()));
    assert!(check_size(MAX_FRAMES + 1, None).unwrap_err().contains("at most 262144"));
    assert_eq!(check_size(53_467, Some(2 << 30)), Ok(()));
    assert!(check_size(53_467, Some(1 << 30)).unwrap_err().contains("lower --frames"));
}
