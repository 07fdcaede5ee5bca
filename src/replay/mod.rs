//! Page traces replayed through eviction policies.
//!
//! A trace is read once, into four bytes a request. Each policy and size then goes through those
//! on its own, as many at a time as there are cores.

mod blind_pool;
pub(crate) mod input;
mod memory;
mod names;
mod outcome;
mod page_table;
mod policy;
mod request;
mod run;
mod scattered;
mod simulation;
mod size;
mod spool;
#[cfg(test)]
mod tests;
mod trace;
mod workload;

pub(crate) use blind_pool::BlindPool;
pub(crate) use outcome::{Job, Outcome, Row};
pub(crate) use policy::{PolicyName, Victims};
pub(crate) use request::{PageId, Request};
pub(crate) use run::Replay;
pub(crate) use simulation::{Counts, lru_misses_after};
pub(crate) use size::Size;
#[cfg(test)]
pub(crate) use tests::{clock_misses, lru_misses, misses};
pub(crate) use trace::{Trace, TraceRequests};
pub(crate) use workload::{Pattern, Requests, Workload};
