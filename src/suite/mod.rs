//! The benchmarks: each group's workloads and its one list of contenders.
//!
//! To enter a primitive of your own, give a [`Contender`] to [`Suite::with`].

mod contender;
#[cfg(feature = "cpp-originals")]
mod cpp;
pub(crate) mod free_list;
mod index_loop;
pub(crate) mod loop_eviction;
mod pool;
pub(crate) mod random_eviction;
mod roster;
pub(crate) mod run;
#[cfg(test)]
mod tables;

pub use crate::results::{Group, Order, Preemption, Sweep};
pub use contender::Contender;
pub(crate) use contender::{Params, Subject};
pub use roster::Suite;
