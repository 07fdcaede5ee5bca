//! `framebench selfcheck`.

use std::io::{self, Write};

use anyhow::anyhow;

use super::{Error, warn};
use crate::count;
use crate::measure::Options;
use crate::run::Selfcheck;
use crate::suite::{Handicap, Suite};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The benchmarks to compare with identical and with slowed copies of themselves
    #[arg(
        default_value = "/(evict/(crossbeam-array|sharded)|sweep/modulo|per-miss/(std-mutex-deque|splitmix32|local-spread))/"
    )]
    filter: String,
    /// The thread counts [default: 1,2]
    #[arg(long, value_name = "1,2,8")]
    threads: Option<String>,
    /// The trials per copy; 19 in 20 must give the right verdict, or 18 for a difference of 7%
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = count::within(1..=1000))]
    trials: u64,
}

pub(super) fn run(suite: &Suite, arguments: Arguments) -> Result<(), Error> {
    let Arguments { filter, threads, trials } = arguments;
    let trials = trials as u32;
    let options = Options {
        filter: Some(filter),
        threads,
        default_threads: Some(vec![1, 2]),
        ..Options::default()
    };
    let plan = super::run::plan(suite, options)?;
    plan.check().map_err(Error::Usage)?;
    let (primitives, others): (Vec<_>, Vec<_>) =
        plan.ids().into_iter().partition(|id| suite.roster.find(id.group, &id.contender).is_some());
    if primitives.is_empty() {
        return Err(Error::Usage(
            "FILTER must match a primitive, because `selfcheck` cannot test a whole pool".into(),
        ));
    }
    if let Some(id) = others.first() {
        warn(&format!(
            "`selfcheck` tests only primitives, and leaves out the group `{}`.",
            id.group
        ));
    }
    let checks = Selfcheck::run(&plan, trials).map_err(anyhow::Error::msg)?;
    for of_one in checks.chunk_by(|a, b| a.id == b.id) {
        let finding = |check: &Selfcheck| {
            let what = match check.handicap {
                Handicap::None => "tied with itself",
                Handicap::SlowerBy15 => "beat itself slowed by 15%",
                Handicap::SlowerBy7 => "beat itself slowed by 7%",
                Handicap::OneMoreCacheMiss => "beat itself with one more cache miss",
            };
            format!("{what} in {} of {trials}", check.right)
        };
        let findings: Vec<_> = of_one.iter().map(finding).collect();
        writeln!(io::stdout(), "{}: {}", of_one[0].id, findings.join(", "))?;
    }
    if checks.iter().any(|check| 20 * check.right < check.needed() * trials) {
        return Err(anyhow!(
            "this machine is too noisy to measure such small differences: stop other programs and try again"
        )
        .into());
    }
    Ok(())
}
