//! The play-off put to two questions whose answers are known.

use std::ops::Range;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use super::benchmark::Benchmark;
use super::{Plan, Session, playoff};
use crate::measure::{Fault, Trial, Worker};
use crate::results::{BenchmarkId, ContenderInfo, Need, Origin};

const TWIN: &str = "its-twin";
/// A slowed twin stands still for 15% of every period. All its threads do so together: were they to
/// take turns, they would contend less, and might even gain.
const PERIOD: Duration = Duration::from_millis(2);
const PAUSE: Duration = Duration::from_micros(300);

/// How often one benchmark's play-offs gave the known answer.
pub(crate) struct Selfcheck {
    pub id: BenchmarkId,
    /// Against itself.
    pub ties: u32,
    /// Against itself slowed by 15%.
    pub wins: u32,
}

impl Selfcheck {
    pub(crate) fn run(plan: &Plan, trials: u32) -> Result<Vec<Self>, Fault> {
        let mut progress = Session::new(&plan.settings, &plan.topology).progress;
        let unit = Duration::from_secs(2);
        progress.expect(unit * trials * plan.benchmarks.len() as u32);
        let mut checks: Vec<_> =
            plan.ids().map(|id| Self { id: id.clone(), ties: 0, wins: 0 }).collect();
        for trial in 1..=trials {
            for (benchmark, check) in plan.benchmarks.iter().zip(&mut checks) {
                progress.step(&format!("{}, trial {trial}", benchmark.id), unit);
                let best = |handicap| best_against_twin(plan, benchmark, trial, handicap);
                check.ties += u32::from(best(|trial| trial)?.len() == 2);
                check.wins +=
                    u32::from(best(|trial| Box::new(Slowed(trial)))? == [&*benchmark.id.contender]);
            }
        }
        Ok(checks)
    }
}

fn best_against_twin(
    plan: &Plan,
    benchmark: &Benchmark,
    trial: u32,
    handicap: fn(Box<dyn Trial>) -> Box<dyn Trial>,
) -> Result<Vec<String>, Fault> {
    let mut twin = benchmark.clone();
    twin.id.contender = TWIN.to_owned();
    twin.handicap = handicap;
    let field = vec![benchmark.clone(), twin];

    let mut session = Session::new(&plan.settings, &plan.topology);
    session.random.seed(plan.settings.seed.wrapping_add(trial.into()));
    let entry =
        |it: &Benchmark| ContenderInfo::new(it.id.group, &it.id.contender, "", Origin::User);
    session.results.contenders = field.iter().map(entry).collect();
    playoff::play(&mut session, &[field]);

    let results = session.finish();
    if let Some(failure) = results.failures.first() {
        return Err(format!("{} {}", benchmark.id, failure.reason));
    }
    Ok(results
        .verdicts
        .into_iter()
        .filter(|it| it.need == Need::Any)
        .flat_map(|it| it.best)
        .collect())
}

struct Slowed(Box<dyn Trial>);

impl Trial for Slowed {
    fn worker(&self, thread: usize) -> Box<dyn Worker + '_> {
        Box::new(SlowedWorker { worker: self.0.worker(thread), paused_in: current_period() })
    }

    fn check(&self) -> Result<(), Fault> {
        self.0.check()
    }

    fn peers(&self, threads: usize) -> Range<usize> {
        self.0.peers(threads)
    }
}

struct SlowedWorker<'a> {
    worker: Box<dyn Worker + 'a>,
    paused_in: u128,
}

impl Worker for SlowedWorker<'_> {
    fn run(&mut self, steps: u64) -> u64 {
        let period = current_period();
        if std::mem::replace(&mut self.paused_in, period) == period {
            return self.worker.run(steps);
        }
        let start = Instant::now();
        while start.elapsed() < PAUSE {}
        0
    }

    fn check(&mut self) -> Result<(), Fault> {
        self.worker.check()
    }
}

fn current_period() -> u128 {
    static ORIGIN: LazyLock<Instant> = LazyLock::new(Instant::now);
    ORIGIN.elapsed().as_nanos() / PERIOD.as_nanos()
}
