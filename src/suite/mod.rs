//! The benchmarks: each group's workloads and its one list of contenders.

mod contender;
#[cfg(feature = "cpp-originals")]
mod cpp;
pub(crate) mod free_list;
mod index_loop;
pub(crate) mod loop_eviction;
pub(crate) mod random_eviction;

pub use crate::results::{Order, Preemption, Sweep};
pub use contender::Contender;
pub(crate) use contender::{Params, Subject};
