//! The group `page_latch`.

mod audit;
mod crates;
mod factory;
mod floor;
mod group;
mod instance;
mod list;
mod loops;
mod names;
mod pages;
#[cfg(test)]
mod tests;
mod turns;

pub(crate) use factory::LatchFactory;
pub(crate) use group::*;
pub(crate) use names::*;
