//! The group `free_list`.

mod crates;
mod floor;
mod list;
mod loops;
mod subject;
mod trial;

pub(crate) use list::contenders;
pub(crate) use loops::{Role, ThreadState};
pub(crate) use subject::{AnyHandle, AnyList, Subject};
