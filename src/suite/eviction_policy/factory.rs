//! The border between a policy's generic loop and the dynamic code around it.

use crossbeam_utils::CachePadded;

use super::loops::{Pool, Stretch};
use super::reads::Reads;
use crate::FrameCount;
use crate::measure::{BusyWork, Fault};
use crate::policy::any::AnyPolicy;
use crate::policy::{Policy, PolicyHandle};

#[derive(Clone, Copy)]
pub(crate) struct PolicyFactory {
    pub(crate) make: fn(FrameCount) -> Box<dyn TimedPolicy>,
}

impl PolicyFactory {
    pub(super) fn of<P: Policy + 'static>() -> Self {
        Self { make: |frames| Box::new(CachePadded::new(P::new(frames))) }
    }
}

/// A policy of any type, with its own copy of the timed loop.
pub(crate) trait TimedPolicy: AnyPolicy {
    fn timed_handle(&self, seed: u64) -> Box<dyn TimedHandle + '_>;
}

pub(crate) trait TimedHandle {
    fn repeat(&mut self, _: &Pool, _: Stretch, _: BusyWork, _: &mut Reads) -> Result<(), Fault>;
}

// The padding gives every policy and every handle cache lines of its own.
impl<P: Policy> TimedPolicy for CachePadded<P> {
    fn timed_handle(&self, seed: u64) -> Box<dyn TimedHandle + '_> {
        Box::new(CachePadded::new(self.handle(seed)))
    }
}

impl<H: PolicyHandle> TimedHandle for CachePadded<H> {
    fn repeat(
        &mut self,
        pool: &Pool,
        requests: Stretch,
        work: BusyWork,
        reads: &mut Reads,
    ) -> Result<(), Fault> {
        pool.repeat(&mut **self, requests, work, reads)
    }
}
