//! The outside counter that a list with no length of its own pays for, as in the thesis.

// The standard atomics even under loom: these order nothing, and would only multiply its paths.
use std::sync::atomic::{AtomicIsize, AtomicU32, Ordering};

use super::FreeListHandle;
use crate::sync::CachePadded;
use crate::{FrameCount, FrameId};

/// A free list that cannot tell its length.
pub(crate) trait Uncounted: Send + Sync {
    /// What each thread keeps to itself.
    type Local;

    fn new(frames: FrameCount) -> Self;
    /// `scatter` differs widely from one handle to the next.
    fn local(&self, scatter: u32) -> Self::Local;
    fn push(&self, local: &mut Self::Local, frame: FrameId);
    fn pop(&self, local: &mut Self::Local) -> Option<FrameId>;
}

/// Relaxed everywhere: both numbers are hints.
pub(crate) struct Counted<L> {
    list: L,
    /// Changed after the list is, so it dips below zero when a pop overtakes a push's increment.
    len: CachePadded<AtomicIsize>,
    scatter: AtomicU32,
}

impl<L: Uncounted> Counted<L> {
    pub(crate) fn new(frames: FrameCount) -> Self {
        Self { list: L::new(frames), len: CachePadded::default(), scatter: AtomicU32::new(0) }
    }

    pub(crate) fn handle(&self) -> CountedHandle<'_, L> {
        // Steps of 2^32 over the golden ratio spread any number of handles evenly.
        let scatter = self.scatter.fetch_add(0x9E37_79B9, Ordering::Relaxed);
        CountedHandle { shared: self, local: self.list.local(scatter) }
    }
}

pub(crate) struct CountedHandle<'a, L: Uncounted> {
    shared: &'a Counted<L>,
    local: L::Local,
}

impl<L: Uncounted> FreeListHandle for CountedHandle<'_, L> {
    #[inline]
    fn push(&mut self, frame: FrameId) {
        self.shared.list.push(&mut self.local, frame);
        self.shared.len.fetch_add(1, Ordering::Relaxed);
    }

    #[inline]
    fn pop(&mut self) -> Option<FrameId> {
        let frame = self.shared.list.pop(&mut self.local)?;
        self.shared.len.fetch_sub(1, Ordering::Relaxed);
        Some(frame)
    }

    #[inline]
    fn approx_len(&self) -> usize {
        self.shared.len.load(Ordering::Relaxed).max(0) as usize
    }
}

/// Declares a free list and its handle around an [`Uncounted`] list, which stays private.
macro_rules! counted_list {
    ($(#[$doc:meta])* $vis:vis struct $name:ident($list:ty), $handle:ident;) => {
        $(#[$doc])*
        $vis struct $name($crate::free_list::counted::Counted<$list>);

        $vis struct $handle<'a>($crate::free_list::counted::CountedHandle<'a, $list>);

        impl $crate::free_list::FreeList for $name {
            type Handle<'a> = $handle<'a>;

            fn new(frames: $crate::FrameCount) -> Self {
                Self($crate::free_list::counted::Counted::new(frames))
            }

            fn handle(&self) -> $handle<'_> {
                $handle(self.0.handle())
            }
        }

        impl $crate::free_list::FreeListHandle for $handle<'_> {
            #[inline]
            fn push(&mut self, frame: $crate::FrameId) {
                self.0.push(frame);
            }

            #[inline]
            fn pop(&mut self) -> Option<$crate::FrameId> {
                self.0.pop()
            }

            #[inline]
            fn approx_len(&self) -> usize {
                self.0.approx_len()
            }
        }
    };
}

pub(crate) use counted_list;
