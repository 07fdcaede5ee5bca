//! The group `free_list`.

mod cached_stack;
#[cfg(all(test, not(framebench_loom)))]
mod contract_tests;
mod crates;
mod factory;
mod floor;
mod group;
mod idle;
mod injector;
mod instance;
mod list;
mod loops;
mod misses;
mod names;
mod order;
mod parking_lot_deque;
mod preempted;
mod turns;

pub(crate) use factory::{AnyList, Handle, ListFactory};
pub(crate) use group::*;
pub(crate) use list::contenders;
pub(crate) use names::*;
pub use order::Order;
#[cfg(feature = "cpp-originals")]
pub(crate) use {
    factory::AnyHandle,
    loops::{Role, ThreadState},
};
