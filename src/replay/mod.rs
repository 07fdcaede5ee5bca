//! Page traces replayed through eviction policies.

mod policy;
mod request;
mod simulation;
mod workload;

pub(crate) use request::{PageId, Request};
pub(crate) use simulation::{clock_misses, lru_misses};
pub(crate) use workload::{Pattern, Requests, Workload};
