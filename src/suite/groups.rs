//! The list of groups, and what each must say of itself.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{
    Contender, Stage, Suite, Survey, eviction_policy, free_list, loop_eviction, page_latch,
    page_table, pool, random_eviction,
};
use crate::FrameCount;
use crate::measure::{Settings, Topology};
use crate::results::{BenchmarkId, ContenderInfo, GroupId, GroupInfo, Run, RunSettings, Workload};

/// In the order of the page.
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

/// A group of primitives needs only the first three. `ids` are always the group's own.
pub(crate) trait Definition: Send + Sync + std::panic::RefUnwindSafe {
    fn id(&self) -> GroupId;

    fn describe(&self, settings: &RunSettings) -> GroupInfo;

    /// Its one list.
    fn contenders(&self) -> Vec<Contender>;

    /// The contenders that criterion's summary pages show before the others, which are too many.
    fn summarised(&self) -> &'static [&'static str] {
        &[]
    }

    /// The ids of all that can take part in a workload.
    fn field(&self, suite: &Suite, workload: Workload) -> Vec<String> {
        let entered = suite.in_group(self.id()).filter(|it| it.info.workloads.contains(&workload));
        entered.map(|it| it.info.id.clone()).collect()
    }

    /// Whether it takes part without being named or recommended.
    fn is_usual(&self, _: &Suite, _: &BenchmarkId) -> bool {
        true
    }

    /// `None` to take turns with the other groups' primitives.
    fn stages(
        &self,
        _: &Suite,
        _: &[BenchmarkId],
        _: &Settings,
        _: &Topology,
    ) -> Option<Vec<Stage>> {
        None
    }

    /// Those that take part in `ids`, with all that can be found out without timing them.
    fn introduce(
        &self,
        suite: &Suite,
        ids: &[&BenchmarkId],
        survey: &Survey,
    ) -> Vec<ContenderInfo> {
        let introduce = |it: &Contender| {
            let mut own = ids.iter().filter(|id| id.contender == it.info.id).peekable();
            own.peek()?;
            Some(survey.of(it, own.any(|id| survey.imitates_engine(id))))
        };
        suite.in_group(self.id()).filter_map(introduce).collect()
    }

    /// Adds the properties that follow from others, to a new run or to one of an earlier release.
    fn derive(&self, _: &mut Run) {}

    /// Refuses settings that it cannot run under.
    fn check(&self, _ids: &[&BenchmarkId], _: &Settings) -> Result<(), String> {
        Ok(())
    }

    /// A warning, if a pool of this size is too small for these benchmarks to mean much.
    fn too_few_frames(&self, _ids: &[&BenchmarkId], _: FrameCount) -> Option<String> {
        None
    }
}
