//! A run from start to end: samples, criterion's pass, play-offs, latencies and the pool.

mod benchmark;
mod criterion_files;
mod criterion_pass;
mod finalists;
mod folder;
mod latency;
mod plan;
mod playoff;
mod progress;
mod sampling;
mod selfcheck;
mod session;

pub(crate) use criterion_files::CriterionHome;
pub(crate) use criterion_pass::{CriterionPass, Mode};
pub(crate) use folder::Folder;
pub(crate) use plan::Plan;
pub(crate) use selfcheck::Selfcheck;
pub(crate) use session::Session;

use super::pool;
use crate::results::Results;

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
        let fields = finalists::choose(&session.results, &plan.benchmarks);
        playoff::play(&mut session, &fields);
        fields.iter().for_each(|field| latency::measure(&mut session, field));
    }
    if !plan.pool.is_empty() && pass.mode() != Mode::List {
        pool::run(&mut session, &plan.pool);
    }
    session.finish()
}
