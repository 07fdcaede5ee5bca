//! Which benchmarks the settings select.

use std::collections::BTreeSet;

use super::benchmark::Benchmark;
use crate::FrameCount;
use crate::measure::{Settings, Topology, available_memory};
use crate::results::{BenchmarkId, ContenderInfo, Group, Workload};
use crate::suite::{Contender, Suite, free_list, pool, random_eviction};

/// Above this many frames, a list's footprint is measured on a smaller pool.
const LARGEST_WEIGHED: u32 = 1 << 20;

pub(crate) struct Plan {
    pub settings: Settings,
    pub topology: Topology,
    /// By group, workload, contender and threads.
    pub(super) benchmarks: Vec<Benchmark>,
    pub(super) pool: Vec<BenchmarkId>,
    contenders: Vec<Contender>,
}

impl Plan {
    /// The plan may be empty: see [`check`](Self::check).
    pub(crate) fn new(suite: &Suite, settings: Settings, topology: Topology) -> Self {
        let filter = settings.filter.as_ref();
        let is_named = |name: &str| filter.is_some_and(|filter| filter.as_str().contains(name));
        let is_chosen = |id: &BenchmarkId| {
            suite.only.is_none_or(|only| only == id.group)
                && filter.is_none_or(|filter| filter.is_match(&id.to_string()))
        };

        let mut pool = Vec::new();
        if suite.only == Some(Group::Pool) || is_named("pool") {
            pool.extend(pool::benchmarks(&settings).into_iter().filter(is_chosen));
        }
        let mut chosen: Vec<_> =
            all_benchmarks(suite, &settings).filter(|(id, _)| is_chosen(id)).collect();
        let is_usual = |id: &BenchmarkId| {
            id.group.workloads().first() == Some(&id.workload) || is_named(&id.workload.to_string())
        };
        match &settings.workloads {
            Some(workloads) => chosen.retain(|(id, _)| workloads.contains(&id.workload)),
            // A filter that matches only in the other workloads must mean those.
            None if chosen.iter().any(|(id, _)| is_usual(id)) => {
                chosen.retain(|(id, _)| is_usual(id))
            }
            None => {}
        }

        let taking_part: BTreeSet<_> =
            chosen.iter().map(|(id, _)| (id.group, &id.contender)).collect();
        let contenders = (suite.entries())
            .filter(|it| taking_part.contains(&(it.info.group, &it.info.id)))
            .cloned()
            .collect();
        let benchmarks = (chosen.into_iter())
            .map(|(id, contender)| Benchmark::new(id, contender, &settings, &topology))
            .collect();
        Self { settings, topology, benchmarks, pool, contenders }
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = &BenchmarkId> {
        self.benchmarks.iter().map(|benchmark| &benchmark.id)
    }

    pub(crate) fn pool_ids(&self) -> &[BenchmarkId] {
        &self.pool
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.benchmarks.is_empty() && self.pool.is_empty()
    }

    /// Refuses a plan that is empty, or that this machine cannot hold.
    pub(crate) fn check(&self) -> Result<(), String> {
        if self.is_empty() {
            return Err(self.why_empty());
        }
        if !self.pool.is_empty() {
            pool::check(&self.settings)?;
        }
        self.check_memory()
    }

    fn why_empty(&self) -> String {
        let Settings { filter, threads, workloads, .. } = &self.settings;
        let threads: Vec<_> = threads.iter().map(usize::to_string).collect();
        let mut causes = Vec::from_iter(filter.iter().map(|filter| format!("FILTER `{filter}`")));
        causes.extend(workloads.iter().map(|_| Settings::name_of("workload")));
        causes.push(format!("{} {}", Settings::name_of("threads"), threads.join(",")));
        format!(
            "no benchmark matches {}. Ids look like free_list/evict/vyukov/1, `handoff` needs 2 \
             threads, and `framebench list` shows the contenders",
            causes.join(" and ")
        )
    }

    fn check_memory(&self) -> Result<(), String> {
        let frames = self.settings.frames.get();
        let Some(available) = available_memory().filter(|_| frames > LARGEST_WEIGHED) else {
            return Ok(());
        };
        let gib = |bytes: f64| bytes / f64::from(1 << 30);
        self.describe_contenders().iter().try_for_each(|info| {
            // Besides the list, a byte for each frame's mark.
            let needed = info.bytes_per_frame.map_or(0.0, |bytes| (bytes + 1.0) * f64::from(frames));
            if needed <= available as f64 {
                return Ok(());
            }
            Err(format!(
                "`{}` needs {:.1} GiB for {frames} frames and {:.1} GiB are free: lower {}, or leave \
                 it out with FILTER",
                info.id,
                gib(needed),
                gib(available as f64),
                Settings::name_of("frames"),
            ))
        })
    }

    /// The entries of those that take part, with what depends on the pool's size.
    pub(super) fn describe_contenders(&self) -> Vec<ContenderInfo> {
        let describe = |contender| describe(contender, self.settings.frames, &self.topology);
        self.contenders.iter().map(describe).collect()
    }
}

impl Suite {
    /// Every entry, with what depends on the pool's size.
    pub(crate) fn describe(&self, frames: FrameCount, topology: &Topology) -> Vec<ContenderInfo> {
        self.entries().map(|contender| describe(contender, frames, topology)).collect()
    }
}

fn describe(contender: &Contender, frames: FrameCount, topology: &Topology) -> ContenderInfo {
    let mut info = contender.info.clone();
    match info.group {
        Group::FreeList => {
            // Halved, so that a ring which rounds up to a power of two wastes the same share.
            let weighed =
                frames.get().div_ceil(frames.get().div_ceil(LARGEST_WEIGHED).next_power_of_two());
            let (contender, weighed) =
                (contender.clone(), FrameCount::new(weighed.into()).unwrap_or(frames));
            // A list that panics or stalls here will do so again when it is timed, and fail there.
            let weigh = move |_: &_| Ok(free_list::bytes_per_frame(&contender, weighed));
            info.bytes_per_frame = topology.team(1).supervise(weigh).ok().flatten();
        }
        Group::RandomEviction => info.worst_bias = random_eviction::worst_bias(contender, frames),
        Group::LoopEviction | Group::Pool => {}
    }
    info
}

fn all_benchmarks<'a>(
    suite: &'a Suite,
    settings: &Settings,
) -> impl Iterator<Item = (BenchmarkId, &'a Contender)> {
    let mut all = Vec::new();
    for group in Group::THESIS {
        for &workload in group.workloads() {
            let counts = if group == Group::RandomEviction { &[1] } else { &settings.threads[..] };
            let counts =
                counts.iter().filter(|&&threads| workload != Workload::Handoff || threads > 1);
            for contender in
                suite.in_group(group).filter(|it| it.info.workloads.contains(&workload))
            {
                let id = |threads| BenchmarkId {
                    group,
                    workload,
                    contender: contender.info.id.clone(),
                    threads,
                };
                all.extend(counts.clone().map(|&threads| (id(threads), contender)));
            }
        }
    }
    all.into_iter()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::measure::Options;

    fn ids(filter: &str, workload: Option<&str>) -> Vec<String> {
        let topology = Topology::unpinned(1);
        let options = Options {
            filter: Some(filter.into()),
            workload: workload.map(Into::into),
            ..Options::default()
        };
        let settings = Settings::new(options, &topology).unwrap();
        Plan::new(&Suite::standard(), settings, topology).ids().map(ToString::to_string).collect()
    }

    #[test]
    fn only_the_first_workload_runs_unless_another_is_asked_for() {
        assert_eq!(
            ids("/sharded/", None),
            ["free_list/evict/sharded/1", "free_list/evict/sharded/2"]
        );
        assert_eq!(
            ids("(evict|recycle)/sharded/1", None),
            ["free_list/evict/sharded/1", "free_list/recycle/sharded/1"]
        );
        assert_eq!(ids("rec.*/sharded/2", None), ["free_list/recycle/sharded/2"]);
        assert_eq!(ids("/sharded/", Some("all")).len(), 5);
    }

    #[test]
    fn handoff_starts_at_two_threads_and_generators_have_one() {
        assert_eq!(ids("/sharded/", Some("handoff")), ["free_list/handoff/sharded/2"]);
        assert_eq!(ids("/splitmix32/", None), ["random_eviction/draw/splitmix32/1"]);
    }
}
