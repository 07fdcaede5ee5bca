//! A run from start to end: criterion's pass, the play-offs, the latencies and the pool.

mod benchmark;
mod criterion_files;
mod criterion_pass;
mod finalists;
mod folder;
mod plan;
mod playoff;
mod progress;
mod selfcheck;
mod session;

pub(crate) use criterion_files::CriterionHome;
pub(crate) use criterion_pass::{CriterionPass, Mode};
pub(crate) use folder::Folder;
pub(crate) use plan::Plan;
pub(crate) use selfcheck::Selfcheck;
pub(crate) use session::Session;

use self::benchmark::{Benchmark, Pace};
use super::pool;
use crate::results::{Group, Results};

/// Runs everything in the plan. A contender that fails is recorded, and the rest carry on.
pub(crate) fn run(plan: &Plan, pass: &mut CriterionPass) -> Results {
    let mut session = Session::new(&plan.settings, &plan.topology);
    let ranks = pass.mode() == Mode::Measure;
    if pass.mode() != Mode::List {
        session.results.contenders = plan.describe_contenders();
    }
    if ranks {
        session.progress.expect(pass.expected_time(&plan.benchmarks));
        session.progress.expect(playoff::expected_time(&plan.benchmarks, plan.settings.quick));
    }

    pass.run(&mut session, &plan.benchmarks);
    if ranks {
        let fields = finalists::choose(&mut session, &plan.benchmarks);
        playoff::play(&mut session, &fields);
        measure_latencies(&mut session, &fields.concat());
    }
    if !plan.pool.is_empty() && pass.mode() != Mode::List {
        pool::run(&mut session, &plan.pool);
    }
    session.finish()
}

fn measure_latencies(session: &mut Session, finalists: &[Benchmark]) {
    let threaded = finalists.iter().filter(|it| it.id.group != Group::RandomEviction);
    for benchmark in threaded {
        let length = benchmark.length(Pace::Latency, session);
        session.progress.step("latency", length);
        let latency = session.attempt(&benchmark.id, || benchmark.latency(length)).flatten();
        if let Some(row) = session.row_mut(&benchmark.id) {
            row.latency = latency;
        }
    }
}
