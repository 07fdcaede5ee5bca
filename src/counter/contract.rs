//! What every counter offers.

use crate::{FrameCount, FrameId};

/// A hand that goes round the pool, moved by any number of threads, each through a handle of its
/// own.
pub trait Counter: Send + Sync + Sized {
    /// One thread's access to the counter, with whatever state that thread keeps.
    type Handle<'a>: CounterHandle
    where
        Self: 'a;

    /// A hand at frame 0.
    fn new(frames: FrameCount) -> Self;

    /// A handle for the calling thread.
    fn handle(&self) -> Self::Handle<'_>;
}

/// One thread's access to a [`Counter`].
pub trait CounterHandle {
    /// The frame under the hand, which then moves on.
    fn advance(&mut self) -> FrameId;
}
