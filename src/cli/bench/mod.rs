//! `cargo bench`: criterion's own flags, with our settings from the environment.

mod flags;
mod relaunch;

use std::io::{self, Write};

use clap::{CommandFactory, FromArgMatches};

use self::flags::Flags;
use super::run::{measure, open_criterion, plan, require_no_failure};
use super::{Error, reported, variables, warn};
use crate::measure::{Options, Settings};
use crate::run::{self, CriterionHome, CriterionPass, Mode};
use crate::suite::Suite;

pub(super) fn run(suite: &Suite) -> Result<(), Error> {
    let flags = Flags::parse()?;
    if flags.has("version") {
        return Ok(writeln!(io::stdout(), "framebench {}", env!("CARGO_PKG_VERSION"))?);
    }
    let (mode, sampling) = (flags.mode(), flags.sampling()?);
    flags.refuse_the_idle()?;
    let respelt = flags.respelt()?;
    if flags.has("quick") || !respelt.is_empty() || flags.is_bencher() && !relaunch::is_relaunched()
    {
        return relaunch::again(flags.has("quick"), &respelt);
    }

    variables::warn_of_misspelt();
    let command = variables::without_the_empty(Options::command());
    let matches = command.try_get_matches_from(["framebench"]).map_err(reported)?;
    let mut options = Options::from_arg_matches(&matches).map_err(reported)?;
    options.filter = flags.filter().or(options.filter);
    options.quick |= mode == Mode::Test;
    let mut plan = plan(suite, options)?;
    plan.sampling = sampling;
    // No benchmark is marked as ignored.
    if flags.has("ignored") {
        return Ok(());
    }
    let home = CriterionHome::of_cargo();
    let baselines = flags.baselines(&plan, &home)?;
    let pass = || {
        CriterionPass::new(home).with_arguments(
            mode,
            baselines,
            flags.has("quiet"),
            flags.is_bencher(),
        )
    };
    match mode {
        Mode::Measure => return measure(&plan, pass),
        Mode::List => {}
        // A test filter goes to every target, and need not match in this one.
        Mode::Test if plan.is_empty() => {}
        Mode::Test | Mode::Profile | Mode::Load => plan.check().map_err(Error::Usage)?,
    }
    if mode != Mode::List {
        let idle = [("around", plan.settings.around), ("dry-run", plan.settings.dry_run)];
        for (flag, _) in idle.into_iter().filter(|it| it.1) {
            let name = Settings::name_of(flag);
            warn(&format!(
                "{name} is ignored in a test run, and with --profile-time or --load-baseline."
            ));
        }
    }
    let mut pass = pass();
    if mode == Mode::Load {
        open_criterion(&plan, &mut pass)?;
    }
    require_no_failure(&run::run(&plan, &mut pass))
}
