//! The group `eviction_policy`.

mod audit;
mod factory;
mod group;
mod instance;
mod list;
mod load;
mod loops;
mod names;
mod reads;
#[cfg(test)]
mod tests;

pub(crate) use factory::PolicyFactory;
pub(crate) use group::*;
pub(crate) use names::*;
