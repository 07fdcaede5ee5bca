//! The group `page_table`.

mod audit;
mod crates;
mod factory;
mod floor;
mod group;
mod instance;
mod list;
mod loops;
mod names;
mod renumbered;
#[cfg(test)]
mod tests;
mod wide_keys;

pub(crate) use factory::TableFactory;
pub(crate) use group::PageTables;
pub(crate) use names::GROUP;
