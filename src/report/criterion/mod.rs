//! What criterion's pages need in order to be read alone: an index, a word on what their times
//! mean, and charts whose lines can be told apart.

mod charts;
mod index;
mod layout;
mod notes;

pub(crate) use index::write_index;
pub(crate) use layout::{PAGE, PAGES, benchmark_folder, workload_folder};
pub(crate) use notes::Notes;
