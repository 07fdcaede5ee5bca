//! The group `pool`.

use super::run::Session;
use crate::measure::Settings;
use crate::results::BenchmarkId;

/// Every benchmark of the group under these settings.
pub(crate) fn benchmarks(_: &Settings) -> Vec<BenchmarkId> {
    Vec::new()
}

/// Refuses settings that the pool cannot run under. Called before any timing.
pub(crate) fn check(_: &Settings) -> Result<(), String> {
    Ok(())
}

/// Runs the chosen benchmarks and adds their rows to the session's results.
pub(crate) fn run(_: &mut Session, _: &[BenchmarkId]) {}
