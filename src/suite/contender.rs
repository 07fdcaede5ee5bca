//! A contender: a primitive's code and what is known about it.

use std::any::Any;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Params, Survey};
use crate::FrameCount;
use crate::measure::{Fault, Instance, Team, Topology};
use crate::results::{
    BYTES_PER_FRAME, ColumnInfo, ContenderInfo, FLOOR, Format, GroupId, Origin, Property,
    STATE_BYTES, STATE_PER_THREAD, Workload,
};

pub(crate) const PREEMPTION: Property<Preemption> = Property::new("preemption");

/// What a thread that is preempted in mid-operation does to the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Preemption {
    /// Nothing: they carry on.
    Harmless,
    /// The thread holds up the others that need the slot or shard it is using.
    BlocksSome,
    /// The thread holds a lock that all others need.
    BlocksAll,
}

impl Preemption {
    pub(crate) fn column() -> ColumnInfo {
        let words = [("harmless", "nobody"), ("blocks-some", "some"), ("blocks-all", "all")];
        PREEMPTION.column("Preempted, it blocks", Format::Words).words(&words)
    }
}

/// A primitive entered in the benchmarks.
///
/// A contender's id is lower-case words joined by hyphens, unique in its group.
#[derive(Clone)]
#[must_use]
pub struct Contender {
    pub(crate) info: ContenderInfo,
    pub(crate) factory: Arc<dyn Factory>,
}

/// Makes instances of a contender, with its own copy of the timed loops. Each group has one type.
///
/// All but `group`, `method` and `survey` run under a supervisor, and so may panic or stall.
pub(crate) trait Factory: Any + Send + Sync + RefUnwindSafe {
    /// The group, and the workloads that a contender takes part in unless it says otherwise.
    fn group(&self) -> (GroupId, &'static [Workload]);

    /// A fresh instance.
    fn prepare(&self, params: Params) -> Result<Box<dyn Instance>, Fault>;

    fn method(&self, _: &Params) -> Method {
        Method::default()
    }

    /// The checks that need no timing, before each benchmark. Gives the row's `skipped`.
    fn audit(&self, _: &ContenderInfo, _: &Params, _: &Team) -> Result<Option<f64>, Fault> {
        Ok(None)
    }

    /// Adds the properties that depend on the pool's size.
    fn weigh(&self, _: &mut ContenderInfo, _: FrameCount) {}

    /// Adds what it would do to an engine, such as to its hits or its memory.
    fn survey(&self, _: &mut ContenderInfo, _: &Survey) {}
}

/// What sets the timing of one workload apart.
#[derive(Clone, Copy, Default)]
pub(crate) struct Method {
    /// The operations after which the workload repeats itself. A sample lasts for two such cycles.
    pub cycle_ops: f64,
    /// Whether the rate wavers even on one thread, so that it needs the longer samples.
    pub is_uneven: bool,
    /// The memory of an instance that may serve one sample after another.
    pub reusable_bytes: Option<u64>,
    /// The most frames that an instance ever holds, where that can be fewer than the pool has.
    pub most_held: Option<usize>,
    /// What the workload and the checks take beside the contender itself, where that can be much.
    pub harness_bytes: u64,
    /// Whether the loop has no busy work between its steps, which are too short to be timed singly.
    pub is_bare_loop: bool,
}

impl Contender {
    pub(crate) fn new(id: &str, description: &str, factory: impl Factory) -> Self {
        Self::made_by(id, description, Arc::new(factory))
    }

    pub(super) fn floor(description: &str, factory: impl Factory) -> Self {
        Self::new(FLOOR, description, factory).origin(Origin::Floor).source("framebench")
    }

    #[inline(never)]
    fn made_by(id: &str, description: &str, factory: Arc<dyn Factory>) -> Self {
        let ((group, workloads), id, description) =
            (factory.group(), id.into(), description.into());
        let workloads = workloads.to_vec();
        Self {
            info: ContenderInfo { group, id, description, workloads, ..Default::default() },
            factory,
        }
    }

    /// `None` for a contender of another group.
    pub(crate) fn factory<M: Factory + Clone>(&self) -> Option<M> {
        (&*self.factory as &dyn Any).downcast_ref().cloned()
    }

    #[inline(never)]
    pub(crate) fn with<T: Serialize>(
        mut self,
        property: Property<T>,
        value: impl Into<Option<T>>,
    ) -> Self {
        self.info.set(property, value);
        self
    }

    /// The description, with what depends on the pool's size. If the contender panics or stalls here,
    /// the property is unknown, which passes no limit.
    pub(super) fn weighed(&self, frames: FrameCount, topology: &Topology) -> ContenderInfo {
        let (factory, mut info) = (Arc::clone(&self.factory), self.info.clone());
        let weighed = topology.team(1).supervise(move |_| {
            factory.weigh(&mut info, frames);
            Ok(info)
        });
        weighed.unwrap_or_else(|_| {
            let mut info = self.info.clone();
            info.set_unknown(BYTES_PER_FRAME);
            info
        })
    }

    /// The description with all that can be found out without timing.
    pub(super) fn surveyed(&self, survey: &Survey, in_engine: bool) -> ContenderInfo {
        let mut info = self.weighed(survey.settings.frames, survey.topology);
        if in_engine {
            self.factory.survey(&mut info, survey);
        }
        info
    }

    /// Names the crate or paper that it comes from.
    #[inline(never)]
    pub fn source(mut self, source: &str) -> Self {
        self.info.source = source.to_owned();
        self
    }

    /// Gives the line of Rust that the report shows when it recommends this contender.
    #[inline(never)]
    pub fn usage(mut self, line: &str) -> Self {
        self.info.usage = Some(line.to_owned());
        self
    }

    /// Gives a sentence that the report shows when it recommends this contender.
    #[inline(never)]
    pub fn caveat(mut self, sentence: &str) -> Self {
        self.info.caveat = Some(sentence.to_owned());
        self
    }

    /// States what a preempted thread does to the others.
    pub fn preemption(self, effect: Preemption) -> Self {
        self.with(PREEMPTION, effect)
    }

    /// States that its state belongs to the thread and not to the handle. The workers that one
    /// thread serves in `per-miss` then share it, which flatters it, and the report says so.
    pub fn state_per_thread(self) -> Self {
        self.with(STATE_PER_THREAD, true)
    }

    pub(crate) fn state_bytes(self, bytes: usize) -> Self {
        self.with(STATE_BYTES, bytes)
    }

    #[inline(never)]
    pub(crate) fn origin(mut self, origin: Origin) -> Self {
        self.info.origin = origin;
        self
    }

    #[inline(never)]
    pub(crate) fn thesis(mut self, sections: &[&str]) -> Self {
        self.info.thesis = sections.iter().map(|&section| section.to_owned()).collect();
        self
    }
}
