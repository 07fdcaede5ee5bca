//! The border between the generic timed loops and the dynamic code around them.

use crossbeam_utils::CachePadded;

use super::loops::{self, Role, ThreadState};
use crate::free_list::{FreeList, FreeListHandle};
use crate::measure::{Ticks, time_call};
use crate::suite::footprint::bytes_per_frame;
use crate::{FrameCount, FrameId};

pub(super) const FRAMES_A_TURN: usize = 8;

#[derive(Clone, Copy)]
pub(crate) struct ListFactory {
    /// An empty list for a pool and a team of this many threads.
    pub(crate) make: fn(FrameCount, usize) -> Box<dyn AnyList>,
    /// False for the floor, whose threads keep their frames to themselves.
    pub(crate) shares_frames: bool,
}

impl ListFactory {
    pub(crate) fn of<L: FreeList + 'static>() -> Self {
        Self { make: |frames, _| Box::new(CachePadded::new(L::new(frames))), shares_frames: true }
    }

    /// `None` for the floor.
    pub(super) fn bytes_per_frame(self, frames: FrameCount) -> Option<f64> {
        self.shares_frames.then_some(())?;
        bytes_per_frame(frames, move |frames| {
            let list = (self.make)(frames, 1);
            let mut handle = list.any_handle();
            // Only pushes, which leave no garbage waiting for an epoch.
            frames.ids().for_each(|frame| handle.push(frame));
            drop(handle);
            list
        })
    }
}

/// A free list of any type.
pub(crate) trait AnyList: Send + Sync {
    fn any_handle(&self) -> Box<dyn AnyHandle + '_>;
}

/// A handle of any type. Only `run` and the calls named so are timed.
pub(crate) trait AnyHandle {
    fn push(&mut self, frame: FrameId);
    fn pop(&mut self) -> Option<FrameId>;
    fn approx_len(&self) -> usize;
    /// Makes `steps` steps of the role's loop and says how many operations succeeded.
    fn run(&mut self, role: Role, state: &mut ThreadState<'_>, steps: u64) -> u64;

    fn push_batch(&mut self, frames: &[FrameId]) {
        frames.iter().for_each(|&frame| self.push(frame));
    }

    fn timed_pop(&mut self) -> (Option<FrameId>, Ticks) {
        time_call(self, Self::pop)
    }

    fn timed_push(&mut self, frames: &[FrameId]) -> Ticks {
        time_call(self, |handle| handle.push_batch(frames)).1
    }

    /// Pops a few frames and pushes them back, one call for each.
    fn timed_turn(&mut self) -> Ticks {
        let turn = |handle: &mut Self| {
            let frames = [(); FRAMES_A_TURN].map(|()| handle.pop());
            frames.into_iter().flatten().for_each(|frame| handle.push(frame));
        };
        time_call(self, turn).1
    }
}

// The padding gives every list and every handle cache lines of its own.
impl<L: FreeList> AnyList for CachePadded<L> {
    fn any_handle(&self) -> Box<dyn AnyHandle + '_> {
        Box::new(CachePadded::new(self.handle()))
    }
}

impl<H: FreeListHandle> AnyHandle for CachePadded<H> {
    #[inline(always)]
    fn push(&mut self, frame: FrameId) {
        H::push(self, frame);
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<FrameId> {
        H::pop(self)
    }

    fn push_batch(&mut self, frames: &[FrameId]) {
        H::push_batch(self, frames);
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

/// A list's handle in the pool.
pub(crate) struct Handle<'a>(pub Box<dyn AnyHandle + 'a>);

impl FreeListHandle for Handle<'_> {
    fn push(&mut self, frame: FrameId) {
        self.0.push(frame);
    }

    fn pop(&mut self) -> Option<FrameId> {
        self.0.pop()
    }

    fn approx_len(&self) -> usize {
        self.0.approx_len()
    }

    fn push_batch(&mut self, frames: &[FrameId]) {
        self.0.push_batch(frames);
    }
}
