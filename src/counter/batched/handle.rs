//! The workers' access to the counter.

use std::sync::Arc;

use super::Batched;
use super::walk::Walk;
use crate::counter::{Counter, CounterHandle};
use crate::os::cpu;
use crate::{FrameCount, FrameId};

impl Batched {
    /// A handle that keeps the counter alive, and so can go into a spawned thread or task, a
    /// `thread_local!` or a struct.
    ///
    /// ```
    /// use framebench::counter::{Batched, Counter, CounterHandle};
    ///
    /// let counter = std::sync::Arc::new(Batched::new(framebench::FrameCount::new(1000)?));
    /// let mut hand = counter.owned_handle();
    /// assert_eq!(std::thread::spawn(move || hand.advance()).join().unwrap().get(), 0);
    /// # Ok::<(), framebench::FrameCountError>(())
    /// ```
    pub fn owned_handle(self: &Arc<Self>) -> OwnedBatchedHandle {
        OwnedBatchedHandle { walk: Walk::begin(self), counter: Arc::clone(self) }
    }
}

impl Counter for Batched {
    type Handle<'a> = BatchedHandle<'a>;

    fn new(frames: FrameCount) -> Self {
        Self::on_cpus(frames, cpu::count())
    }

    fn handle(&self) -> BatchedHandle<'_> {
        BatchedHandle { walk: Walk::begin(self), counter: self }
    }
}

/// One worker's access to a [`Batched`] counter, with the frames that it has taken.
pub struct BatchedHandle<'a> {
    pub(super) walk: Walk,
    counter: &'a Batched,
}

/// A [`BatchedHandle`] that owns a share of its counter. [`Batched::owned_handle`] makes one.
pub struct OwnedBatchedHandle {
    pub(super) walk: Walk,
    counter: Arc<Batched>,
}

macro_rules! handle {
    ($handle:ty) => {
        impl CounterHandle for $handle {
            #[inline]
            fn advance(&mut self) -> FrameId {
                self.walk.advance(&self.counter)
            }
        }

        impl Drop for $handle {
            fn drop(&mut self) {
                self.walk.end(&self.counter);
            }
        }
    };
}

handle!(BatchedHandle<'_>);
handle!(OwnedBatchedHandle);
