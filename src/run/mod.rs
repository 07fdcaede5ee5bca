//! The one engine: from the plan through the rounds and criterion's pass to the folder. The engine
//! knows no group by name.

mod around;
mod criterion_baselines;
mod criterion_clock;
mod criterion_files;
mod criterion_input;
mod criterion_pass;
mod folder;
mod outline;
mod plan;
mod progress;
mod rounds;
mod schedule;
mod selfcheck;
mod session;

pub(crate) use criterion_baselines::Baselines;
pub(crate) use criterion_clock::in_nanoseconds;
pub(crate) use criterion_files::CriterionHome;
pub(crate) use criterion_pass::{CriterionPass, Mode};
pub(crate) use folder::Folder;
pub(crate) use plan::Plan;
pub(crate) use schedule::Sampling;
pub(crate) use selfcheck::Selfcheck;

use self::session::Session;
use crate::results::Run;

/// Runs everything in the plan. A contender that fails is recorded, and the rest carry on.
pub(crate) fn run(plan: &Plan, pass: &mut CriterionPass) -> Run {
    let mut session = Session::new(plan);
    if pass.mode() != Mode::Measure {
        pass.run(&mut session, plan);
        return session.finish(plan.teams());
    }
    session.progress.is_silent = pass.is_quiet();
    session.progress.say(&plan.headline());
    session.progress.expect(plan.least_work().time + CriterionPass::usual_time(plan));
    session.run.warnings = plan.warnings();
    session.run.warnings.extend(plan.too_few_frames());

    rounds::play_all(&mut session, plan, &plan.primitives);
    let plan = &plan.with_recommended(&session.run);
    rounds::play_all(&mut session, plan, &plan.experiments);
    pass.run(&mut session, plan);
    if plan.settings.around {
        around::play(&mut session, plan);
    }
    session.finish(plan.teams())
}
