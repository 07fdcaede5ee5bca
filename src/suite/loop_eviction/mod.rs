//! The group `loop_eviction`.

mod audit;
mod list;
mod subject;

pub(crate) use list::contenders;
pub(crate) use subject::{AnyCounter, AnyHandle, Subject};
