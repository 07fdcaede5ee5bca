//! What each group must say of itself.

use super::{Contender, Roster, Stage, Survey};
use crate::FrameCount;
use crate::measure::{Settings, Topology};
use crate::results::{BenchmarkId, ContenderInfo, GroupId, GroupInfo, Run, RunSettings, Workload};

/// A group of primitives needs only the first three methods. `ids` are always the group's own.
pub(crate) trait Definition: Send + Sync + std::panic::RefUnwindSafe {
    fn id(&self) -> GroupId;

    fn describe(&self, settings: &RunSettings) -> GroupInfo;

    /// The group's one list.
    fn contenders(&self) -> Vec<Contender>;

    /// The contenders that criterion's summary pages show before the others, which are too many.
    fn summarised(&self) -> &'static [&'static str] {
        &[]
    }

    /// The ids of all that can take part in a workload.
    fn field(&self, roster: &Roster, workload: Workload) -> Vec<String> {
        let entered = roster.in_group(self.id()).filter(|it| it.info.workloads.contains(&workload));
        entered.map(|it| it.info.id.clone()).collect()
    }

    /// Whether a benchmark takes part without being named or recommended.
    fn is_usual(&self, _: &Roster, _: &BenchmarkId) -> bool {
        true
    }

    /// `None` to take turns with the other groups' primitives.
    fn stages(
        &self,
        _: &Roster,
        _: &[BenchmarkId],
        _: &Settings,
        _: &Topology,
    ) -> Option<Vec<Stage>> {
        None
    }

    /// The contenders that take part in `ids`, with all that can be found out without timing them.
    fn introduce(
        &self,
        roster: &Roster,
        ids: &[&BenchmarkId],
        survey: &Survey,
    ) -> Vec<ContenderInfo> {
        let introduce = |it: &Contender| {
            let mut own = ids.iter().filter(|id| id.contender == it.info.id).peekable();
            own.peek()?;
            Some(it.surveyed(survey, own.any(|id| survey.imitates_engine(id))))
        };
        roster.in_group(self.id()).filter_map(introduce).collect()
    }

    /// Adds the properties that follow from others, to a new run or to one of an earlier release.
    fn derive(&self, _: &mut Run) {}

    /// Refuses settings that the group cannot run under.
    fn check(&self, _ids: &[&BenchmarkId], _: &Settings) -> Result<(), String> {
        Ok(())
    }

    /// A warning, if a pool of this size is too small for these benchmarks to mean much.
    fn too_few_frames(&self, _ids: &[&BenchmarkId], _: FrameCount) -> Option<String> {
        None
    }
}
