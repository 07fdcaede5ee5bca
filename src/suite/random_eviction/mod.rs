//! The group `random_eviction`.

mod list;
mod subject;

pub(crate) use list::contenders;
pub(crate) use subject::{AnySource, Subject};
