//! The group `pool`: the primitives inside a real buffer pool.

mod backing;
mod crates_only;
mod factory;
mod group;
mod habits;
mod instance;
mod library;
mod list;
mod load;
mod loops;
mod names;
mod quick_cache;
mod sampler;
mod stages;
#[cfg(test)]
mod tests;
mod whole;

pub(super) use group::Pools;
pub use whole::{PoolStorage, WholePool};
#[cfg(test)]
pub(crate) use {list::WORKLOADS, names::GROUP};
