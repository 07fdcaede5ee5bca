//! Runs that never happened, for testing the layout and the reasoning. No figure here is real.

use std::sync::LazyLock;
use std::time::Duration;

use super::{Distance, Series, Taken, conclude, conclusion, playoffs};
use crate::measure::{Sample, Timer, server};
use crate::results::*;
pub(crate) use crate::suite::free_list::GROUP as FREE_LIST;
use crate::suite::free_list::ORDER;
pub(crate) use crate::suite::loop_eviction::GROUP as LOOP_EVICTION;
use crate::suite::loop_eviction::SWEEP;
pub(crate) use crate::suite::per_miss::PER_MISS;
pub(crate) use crate::suite::random_eviction::GROUP as RANDOM_EVICTION;
use crate::suite::random_eviction::MAX_FRAMES;
use crate::suite::{Order, Suite, Sweep};

static GROUPS: LazyLock<Vec<GroupInfo>> = LazyLock::new(|| Suite::standard().describe(&settings()));

fn settings() -> RunSettings {
    RunSettings {
        frames: 53_467,
        batch: 5_346,
        workers: 64,
        touch_kib: 64,
        miss_batch: 256,
        ..RunSettings::default()
    }
}

/// A run without benchmarks on a machine with this many cores.
pub(crate) fn empty(cores: usize) -> Run {
    Run {
        started: "2001-02-03T04:05:06Z".into(),
        machine: Machine {
            cpu: "Made-up processor".into(),
            allowed_cpus: cores,
            physical_cores: cores,
            usable_cores: cores,
            ..Machine::default()
        },
        settings: settings(),
        groups: GROUPS.clone(),
        ..Run::default()
    }
}

/// A benchmark in the group's default workload.
pub(crate) fn id(group: GroupId, contender: &str, threads: usize) -> BenchmarkId {
    let workload = GROUPS.iter().find(|it| it.id == group).unwrap().workloads[0].id;
    BenchmarkId { group, workload, contender: contender.into(), threads }
}

pub(crate) fn row(id: BenchmarkId, rate: f64, low: f64, high: f64) -> Measurement {
    Measurement { ops_per_sec: rate, low, high, ..Measurement::blank(id) }
}

impl Run {
    pub(crate) fn alone(&self) -> Runs {
        Runs(vec![self.clone()])
    }

    /// Lists the benchmark's contender if need be.
    pub(crate) fn enter(&mut self, id: &BenchmarkId) -> &mut ContenderInfo {
        if self.contender(id).is_none() {
            self.contenders.push(ContenderInfo {
                group: id.group,
                id: id.contender.clone(),
                description: "Made up".into(),
                origin: if id.is_floor() { Origin::Floor } else { Origin::Crate },
                workloads: vec![id.workload],
                ..ContenderInfo::default()
            });
        }
        self.contenders
            .iter_mut()
            .find(|it| (it.group, &it.id) == (id.group, &id.contender))
            .unwrap()
    }

    /// Adds a row with an interval of 1% either way.
    pub(crate) fn add(&mut self, id: BenchmarkId, rate: f64) -> &mut ContenderInfo {
        let mut row = row(id.clone(), rate, 0.99 * rate, 1.01 * rate);
        row.oversubscribed = self.is_oversubscribed(id.threads);
        self.shown.measurements.push(row);
        self.enter(&id)
    }

    /// Has every row repeat its rate for 12 rounds, and draws the verdicts.
    pub(crate) fn decided(mut self) -> Self {
        self.shown.measurements.iter_mut().for_each(|row| row.rounds = vec![row.ops_per_sec; 12]);
        self.playoffs = playoffs(&self, 0);
        conclusion::decide(&mut self);
        self
    }

    /// Goes the way of a real run: 8 rounds choose the finalists, and all the rest decide.
    pub(crate) fn analysed(mut self, mut series: Vec<Series>) -> Self {
        for it in &mut series {
            self.enter(&it.blank.id);
            it.blank.oversubscribed = self.is_oversubscribed(it.blank.id.threads);
        }
        let later: Vec<_> = series.iter_mut().map(|it| it.samples.split_off(8)).collect();
        conclude(&mut self, &series);
        self.playoffs = playoffs(&self, 8);
        series.iter_mut().zip(later).for_each(|(series, later)| series.samples.extend(later));
        conclude(&mut self, &series);
        self
    }
}

/// A benchmark's samples. `sample` gives each round's rate, and the core-to-core latency before and
/// after it.
pub(crate) fn series(
    id: BenchmarkId,
    rounds: u32,
    mut sample: impl FnMut(u32) -> (f64, [f64; 2]),
) -> Series {
    let threads = id.threads;
    let taken = |round| {
        let (rate, [before_ns, after_ns]) = sample(round);
        let slices = vec![vec![rate / threads as f64]; threads];
        let distance = Distance { arrangement: None, before_ns, after_ns };
        let what = Sample::of(Duration::from_secs(1), &slices, 0..threads);
        Taken { round, distance: Some(distance).filter(|_| threads > 1), what }
    };
    Series {
        samples: (0..rounds).map(taken).collect(),
        blank: Measurement::blank(id),
        is_unasked: false,
        cpus: threads,
        timer: Timer::default(),
        latencies: Vec::new(),
    }
}

/// 45 lists, 115 generators and 18 counters in their default workloads, on two sockets of 96 cores
/// with siblings.
pub(crate) fn large() -> Run {
    let topology = server(2, 96);
    let mut run = empty(384);
    let mut random = fastrand::Rng::with_seed(1);
    run.settings.threads = topology.default_threads();
    run.machine.physical_cores = topology.physical_cores();
    run.machine.pinned = true;
    let teams = |&threads: &usize| topology.teams(threads, None);
    run.machine.affinities =
        run.settings.threads.iter().flat_map(teams).map(|it| it.affinity().clone()).collect();

    let mut all = Vec::new();
    for (group, count) in [FREE_LIST, RANDOM_EVICTION, LOOP_EVICTION].into_iter().zip([45, 115, 18])
    {
        for at in 0..count {
            let name = enter_made_up(&mut run, group, at);
            let alone = if at == 0 { 4e8 } else { 1e7 * 20f64.powf(random.f64()) };
            let scaling = if at == 0 { 1. } else { 1.6 * random.f64().powi(3) - 0.7 };
            let counts = if group == RANDOM_EVICTION { &[1] } else { &run.settings.threads[..] };
            for (threads, teams) in counts.iter().map(|it| (*it, teams(it))) {
                for workload in [id(group, "", 1).workload, PER_MISS] {
                    let id = BenchmarkId { workload, ..id(group, &name, threads) };
                    let team = |round: u32| teams[round as usize % teams.len()].affinity();
                    let mut series = series(id, 28, |round| {
                        let ns =
                            30. * (team(round).caches as f64).sqrt() * team(round).nodes as f64;
                        let total = alone
                            * (threads.min(192) as f64).powf(scaling)
                            * (30. / ns).powf(0.4 * (1. - scaling));
                        let per_miss = 1e9
                            / (30.
                                + f64::from(at > 0)
                                    * 1e9
                                    * (threads as f64 / total / alone).sqrt());
                        let rate = if workload == PER_MISS { per_miss } else { total };
                        (rate * (0.98 + 0.04 * random.f64()), [ns; 2])
                    });
                    for taken in &mut series.samples {
                        taken
                            .distance
                            .iter_mut()
                            .for_each(|it| it.arrangement = team(taken.round).arrangement);
                    }
                    all.push(series);
                }
            }
        }
    }
    run.probes.extend((0..30).map(|at| Probe {
        at: f64::from(10 * at),
        core_to_core_ns: Some(140. + 5. * random.f64()),
        reference_ns: 1. + 0.05 * random.f64(),
        ..Probe::default()
    }));
    run.warnings.push("This run is made up, to test the layout. No figure in it is real.".into());
    run.analysed(all)
}

/// Gives its id.
fn enter_made_up(run: &mut Run, group: GroupId, at: usize) -> String {
    let name = match at {
        0 => FLOOR.into(),
        2 => run.group(group).choice().unwrap().baseline.clone(),
        _ if at.is_multiple_of(4) && group != RANDOM_EVICTION => {
            format!("cpp-made-up-{}", at - 1)
        }
        _ if at % 10 == 1 => format!("made-up-with-a-long-name-{at}"),
        _ => format!("made-up-{at}"),
    };
    let info = run.enter(&id(group, &name, 1));
    info.usage = Some(format!("made_up::Primitive{at}::new(frames)"));
    match group {
        FREE_LIST => info.set(ORDER, [Order::Fifo, Order::Relaxed][at % 2]),
        LOOP_EVICTION => info.set(SWEEP, [Sweep::Exact, Sweep::PerThread][at % 2]),
        _ => {
            info.set(FAMILY, format!("Family {}", (at * at) % 31));
            info.set(STATE_BYTES, 8 << (at % 12));
            info.set(MAX_FRAMES, (at == 7).then_some(1000));
        }
    }
    if let Some(port) = name.strip_prefix("cpp-") {
        (info.origin, info.twin_of) = (Origin::Cpp, Some(port.into()));
    }
    name
}
