//! The names of benchmarks.

use std::fmt;

use serde::{Deserialize, Serialize};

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
}

impl Group {
    /// The groups of the thesis, in its order.
    pub(crate) const THESIS: [Self; 3] = [Self::FreeList, Self::RandomEviction, Self::LoopEviction];

    /// The group's workloads, the default first.
    pub(crate) fn workloads(self) -> &'static [Workload] {
        use Workload::*;
        match self {
            Self::FreeList => &[Evict, Recycle, Handoff],
            Self::RandomEviction => &[Draw, Fill, Range],
            Self::LoopEviction => &[Sweep],
            Self::Pool => &[Miss0, Miss1, Miss10, Miss100, Locking, WritesModel, WritesFile],
        }
    }
}

impl fmt::Display for Group {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Workload {
    Evict,
    Recycle,
    Handoff,
    Draw,
    Fill,
    Range,
    Sweep,
    #[serde(rename = "miss-0us")]
    Miss0,
    #[serde(rename = "miss-1us")]
    Miss1,
    #[serde(rename = "miss-10us")]
    Miss10,
    #[serde(rename = "miss-100us")]
    Miss100,
    Locking,
    WritesModel,
    WritesFile,
}

impl fmt::Display for Workload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// Shown as `group/workload/contender/threads`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct BenchmarkId {
    pub group: Group,
    pub workload: Workload,
    pub contender: String,
    pub threads: usize,
}

impl fmt::Display for BenchmarkId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}/{}/{}", self.group, self.workload, self.contender, self.threads)
    }
}
