//! The border between the generic timed loops and the dynamic code around them.

use crossbeam_utils::CachePadded;

use super::loops::{self, Role, ThreadState};
use super::trial::ListTrial;
use crate::free_list::{FreeList, FreeListHandle};
use crate::measure::{Fault, Trial};
use crate::suite::{self, Contender, Params};
use crate::{FrameCount, FrameId};

#[derive(Clone, Copy)]
pub(crate) struct Subject {
    /// An empty list for a pool and a team of this many threads.
    pub(crate) make: fn(FrameCount, usize) -> Box<dyn AnyList>,
    /// False for the floor, whose threads keep their frames to themselves.
    pub(crate) shares_frames: bool,
}

impl Subject {
    pub(crate) fn prepare(self, params: Params) -> Result<Box<dyn Trial>, Fault> {
        Ok(Box::new(ListTrial::new(self, params)?))
    }
}

/// A free list of any type.
pub(crate) trait AnyList: Send + Sync {
    fn any_handle(&self) -> Box<dyn AnyHandle + '_>;
}

/// A handle of any type. Only `run` is timed.
pub(crate) trait AnyHandle {
    fn push(&mut self, frame: FrameId);
    fn pop(&mut self) -> Option<FrameId>;
    #[cfg_attr(not(test), allow(dead_code, reason = "only the contract tests ask"))]
    fn approx_len(&self) -> usize;
    /// Makes `steps` steps of the role's loop and says how many operations succeeded.
    fn run(&mut self, role: Role, state: &mut ThreadState<'_>, steps: u64) -> u64;
}

// The padding gives every list and every handle cache lines of its own.
impl<L: FreeList> AnyList for CachePadded<L> {
    fn any_handle(&self) -> Box<dyn AnyHandle + '_> {
        Box::new(CachePadded::new(self.handle()))
    }
}

impl<H: FreeListHandle> AnyHandle for CachePadded<H> {
    fn push(&mut self, frame: FrameId) {
        H::push(self, frame);
    }

    fn pop(&mut self) -> Option<FrameId> {
        H::pop(self)
    }

    fn approx_len(&self) -> usize {
        H::approx_len(self)
    }

    fn run(&mut self, role: Role, state: &mut ThreadState<'_>, steps: u64) -> u64 {
        let handle: &mut H = self;
        match role {
            Role::Evict => loops::evict(handle, state, steps),
            Role::Recycle => loops::recycle(handle, state, steps),
            Role::Supply => loops::supply(handle, state, steps),
            Role::Demand => loops::demand(handle, state, steps),
        }
    }
}

impl Contender {
    /// Enters a free list in the group `free_list`.
    pub fn free_list<L: FreeList + 'static>(id: &str, description: &str) -> Self {
        let subject = Subject {
            make: |frames, _| Box::new(CachePadded::new(L::new(frames))),
            shares_frames: true,
        };
        Self::new(id, description, suite::Subject::FreeList(subject))
    }
}
