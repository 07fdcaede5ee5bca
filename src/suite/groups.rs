//! The list of groups.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{
    Definition, eviction_policy, free_list, loop_eviction, page_latch, page_table, pool,
    random_eviction,
};

/// The groups, in the order of the page.
pub(super) const GROUPS: &[&dyn Definition] = &[
    &free_list::FreeLists,
    &random_eviction::Generators,
    &loop_eviction::Counters,
    &page_table::PageTables,
    &page_latch::PageLatches,
    &eviction_policy::Policies,
    &pool::Pools,
];

/// A group of benchmarks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Group {
    /// Free lists.
    FreeList,
    /// Generators for RANDOM eviction.
    RandomEviction,
    /// Counters for LOOP eviction.
    LoopEviction,
    /// The primitives inside a buffer pool. It runs only when named.
    Pool,
    /// Page tables. It runs only when named.
    PageTable,
    /// Page latches. It runs only when named.
    PageLatch,
    /// Eviction policies. It runs only when named.
    EvictionPolicy,
}

impl fmt::Display for Group {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}
