//! `framebench run`, and the part of it that `cargo bench` shares.

use std::collections::BTreeSet;
use std::io::{self, Write};

use anyhow::{Context, anyhow};

use super::{Error, strays, warn};
use crate::measure::{Options, Settings, Topology};
use crate::report;
use crate::results::Run;
use crate::run::{self, CriterionHome, CriterionPass, Folder, Plan};
use crate::suite::Suite;

pub(super) fn run(suite: &Suite, options: Options) -> Result<(), Error> {
    let plan = plan(suite, options)?;
    let home = CriterionHome::within(&plan.settings.out);
    measure(&plan, || CriterionPass::new(home))
}

pub(super) fn plan(suite: &Suite, options: Options) -> Result<Plan<'_>, Error> {
    let topology = Topology::detect();
    let reading = options.reading.clone();
    let mut settings = Settings::new(options, &topology).map_err(Error::Usage)?;
    if let Some(path) = &settings.trace {
        settings.trace_requests = Some(super::replay::requests_for_a_run(path, &reading)?);
    }
    settings.doubts.iter().for_each(|doubt| warn(doubt));
    if let Some(filter) = settings.filter.as_ref().filter(|it| strays::is_numeric(it.as_str())) {
        warn(&format!(
            "`{filter}` is taken for FILTER, and selects every id with that text in it; a count \
             goes with its flag, such as {}",
            Settings::name_of("threads")
        ));
    }
    let plan = Plan::new(suite, settings, topology).map_err(Error::Usage)?;
    plan.warnings().iter().for_each(|warning| warn(warning));
    Ok(plan)
}

/// Runs the plan, writes its report, and prints the recommendations and the pages' paths last.
pub(super) fn measure(plan: &Plan, pass: impl FnOnce() -> CriterionPass) -> Result<(), Error> {
    plan.check().map_err(Error::Usage)?;
    if plan.settings.dry_run {
        return Ok(write!(io::stdout(), "{}", plan.outline())?);
    }
    let (folder, mut earlier) = Folder::claim(&plan.settings.out).map_err(Error::Usage)?;
    let mut pass = pass();
    let doubts = open_criterion(plan, &mut pass)?;
    plan.ids().into_iter().for_each(|id| pass.home.remove_empty_baselines(id));
    hush_closed_pipes();
    earlier.0.iter_mut().for_each(|run| plan.suite.complete(run));
    let mut runs = earlier.after(run::run(plan, &mut pass));
    // Again, since criterion's output has pushed them off the screen.
    doubts.iter().for_each(|doubt| warn(doubt));
    let published = folder.publish(&mut runs, &pass.home);
    // Even if the disk is full, the leaders are not lost.
    let printed = write!(io::stdout(), "\n{}", report::summary(&runs));
    published
        .with_context(|| format!("cannot write the report to `{}`", plan.settings.out.display()))?;
    let printed =
        printed.and_then(|()| write!(io::stdout(), "{}", report::paths(&plan.settings.out)));
    require_no_failure(&runs.0[0])?;
    Ok(printed?)
}

/// Makes criterion's folder ready, and warns of a baseline that was saved under other settings.
pub(super) fn open_criterion(
    plan: &Plan,
    pass: &mut CriterionPass,
) -> Result<BTreeSet<String>, Error> {
    pass.home.open().map_err(|error| {
        let path = pass.home.path().display();
        Error::Usage(format!("criterion cannot write to `{path}` (CRITERION_HOME): {error}"))
    })?;
    let doubts = pass.baselines.all_doubts(plan, &pass.home);
    doubts.iter().for_each(|doubt| warn(doubt));
    Ok(doubts)
}

/// Criterion panics when its reader has gone, as `head` does. The run survives that and still writes
/// its report, so there is nothing to tell.
fn hush_closed_pipes() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic.payload_as_str().is_some_and(|text| text.starts_with("failed printing to")) {
            usual(panic);
        }
    }));
}

pub(super) fn require_no_failure(run: &Run) -> Result<(), Error> {
    let around = run.around.iter().flat_map(|it| &it.points).flat_map(|it| &it.failures);
    let mut names: Vec<_> = run.failures.iter().chain(around).map(|it| &*it.id.contender).collect();
    names.sort_unstable();
    names.dedup();
    if names.is_empty() {
        Ok(())
    } else {
        Err(anyhow!("these contenders failed: {}", names.join(", ")).into())
    }
}
