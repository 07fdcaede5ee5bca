//! The group `random_eviction`.

mod bias;
mod crates;
mod factory;
mod floor;
mod group;
mod instance;
mod list;
mod names;
mod shorthand;
#[cfg(test)]
mod tests;

#[cfg(any(test, feature = "cpp-originals"))]
pub(crate) use factory::AnySource;
pub(crate) use factory::{GeneratorFactory, Hand, Outputs};
pub(crate) use group::*;
pub(crate) use list::{contenders, native_outputs};
pub(crate) use names::*;
