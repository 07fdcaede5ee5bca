//! What many engines do on each request, though this pool needs none of it.

use std::sync::Arc;

use super::Frames;
use crate::FrameId;
use crate::sync::CachePadded;
use crate::sync::atomic::{AtomicU64, Ordering};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Chores {
    /// Raise a count in the frame for as long as the request lasts, which keeps evictors away.
    pub pins: bool,
    /// Reach the frame through an `Arc` that the request clones.
    pub clones_arc: bool,
    /// Add to one count that all threads share.
    pub counts_requests: bool,
}

impl Chores {
    pub(crate) const NONE: Self = Self { pins: false, clones_arc: false, counts_requests: false };
    pub(crate) const ALL: Self = Self { pins: true, clones_arc: true, counts_requests: true };
}

/// A descriptor is as large as an engine's, so that no two reference counts share a cache line.
struct Descriptor {
    frame: FrameId,
    _rest: [u8; 44],
}

pub(super) struct Bookkeeping {
    pins: bool,
    /// Empty unless requests clone them.
    descriptors: Box<[Arc<Descriptor>]>,
    /// Relaxed: it only counts.
    requests: Option<CachePadded<AtomicU64>>,
}

impl Bookkeeping {
    /// `None` if there is nothing to do.
    pub(super) fn new(chores: Chores, frames: &Frames) -> Option<Box<Self>> {
        let described = frames.ids().filter(|_| chores.clones_arc);
        (chores != Chores::NONE).then(|| {
            Box::new(Self {
                pins: chores.pins,
                descriptors: described
                    .map(|frame| Arc::new(Descriptor { frame, _rest: [0; 44] }))
                    .collect(),
                requests: chores.counts_requests.then(|| AtomicU64::new(0).into()),
            })
        })
    }

    /// Does the chores of one visit to a frame.
    #[inline]
    pub(super) fn around<R>(
        &self,
        frames: &Frames,
        id: FrameId,
        visit: impl FnOnce(FrameId) -> R,
    ) -> R {
        if let Some(requests) = &self.requests {
            requests.fetch_add(1, Ordering::Relaxed);
        }
        let descriptor = self.descriptors.get(id.index()).cloned();
        let id = descriptor.as_ref().map_or(id, |it| it.frame);
        let _pin = self.pins.then(|| frames.get(id).pin());
        visit(id)
    }
}

#[cfg(all(test, not(framebench_loom)))]
mod tests {
    use super::*;
    use crate::FrameCount;
    use crate::latch::StdRwLock;
    use crate::pool::PageId;

    #[test]
    fn a_visit_is_counted_and_holds_its_pin_and_its_arc_until_it_ends() {
        let frames = Frames::boxed::<StdRwLock>(FrameCount::new(2).unwrap(), 64).unwrap();
        let (books, id) = (Bookkeeping::new(Chores::ALL, &frames).unwrap(), FrameId::new(1));
        frames.get(id).occupy(PageId(7));
        let state = || (frames.try_claim(id).is_some(), Arc::strong_count(&books.descriptors[1]));
        assert_eq!(books.around(&frames, id, |visited| (visited, state())), (id, (false, 2)));
        assert_eq!(state(), (true, 1));
        assert_eq!(books.requests.as_ref().unwrap().load(Ordering::Relaxed), 1);
        assert!(Bookkeeping::new(Chores::NONE, &frames).is_none());
    }
}
