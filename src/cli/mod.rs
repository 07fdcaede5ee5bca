//! The `framebench` command: one file a subcommand.

mod compare;
mod error;
mod replay;
mod report;
mod stream;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

pub(crate) use error::Error;

#[derive(Parser)]
#[command(name = "framebench", version, about, arg_required_else_help = true)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Draw a run's report again from its results.json
    Report(report::Arguments),
    /// Put runs side by side
    Compare(compare::Arguments),
    /// Print a generator's native outputs
    Stream(stream::Arguments),
    /// Replay a page trace through eviction policies and count the hits
    Replay(replay::Arguments),
}

/// Runs the `framebench` command on the arguments of this process.
pub fn main() -> ExitCode {
    Error::finish(dispatch(Arguments::parse()))
}

fn dispatch(arguments: Arguments) -> Result<(), Error> {
    match arguments.command {
        Command::Report(arguments) => report::run(arguments),
        Command::Compare(arguments) => compare::run(arguments),
        Command::Stream(arguments) => stream::run(arguments),
        Command::Replay(arguments) => replay::run(arguments),
    }
}
