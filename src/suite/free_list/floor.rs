//! The floor: each thread keeps its frames in a plain vector, and the timed loop shares only the
//! used-marks.

use crossbeam_utils::CachePadded;
use parking_lot::Mutex;

use super::factory::{AnyHandle, AnyList, ListFactory};
use crate::free_list::FreeListHandle;
use crate::suite::Contender;
use crate::{FrameCount, FrameId};

pub(super) fn contender() -> Contender {
    let factory = ListFactory {
        make: |frames, threads| Box::new(Floor { unowned: Mutex::default(), frames, threads }),
        shares_frames: false,
    };
    Contender::floor("The loop alone: a private vector for each thread", factory)
}

struct Floor {
    /// The frames of dropped handles: how frames get into and out of an instance.
    unowned: Mutex<Vec<FrameId>>,
    frames: FrameCount,
    threads: usize,
}

impl Floor {
    #[cold]
    fn take_share(&self) -> Option<Vec<FrameId>> {
        let mut unowned = self.unowned.lock();
        let kept = unowned.len().saturating_sub(self.frames.as_usize().div_ceil(self.threads));
        (!unowned.is_empty()).then(|| unowned.split_off(kept))
    }
}

impl AnyList for Floor {
    fn any_handle(&self) -> Box<dyn AnyHandle + '_> {
        Box::new(CachePadded::new(Private {
            floor: self,
            threads: self.threads,
            own: Vec::new(),
            may_ask: true,
        }))
    }
}

struct Private<'a> {
    floor: &'a Floor,
    threads: usize,
    own: Vec<FrameId>,
    /// False once the handle has found no unowned frame. None appears while an instance is timed, and to look
    /// again would have all threads meet at one lock.
    may_ask: bool,
}

impl FreeListHandle for Private<'_> {
    #[inline]
    fn push(&mut self, frame: FrameId) {
        self.own.push(frame);
    }

    #[inline]
    fn pop(&mut self) -> Option<FrameId> {
        if self.own.is_empty() {
            let share = self.may_ask.then(|| self.floor.take_share()).flatten();
            self.may_ask = share.is_some();
            self.own = share?;
        }
        self.own.pop()
    }

    /// The length if every thread held as many, so that together they free one batch.
    #[inline]
    fn approx_len(&self) -> usize {
        self.own.len() * self.threads
    }
}

impl Drop for Private<'_> {
    fn drop(&mut self) {
        self.floor.unowned.lock().append(&mut self.own);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_threads_together_free_one_batch() {
        let floor = Floor { unowned: Mutex::default(), frames: FrameCount::MAX, threads: 4 };
        let mut handle = floor.any_handle();
        handle.push(FrameId::new(1));
        assert_eq!(handle.approx_len(), 4);
    }

    #[test]
    fn only_the_first_empty_pop_takes_the_shared_lock() {
        let floor = Floor { unowned: Mutex::default(), frames: FrameCount::MAX, threads: 384 };
        let mut handle = floor.any_handle();
        assert_eq!(handle.pop(), None);
        floor.unowned.lock().push(FrameId::new(1));
        assert_eq!(handle.pop(), None);
        assert_eq!(floor.any_handle().pop(), Some(FrameId::new(1)));
    }
}
