//! The pool's part of the report.
//!
//! Each function is called for every run on the page, and returns nothing for a run without the pool.

use super::kit::{Block, File, Section};
use crate::results::Results;

/// For `index.html` and `README.md`. The page adds the run's date, machine, warnings and failures,
/// and writes the charts' files.
pub(super) fn sections(_run: &Results) -> Vec<Section> {
    Vec::new()
}

/// Further files for the report's folder.
pub(super) fn files(_run: &Results) -> anyhow::Result<Vec<File>> {
    Ok(Vec::new())
}

/// For the terminal, after the run's warnings and failures.
pub(super) fn summary(_run: &Results) -> Vec<Block> {
    Vec::new()
}
