//! Results to pages and tables. It draws, decides nothing and names no group.

mod cards;
mod checks;
pub(crate) mod compare;
pub(crate) mod criterion;
mod csv;
mod disqualified;
mod ending;
mod experiments;
mod folder;
mod json;
pub(crate) mod kit;
mod miss_cost;
mod page;
mod properties;
mod reader;
pub(crate) mod replay;
mod summary;
#[cfg(test)]
mod tests;
mod wording;

pub(crate) use ending::paths;
pub(crate) use folder::{redraw, write};
pub(crate) use properties::disqualification_words;
pub(crate) use reader::{read, results_file};
pub(crate) use summary::summary;
pub(crate) use wording::affinity;

pub(crate) const RESULTS: &str = "results.json";
pub(crate) const INDEX: &str = "index.html";
