//! crossbeam's work-stealing deques as a free list, in the pattern that their documentation gives:
//! pop locally, else take a batch from the injector, else steal from another handle.

use std::iter;

use crossbeam::deque::{Injector, Steal, Stealer, Worker};
use parking_lot::RwLock;

use crate::free_list::{FreeList, FreeListHandle};
use crate::{FrameCount, FrameId};

/// A whole block of the injector, which is the most that it gives at once. Its default is half.
const BATCH: usize = 63;

pub(super) struct CrossbeamInjector {
    injector: Injector<FrameId>,
    /// `None` where a handle was dropped.
    stealers: RwLock<Vec<Option<Stealer<FrameId>>>>,
}

pub(super) struct InjectorHandle<'a> {
    list: &'a CrossbeamInjector,
    local: Worker<FrameId>,
    /// The handle's place among the stealers.
    slot: usize,
}

impl FreeList for CrossbeamInjector {
    type Handle<'a> = InjectorHandle<'a>;

    fn new(_: FrameCount) -> Self {
        Self { injector: Injector::new(), stealers: RwLock::default() }
    }

    fn handle(&self) -> InjectorHandle<'_> {
        let (local, mut stealers) = (Worker::new_fifo(), self.stealers.write());
        let slot = stealers.iter().position(Option::is_none).unwrap_or_else(|| {
            stealers.push(None);
            stealers.len() - 1
        });
        stealers[slot] = Some(local.stealer());
        InjectorHandle { list: self, local, slot }
    }
}

impl InjectorHandle<'_> {
    #[cold]
    fn refill(&self) -> Option<FrameId> {
        let steal = || {
            let stealers = self.list.stealers.read();
            // Each handle starts behind itself, so that thieves spread out.
            let (before, behind) = stealers.split_at(self.slot);
            let stocked = behind.iter().chain(before).flatten().filter(|it| !it.is_empty());
            stocked.map(|victim| victim.steal_batch_and_pop(&self.local)).collect()
        };
        let attempt =
            || self.list.injector.steal_batch_with_limit_and_pop(&self.local, BATCH).or_else(steal);
        iter::repeat_with(attempt).find(|it| !it.is_retry()).and_then(Steal::success)
    }
}

impl FreeListHandle for InjectorHandle<'_> {
    #[inline]
    fn push(&mut self, frame: FrameId) {
        self.list.injector.push(frame);
    }

    #[inline]
    fn pop(&mut self) -> Option<FrameId> {
        self.local.pop().or_else(|| self.refill())
    }

    #[inline]
    fn approx_len(&self) -> usize {
        self.list.injector.len() + self.local.len()
    }
}

impl Drop for InjectorHandle<'_> {
    fn drop(&mut self) {
        iter::from_fn(|| self.local.pop()).for_each(|frame| self.list.injector.push(frame));
        self.list.stealers.write()[self.slot] = None;
    }
}
