//! The group `pool`: the primitives inside a real buffer pool.

mod assembly;
mod backing;
mod client;
mod crates_only;
mod experiments;
mod group;
mod habits;
mod library;
mod load;
mod names;
mod quick_cache;
mod rig;
mod sampler;
mod stages;
#[cfg(test)]
mod tests;
mod whole;

pub(super) use group::Pools;
pub use whole::{PoolStorage, WholePool};
#[cfg(test)]
pub(crate) use {experiments::WORKLOADS, names::GROUP};
