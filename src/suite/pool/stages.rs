//! The pool's benchmarks, and which of them are alive at one time.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::Duration;

use super::backing::{Medium, SharedBacking};
use super::instance::Blueprint;
use super::list::PoolWorkload;
use super::load::Load;
use super::names::HABITS;
use super::sampler::{Bench, PoolSampler};
use crate::FrameCount;
use crate::measure::{Settings, Topology};
use crate::results::{BenchmarkId, PoolFigures, Workload};
use crate::suite::fit::RUN_BYTES;
use crate::suite::{Benchmark, Roster, Stage};

/// A pool of 128 GiB with pages of 8 KiB. A larger one would take hours to warm up.
pub(super) const MAX_FRAMES: u32 = 1 << 24;
/// The least time for the experiments that vary one part, over all thread counts. Their differences
/// are a few percent, which takes many rounds.
const LEAST_TIME: Duration = Duration::from_secs(120);
/// What one benchmark of such an experiment gets at most.
const TIME_A_BENCHMARK: Duration = Duration::from_secs(3);

/// The pools of one experiment at one thread count stay warm side by side. The overview comes last.
fn by_stage<'a>(ids: impl IntoIterator<Item = &'a BenchmarkId>) -> Vec<Planned<'a>> {
    let mut stages = BTreeMap::new();
    for id in ids {
        let (PoolWorkload { medium, title, .. }, threads) =
            (*PoolWorkload::of(id.workload), id.threads);
        let stage = stages.entry((id.workload == HABITS, medium, threads, title));
        stage.or_insert(Planned { medium, threads, ids: Vec::new() }).ids.push(id);
    }
    stages.into_values().collect()
}

struct Planned<'a> {
    medium: Medium,
    threads: usize,
    ids: Vec<&'a BenchmarkId>,
}

impl Planned<'_> {
    fn pools(&self) -> usize {
        self.ids.iter().map(|id| pool_of(id)).collect::<BTreeSet<_>>().len()
    }
}

/// The benchmarks that differ only in their miss cost share a pool.
fn pool_of(id: &BenchmarkId) -> (Option<Workload>, &str) {
    (PoolWorkload::of(id.workload).miss_cost_us.is_none().then_some(id.workload), &id.contender)
}

/// Each pool of a stage keeps its team, its supervisor and its evictor, and each worker may need a
/// thread for a while.
pub(super) fn most_threads(ids: &[&BenchmarkId], settings: &Settings) -> usize {
    let kept = |it: Planned| (it.threads + 2) * it.pools();
    by_stage(ids.iter().copied()).into_iter().map(kept).max().unwrap_or(0).max(settings.workers)
}

pub(super) fn stages(
    roster: &Roster,
    ids: &[BenchmarkId],
    settings: &Settings,
    topology: &Topology,
) -> Vec<Stage> {
    let light =
        ids.iter().filter(|id| PoolWorkload::of(id.workload).medium == Medium::Stamps).count();
    let time_a_benchmark = TIME_A_BENCHMARK.min(LEAST_TIME / light.max(1) as u32);
    let stage = |Planned { medium, threads, ids }| {
        let title = format!("{}/{} at {threads} threads", ids[0].group, ids[0].workload);
        // The threads stay for as long as their pool, so a pool runs in one arrangement only.
        let teams = topology.teams(threads, settings.arrangement)[..1].to_vec();
        let (load, backing) = (Load::new(medium, settings), Arc::new(SharedBacking::default()));
        let is_light = medium == Medium::Stamps;
        let mut benches = BTreeMap::new();
        let mut benchmarks = Vec::new();
        for id in ids {
            let entered = PoolWorkload::of(id.workload).entered(roster);
            let Some(it) = entered.into_iter().find(|it| it.id == id.contender) else { continue };
            let workers = if is_light { settings.workers_of(threads) } else { threads };
            let blueprint = Blueprint {
                serve: it.design.serve(roster),
                figures: PoolFigures {
                    experiment: it.experiment.into(),
                    baseline: it.baseline,
                    whole: it.whole,
                    frames: load.frames.get(),
                    requests: load.to_string(),
                    ..PoolFigures::default()
                },
                medium,
                load,
                workers,
                backing: Arc::clone(&backing),
            };
            let bench = benches
                .entry(pool_of(id))
                .or_insert_with(|| Arc::new(Bench::new(blueprint, settings.seed)));
            let sampler = Arc::new(PoolSampler::new(Arc::clone(bench), id.workload));
            let (id, teams) = (id.clone(), teams.clone());
            benchmarks.push(Benchmark { id, teams, is_unasked: false, sampler });
        }
        Stage {
            title,
            least_time: time_a_benchmark * if is_light { benchmarks.len() as u32 } else { 0 },
            has_long_samples: !is_light && medium != Medium::Hits,
            benchmarks,
        }
    };
    by_stage(ids).into_iter().map(stage).collect()
}

/// Refuses a pool that is too large.
pub(super) fn check_size(
    ids: &[&BenchmarkId],
    settings: &Settings,
    available: Option<u64>,
) -> Result<(), String> {
    let bytes = |it: Planned| Load::bytes(it.medium, settings, it.pools() as u64);
    let Some(needed) = by_stage(ids.iter().copied()).into_iter().map(bytes).max() else {
        return Ok(());
    };
    // An eighth more for the allocator's own overhead.
    let needed = needed + needed / 8 + RUN_BYTES;
    let largest =
        ids.iter().map(|id| Load::new(PoolWorkload::of(id.workload).medium, settings).frames);
    let frames = largest.max().map_or(0, FrameCount::get);
    let flag = Settings::name_of("frames");
    if frames > MAX_FRAMES {
        return Err(format!(
            "a larger pool would take hours to warm up, so with `pool` {flag} takes at most {MAX_FRAMES}, not {frames}"
        ));
    }
    match available.filter(|&available| needed > available) {
        None => Ok(()),
        Some(available) => {
            let (needed, available) = (needed >> 20, available >> 20);
            Err(format!(
                "the pool needs {needed} MiB for {frames} frames and {available} MiB are free, \
                 within any `ulimit`: lower {flag}, or allow more memory"
            ))
        }
    }
}
