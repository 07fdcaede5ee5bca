//! The rounds put to questions whose answers are known.

use std::time::Duration;

use super::plan::Plan;
use super::rounds;
use super::schedule::Schedule;
use super::session::Session;
use crate::measure::Fault;
use crate::results::{BenchmarkId, ContenderInfo};
use crate::suite::{Benchmark, Handicap, Stage};

/// How often a benchmark and a copy of it got the known answer: a tie without a handicap, and
/// otherwise a win.
pub(crate) struct Selfcheck {
    pub id: BenchmarkId,
    pub handicap: Handicap,
    pub right: u32,
}

impl Selfcheck {
    pub(crate) fn run(plan: &Plan, trials: u32) -> Result<Vec<Self>, Fault> {
        let (mut checks, mut pairs) = (Vec::new(), Vec::new());
        for benchmark in plan.benchmarks() {
            for kind in Handicap::ALL {
                if let Some(copy) =
                    plan.suite.copy(&benchmark.id, kind, &plan.settings, &plan.topology)
                {
                    checks.push(Self { id: benchmark.id.clone(), handicap: kind, right: 0 });
                    pairs.push(vec![benchmark.clone(), copy]);
                }
            }
        }
        let mut progress = Session::new(plan).progress;
        let unit = Duration::from_millis(600);
        progress.expect(unit * trials * checks.len() as u32);
        for trial in 1..=trials {
            for (pair, check) in pairs.iter().zip(&mut checks) {
                progress.step(&format!("{}, trial {trial}", check.id), unit);
                let best = best_of(plan, pair.clone(), trial)?;
                let is_right = match check.handicap {
                    Handicap::None => best.len() == 2,
                    _ => best == [&*check.id.contender],
                };
                check.right += u32::from(is_right);
            }
        }
        Ok(checks)
    }

    /// The right verdicts needed out of twenty. A lead of 7% is close to the 3% that count as a tie.
    pub(crate) fn needed(&self) -> u32 {
        if self.handicap == Handicap::SlowerBy7 { 18 } else { 19 }
    }
}

fn best_of(plan: &Plan, benchmarks: Vec<Benchmark>, trial: u32) -> Result<Vec<String>, Fault> {
    let mut session = Session::new(plan);
    session.random.seed(plan.settings.seed.wrapping_add(trial.into()));
    let info = |it: &Benchmark| ContenderInfo {
        group: it.id.group,
        id: it.id.contender.clone(),
        ..ContenderInfo::default()
    };
    session.run.contenders = benchmarks.iter().map(info).collect();
    let contest = benchmarks[0].id.contest();
    let stage = Stage {
        title: String::new(),
        benchmarks,
        least_time: Duration::ZERO,
        has_long_samples: false,
    };
    rounds::play(&mut session, &stage, Schedule::usual(plan.sampling, false));

    let run = session.conclude();
    if let Some(failure) = run.failures.first() {
        return Err(format!("{} {}", failure.id, failure.reason));
    }
    Ok(run.view().verdict(contest).map(|it| it.best.clone()).unwrap_or_default())
}
