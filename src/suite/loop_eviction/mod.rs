//! The group `loop_eviction`.

mod audit;
mod factory;
mod group;
mod instance;
mod list;
mod names;
mod per_cpu_run;
mod sweep;
#[cfg(test)]
mod tests;

#[cfg(feature = "cpp-originals")]
pub(crate) use factory::AnyHandle;
pub(crate) use factory::{AnyCounter, CounterFactory, Hand};
pub(crate) use group::*;
pub(crate) use list::contenders;
pub(crate) use names::*;
pub use sweep::Sweep;
