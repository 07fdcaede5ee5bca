//! The group `random_eviction`.

mod floor;
mod list;
mod subject;

pub(crate) use list::contenders;
pub(crate) use subject::{AnySource, Subject};
