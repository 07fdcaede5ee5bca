//! Results to verdicts, pages and tables. Runs nothing.

pub(crate) mod pool;
pub(crate) mod replay;
pub(crate) mod verdict;

use std::path::Path;

use crate::results::Results;

/// Writes `results.json` and every file drawn from it into `folder`.
pub(crate) fn write(results: &Results, folder: &Path) -> anyhow::Result<()> {
    Ok(std::fs::write(folder.join("results.json"), serde_json::to_vec(results)?)?)
}

/// Reads the `results.json` in `folder`.
pub(crate) fn read(folder: &Path) -> anyhow::Result<Results> {
    Ok(serde_json::from_slice(&std::fs::read(folder.join("results.json"))?)?)
}

/// The warnings, failures and leaders of a run, for the terminal.
pub(crate) fn summary(results: &Results) -> String {
    format!("{:#?}", results.verdicts)
}
