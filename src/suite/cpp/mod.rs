//! The C++ originals: the border to the drivers in `cpp/`, where their timed loops are.

mod counters;
mod foreign;
mod generators;
mod list;
mod lists;
#[cfg(test)]
mod tests;

pub(crate) use list::contenders;
