//! Results to verdicts, pages and tables. Runs nothing.

mod claims;
pub(crate) mod compare;
mod csv;
mod folder;
mod json;
pub(crate) mod kit;
#[cfg(test)]
mod made_up;
mod page;
pub(crate) mod pool;
mod ratio;
mod reader;
pub(crate) mod replay;
mod select;
mod summary;
#[cfg(test)]
mod tests;
pub(crate) mod verdict;
mod wording;

pub(crate) use folder::{redraw, write};
pub(crate) use reader::{read, results_file};
pub(crate) use summary::summary;

pub(crate) const RESULTS: &str = "results.json";
pub(crate) const INDEX: &str = "index.html";
