//! The benchmarks: each group's workloads and its one list of contenders.
//!
//! To enter a primitive or a whole pool of your own, give a [`Contender`] to [`Suite::with`].

mod benchmark;
mod contender;
#[cfg(feature = "cpp-originals")]
mod cpp;
mod definition;
pub(crate) mod eviction_policy;
mod filter;
mod fit;
mod footprint;
pub(crate) mod free_list;
mod groups;
mod handicap;
mod hit_check;
mod index_loop;
mod introduction;
mod left_out;
pub(crate) mod loop_eviction;
#[cfg(test)]
mod made_up_group;
pub(crate) mod page_latch;
pub(crate) mod page_table;
mod params;
pub(crate) mod per_miss;
pub(crate) mod pool;
mod primitive;
pub(crate) mod random_eviction;
mod roster;
mod script;
mod selection;
mod stages;
mod standard;
mod survey;
#[cfg(test)]
mod tables;
mod thesis_winners;
mod unread;

pub(crate) use benchmark::{Benchmark, Sampler, Stage};
pub use contender::{Contender, Preemption};
pub(crate) use contender::{Factory, Method, PREEMPTION};
pub(crate) use definition::Definition;
pub use free_list::Order;
pub use groups::Group;
pub(crate) use handicap::Handicap;
#[cfg(test)]
pub(crate) use hit_check::HIT_RATIO;
pub use loop_eviction::Sweep;
pub(crate) use params::Params;
pub use pool::{PoolStorage, WholePool};
pub(crate) use roster::Roster;
pub use standard::Suite;
pub(crate) use survey::Survey;
#[cfg(test)]
pub(crate) use tables::keep_current;
