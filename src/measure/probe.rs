//! Watching the machine through a run, with fixed work whose time should never change.

use std::fs;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use crossbeam_utils::CachePadded;

use super::{Topology, consume};
use crate::FrameId;
use crate::results::Probe;

/// The kernel counts CPU time in hundredths of a second, so shorter gaps would show only rounding.
const INTERVAL: Duration = Duration::from_secs(2);

pub(crate) struct Prober {
    topology: Topology,
    began: Instant,
    last: Option<(Instant, Option<CpuTicks>)>,
}

impl Prober {
    pub(crate) fn new(topology: Topology) -> Self {
        Self { topology, began: Instant::now(), last: None }
    }

    /// Probes the machine, unless it was probed a moment ago.
    pub(crate) fn poll(&mut self) -> Option<Probe> {
        if self.last.is_some_and(|(when, _)| when.elapsed() < INTERVAL) {
            return None;
        }
        let ticks = CpuTicks::read(&self.topology);
        let before = self.last.replace((Instant::now(), ticks)).and_then(|(_, ticks)| ticks);
        let shares = before.zip(ticks).and_then(|(before, now)| now.shares_since(before));
        Some(Probe {
            at: self.began.elapsed().as_secs_f64(),
            core_to_core_ns: core_to_core_ns(&self.topology),
            reference_ns: reference_ns(&self.topology)?,
            steal: shares.map(|(steal, _)| steal),
            other_load: shares.map(|(_, others)| others),
        })
    }
}

/// The time for a cache line to go from one of the first two CPUs to the other.
pub(crate) fn core_to_core_ns(topology: &Topology) -> Option<f64> {
    const BATCHES: u64 = 21;
    const TRIPS: u64 = 50;
    /// Spins after which the partner must have lost its CPU, perhaps to this very thread.
    const SPINS: u32 = 100_000;
    if topology.usable_cores() < 2 {
        return None;
    }
    let batches = topology.team(2).supervise(|crew| {
        let ball = CachePadded::new(AtomicU64::new(0));
        crew.run(|side, gate| {
            gate.wait()?;
            let batch = |batch: u64| {
                let start = Instant::now();
                for trip in batch * TRIPS..(batch + 1) * TRIPS {
                    let turn = 2 * trip + side as u64;
                    // Relaxed: the ball carries nothing but itself.
                    while !(0..SPINS).any(|_| ball.load(Ordering::Relaxed) == turn) {
                        std::thread::yield_now();
                    }
                    ball.store(turn + 1, Ordering::Relaxed);
                }
                start.elapsed()
            };
            Ok(median_nanos((0..BATCHES).map(batch).collect()))
        })
    });
    Some(batches.ok()?[0] / (2 * TRIPS) as f64)
}

/// Independent chains keep the whole core busy, so the loop slows when a sibling thread shares the
/// core as well as when the clock drops.
fn reference_ns(topology: &Topology) -> Option<f64> {
    const TURNS: u32 = 50_000;
    let time = |_| {
        let mut chains = std::hint::black_box([1u32, 2, 3, 4, 5, 6]);
        let start = Instant::now();
        for turn in 0..TURNS {
            for chain in &mut chains {
                *chain = chain.wrapping_add(turn) ^ 0x5bd1;
                consume(FrameId::new(*chain));
            }
        }
        start.elapsed()
    };
    let job =
        move |crew: &super::Crew| crew.run(|_, _| Ok(median_nanos((0..21).map(time).collect())));
    Some(topology.team(1).supervise(job).ok()?[0] / f64::from(TURNS))
}

fn median_nanos(mut times: Vec<Duration>) -> f64 {
    times.sort();
    times[times.len() / 2].as_nanos() as f64
}

/// Linux's running totals for the CPUs that we use.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct CpuTicks {
    all: u64,
    busy: u64,
    stolen: u64,
    ours: u64,
}

impl CpuTicks {
    fn read(topology: &Topology) -> Option<Self> {
        let cpus = topology.team(topology.usable_cores()).placement().cpus;
        let (system, own) =
            (fs::read_to_string("/proc/stat"), fs::read_to_string("/proc/self/stat"));
        Self::parse(&system.ok()?, &own.ok()?, &cpus)
    }

    fn parse(system: &str, own: &str, cpus: &[usize]) -> Option<Self> {
        let number = |field: &str| field.parse::<u64>().ok();
        // The command's name may hold anything, so fields are counted from its closing bracket.
        let user_and_system = own.rsplit_once(')')?.1.split_whitespace().skip(11).take(2);
        let mut ticks =
            Self { ours: user_and_system.map(number).sum::<Option<u64>>()?, ..Self::default() };
        for cpu in cpus {
            let name = format!("cpu{cpu} ");
            let line = system.lines().find_map(|line| line.strip_prefix(&name))?;
            let fields: Vec<u64> = line.split_whitespace().map_while(number).collect();
            let &[user, nice, kernel, idle, io_wait, irq, soft_irq, stolen] =
                fields.first_chunk()?;
            ticks.busy += user + nice + kernel;
            ticks.stolen += stolen;
            ticks.all += user + nice + kernel + idle + io_wait + irq + soft_irq + stolen;
        }
        Some(ticks)
    }

    /// The shares of the time since `before` that the hypervisor and other processes took.
    fn shares_since(self, before: Self) -> Option<(f64, f64)> {
        let grown = |field: fn(Self) -> u64| field(self).saturating_sub(field(before)) as f64;
        let all = grown(|it| it.all);
        let others = (grown(|it| it.busy) - grown(|it| it.ours)).max(0.0);
        (all > 0.0).then(|| (grown(|it| it.stolen) / all, others / all))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn load_is_counted_on_our_cpus_and_without_our_own() {
        let system =
            "cpu  9 9 9 9 9 9 9 9 0 0\ncpu1 50 0 20 20 0 0 0 10 0 0\ncpu10 500 0 0 0 0 0 0 0 0 0\n";
        let own = "77 (a) b) R 1 2 3 4 5 6 7 8 9 10 30 15 0 0";
        let ticks = CpuTicks::parse(system, own, &[1]).unwrap();
        assert_eq!(ticks.shares_since(CpuTicks::default()), Some((0.1, 0.25)));
        assert_eq!(CpuTicks::parse(system, own, &[2]), None);
    }
}
