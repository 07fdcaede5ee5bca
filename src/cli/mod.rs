//! The `framebench` command: one file a subcommand.

mod bench;
mod compare;
mod error;
mod list;
mod replay;
mod report;
mod run;
mod selfcheck;
mod strays;
mod stream;
mod variables;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use error::{Error, reported, warn};

use crate::measure::Options;
use crate::suite::Suite;

#[derive(Parser)]
#[command(name = "framebench", version, about, arg_required_else_help = true)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run the benchmarks and write a report
    Run(Options),
    /// List the contenders, which are the implementations that are compared
    List(list::Arguments),
    /// Write a run's report again from its results.json
    Report(report::Arguments),
    /// Compare runs with the first, and check them for regressions
    Compare(compare::Arguments),
    /// Print a PRNG's outputs
    Stream(stream::Arguments),
    /// Replay a page trace through eviction policies and count the hits
    Replay(replay::Arguments),
    /// Test whether this machine is quiet enough to measure small differences
    Selfcheck(selfcheck::Arguments),
}

impl Suite {
    /// Runs the `framebench` command, with these contenders, on the arguments of this process.
    pub fn main(self) -> ExitCode {
        self.main_with(std::env::args_os().skip(1))
    }

    /// Runs the `framebench` command on these arguments, such as `["run", "--quick"]`.
    pub fn main_with(self, arguments: impl IntoIterator<Item = impl Into<OsString>>) -> ExitCode {
        let words: Vec<OsString> = arguments.into_iter().map(Into::into).collect();
        self.if_valid(|suite| dispatch(suite, parse(words)?))
    }

    /// The `main` of a bench target with `harness = false`. It takes criterion's flags, and its
    /// settings from the `FRAMEBENCH_*` variables.
    pub fn bench(self) -> ExitCode {
        self.if_valid(bench::run)
    }

    fn if_valid(&self, command: impl FnOnce(&Self) -> Result<(), Error>) -> ExitCode {
        Error::finish(self.check_ids().map_err(Error::Usage).and_then(|()| command(self)))
    }
}

fn parse(words: Vec<OsString>) -> Result<Arguments, Error> {
    let command = Arguments::command().mut_subcommands(variables::without_the_empty);
    let subcommand = words.first().and_then(|name| command.find_subcommand(name)).cloned();
    if let Some(subcommand) = &subcommand {
        strays::refuse(subcommand, &words)?;
    }
    let matches = command.try_get_matches_from(["framebench".into()].into_iter().chain(words));
    let matches = matches.map_err(reported)?;
    variables::warn_of_misspelt();
    if let (Some(subcommand), Some((_, matches))) = (&subcommand, matches.subcommand()) {
        variables::warn_of_unread(subcommand, matches);
    }
    Arguments::from_arg_matches(&matches).map_err(reported)
}

fn dispatch(suite: &Suite, arguments: Arguments) -> Result<(), Error> {
    match arguments.command {
        Command::Run(options) => run::run(suite, options),
        Command::List(arguments) => list::run(suite, arguments),
        Command::Selfcheck(arguments) => selfcheck::run(suite, arguments),
        Command::Report(arguments) => report::run(suite, arguments),
        Command::Compare(arguments) => compare::run(suite, arguments),
        Command::Stream(arguments) => stream::run(arguments),
        Command::Replay(arguments) => replay::run(arguments),
    }
}
