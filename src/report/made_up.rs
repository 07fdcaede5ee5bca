//! Runs that never happened, for testing the layout and the reasoning. No figure here is real.

use super::verdict;
use crate::results::{
    BenchmarkId, ContenderInfo, FLOOR, FORMAT, Group, Latency, Machine, Measurement, Order, Origin,
    Playoff, Probe, Results, Round, RunSettings, Sweep, TeamPlacement,
};

/// A run without benchmarks on a machine with this many cores.
pub(super) fn empty(cores: usize) -> Results {
    Results {
        format: FORMAT,
        started: "2001-02-03T04:05:06Z".into(),
        machine: Machine {
            cpu: "Made-up processor".into(),
            allowed_cpus: cores,
            physical_cores: cores,
            usable_cores: cores,
            ..Machine::default()
        },
        settings: RunSettings { frames: 53_467, batch: 5_346, ..RunSettings::default() },
        ..Results::default()
    }
}

/// In the group's default workload.
pub(super) fn id(group: Group, contender: &str, threads: usize) -> BenchmarkId {
    BenchmarkId { group, workload: group.workloads()[0], contender: contender.into(), threads }
}

impl Results {
    /// Adds a row with an interval of 1% either way, and lists its contender if need be.
    pub(super) fn add(&mut self, id: BenchmarkId, rate: f64) -> &mut ContenderInfo {
        let known =
            self.contenders.iter().position(|it| (it.group, &it.id) == (id.group, &id.contender));
        let at = known.unwrap_or_else(|| {
            let origin = if id.is_floor() { Origin::Floor } else { Origin::Crate };
            self.contenders.push(ContenderInfo::new(id.group, &id.contender, "Made up", origin));
            self.contenders.len() - 1
        });
        let mut row = Measurement::new(id, rate, 0.99 * rate, 1.01 * rate);
        row.oversubscribed = self.is_oversubscribed(row.id.threads);
        self.measurements.push(row);
        &mut self.contenders[at]
    }

    /// Adds play-offs in which the fastest of each thread count repeat their rates, and verdicts.
    pub(super) fn decided(mut self) -> Self {
        for group in Group::THESIS {
            let workload = group.workloads()[0];
            let mut rows: Vec<_> = self.rows_of(group, workload).into_iter().cloned().collect();
            rows.sort_by_key(|row| row.id.threads);
            for rows in rows.chunk_by(|a, b| a.id.threads == b.id.threads) {
                let finalists = || rows.iter().take(8);
                let ops_per_sec = finalists().map(|row| row.ops_per_sec).collect();
                self.playoffs.push(Playoff {
                    group,
                    workload,
                    threads: rows[0].id.threads,
                    contenders: finalists().map(|row| row.id.contender.clone()).collect(),
                    rounds: vec![Round { ops_per_sec, core_to_core_ns: None }; 12],
                });
            }
        }
        self.verdicts = verdict::verdicts(&self);
        self
    }
}

/// 45 lists, 115 generators and 18 counters, on 64 cores and up to 128 threads.
pub(super) fn large() -> Results {
    let mut run = empty(64);
    let mut random = fastrand::Rng::with_seed(1);
    run.settings.threads = (0..8).map(|power| 1 << power).collect();
    for (group, count) in [(Group::FreeList, 45), (Group::LoopEviction, 18)] {
        for at in 0..count {
            let name = match at {
                0 => FLOOR.into(),
                _ if at % 4 == 0 => format!("cpp-made-up-{}", at - 1),
                _ if at % 10 == 1 => format!("made-up-with-a-long-name-{at}"),
                _ => format!("made-up-{at}"),
            };
            let alone = if at == 0 { 4e8 } else { 1e7 * 20f64.powf(random.f64()) };
            let scaling = if at == 0 { 1. } else { 1.6 * random.f64().powi(3) - 0.7 };
            for threads in run.settings.threads.clone() {
                let crowding = if threads > 64 { 0.2 + 0.8 * random.f64() } else { 1. };
                let rate = alone * (threads.min(64) as f64).powf(scaling) * crowding;
                let info = run.add(id(group, &name, threads), rate * (0.9 + 0.2 * random.f64()));
                info.usage = Some(format!("made_up::Primitive{at}::new(frames)"));
                info.order =
                    (group == Group::FreeList).then_some([Order::Fifo, Order::Relaxed][at % 2]);
                info.sweep =
                    (group != Group::FreeList).then_some([Sweep::Exact, Sweep::PerThread][at % 2]);
                if let Some(port) = name.strip_prefix("cpp-") {
                    (info.origin, info.twin_of) = (Origin::Cpp, Some(port.into()));
                }
                let row = run.measurements.last_mut().unwrap();
                row.fairness = (threads > 1).then(|| random.f64().sqrt());
                row.latency = (at % 6 == 1).then_some(Latency {
                    p50_ns: 40.,
                    p99_ns: 900.,
                    p999_ns: 52e3,
                    timer_ns: 21.,
                });
            }
        }
    }
    run.add(id(Group::RandomEviction, FLOOR, 1), 9e9);
    for at in 0..115 {
        let rate = 3e9 * 0.01f64.powf(random.f64());
        let info = run.add(id(Group::RandomEviction, &format!("made-up-{at}"), 1), rate);
        info.family = Some(format!("Family {}", (at * at) % 31));
        info.state_bytes = Some(8 << (at % 12));
        info.max_frames = (at == 7).then_some(1000);
    }
    let placement = |&threads: &usize| {
        let cpus = (0..threads).map(|thread| thread % 64).collect();
        TeamPlacement { threads, cpus, oversubscribed: threads > 64 }
    };
    run.machine.placements = run.settings.threads.iter().map(placement).collect();
    run.probes.extend((0..30).map(|at| Probe {
        at: f64::from(10 * at),
        core_to_core_ns: Some(40. + 5. * random.f64()),
        reference_ns: 1. + 0.05 * random.f64(),
        ..Probe::default()
    }));
    run.warnings.push("This run is made up, to test the layout. No figure in it is real.".into());
    run.decided()
}
