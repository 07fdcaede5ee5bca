//! An entry in a group's list: a primitive's code and what is known about it.

use super::{free_list, loop_eviction, random_eviction};
use crate::FrameCount;
use crate::measure::{BusyWork, Fault, Trial};
use crate::results::{ContenderInfo, Group, Order, Origin, Preemption, Workload};

/// A primitive entered in the benchmarks.
///
/// Its id is lower-case words joined by hyphens, unique in its group.
#[derive(Clone)]
#[must_use]
pub struct Contender {
    pub(crate) info: ContenderInfo,
    pub(crate) subject: Subject,
}

/// How to make instances of a contender, with its own copy of the timed loops.
#[derive(Clone, Copy)]
pub(crate) enum Subject {
    FreeList(free_list::Subject),
    Random(random_eviction::Subject),
    Counter(loop_eviction::Subject),
}

/// Everything that one trial of a contender depends on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Params {
    pub workload: Workload,
    pub threads: usize,
    pub frames: FrameCount,
    pub batch: FrameCount,
    pub work: BusyWork,
    pub seed: u64,
}

impl Subject {
    pub(crate) fn prepare(self, params: Params) -> Result<Box<dyn Trial>, Fault> {
        match self {
            Self::FreeList(subject) => subject.prepare(params),
            Self::Random(subject) => Ok(subject.prepare(params)),
            Self::Counter(subject) => Ok(subject.prepare(params)),
        }
    }
}

impl Contender {
    pub(crate) fn new(id: &str, description: &str, subject: Subject) -> Self {
        let group = match subject {
            Subject::FreeList(_) => Group::FreeList,
            Subject::Random(_) => Group::RandomEviction,
            Subject::Counter(_) => Group::LoopEviction,
        };
        Self { info: ContenderInfo::new(group, id, description, Origin::User), subject }
    }

    /// Names the crate or paper that it comes from.
    pub fn source(mut self, source: &str) -> Self {
        self.info.source = source.to_owned();
        self
    }

    /// Gives the line of Rust that the report shows when it recommends this contender.
    pub fn usage(mut self, line: &str) -> Self {
        self.info.usage = Some(line.to_owned());
        self
    }

    /// Gives a sentence that the report shows when it recommends this contender.
    pub fn caveat(mut self, sentence: &str) -> Self {
        self.info.caveat = Some(sentence.to_owned());
        self
    }

    /// States a free list's order. Only [`Order::Fifo`] competes for the FIFO verdict.
    pub fn order(mut self, order: Order) -> Self {
        self.info.order = Some(order);
        self
    }

    /// States whether a free list has a capacity that is fixed when it is made.
    pub fn bounded(mut self, bounded: bool) -> Self {
        self.info.bounded = Some(bounded);
        self
    }

    /// States what a preempted thread does to the others.
    pub fn preemption(mut self, effect: Preemption) -> Self {
        self.info.preemption = Some(effect);
        self
    }

    /// States whether a pop can come back empty while the list holds a frame.
    pub fn pop_can_miss(mut self, can_miss: bool) -> Self {
        self.info.pop_can_miss = Some(can_miss);
        self
    }

    /// States a generator's family, which the report groups by, and the year it was published.
    pub fn family(mut self, family: &str, year: u16) -> Self {
        self.info.family = Some(family.to_owned());
        self.info.year = Some(year);
        self
    }

    pub(crate) fn origin(mut self, origin: Origin) -> Self {
        self.info.origin = origin;
        self
    }

    pub(crate) fn thesis(mut self, sections: &[&str]) -> Self {
        self.info.thesis = sections.iter().map(|&section| section.to_owned()).collect();
        self
    }
}
