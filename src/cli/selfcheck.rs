//! `framebench selfcheck`.

use std::io::{self, Write};

use anyhow::anyhow;

use super::Error;
use crate::measure::Options;
use crate::suite::Suite;
use crate::suite::run::Selfcheck;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The benchmarks to set against their twins
    #[arg(default_value = "/(evict/crossbeam-array|evict/sharded|sweep/modulo)/")]
    filter: String,
    /// Thread counts
    #[arg(long, value_name = "1,2,8", default_value = "1,2")]
    threads: String,
    /// Play-offs of each kind; 19 in 20 must give the known answer
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = clap::value_parser!(u32).range(1..=1000))]
    trials: u32,
}

pub(super) fn run(suite: &Suite, arguments: Arguments) -> Result<(), Error> {
    let Arguments { filter, threads, trials } = arguments;
    let options = Options { filter: Some(filter), threads: Some(threads), ..Options::default() };
    let plan = super::run::plan(suite, options)?;
    plan.check().map_err(Error::Usage)?;
    if plan.ids().next().is_none() {
        return Err(Error::Usage(
            "FILTER must match in one of the three groups: the pool has no play-off".into(),
        ));
    }
    let checks = Selfcheck::run(&plan, trials).map_err(anyhow::Error::msg)?;
    for Selfcheck { id, ties, wins } in &checks {
        writeln!(
            io::stdout(),
            "{id}: tied with itself in {ties} of {trials}, beat itself slowed by 15% in {wins} of {trials}"
        )?;
    }
    if checks.iter().any(|check| 20 * check.ties.min(check.wins) < 19 * trials) {
        return Err(anyhow!(
            "this machine is too noisy for such close verdicts: quieten it and try again"
        )
        .into());
    }
    Ok(())
}
