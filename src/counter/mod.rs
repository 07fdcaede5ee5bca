//! Counters: the hand that LOOP and CLOCK eviction move round the pool.

mod contract;

pub use contract::{Counter, CounterHandle};
