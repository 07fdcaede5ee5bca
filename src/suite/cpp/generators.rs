//! The C++ generators. `cpp/generators.cpp` is the other side.

use super::foreign::{Object, Owned};
use crate::suite::random_eviction::AnySource;
use crate::{FrameCount, FrameId};

unsafe extern "C" {
    fn framebench_source_delete(source: Object);
    fn framebench_source_draw_singly(source: Object, steps: u64);
    fn framebench_source_fill(source: Object, out: *mut FrameId, length: usize);
}

/// # Safety
/// `new` must be a driver's function that makes a source of victims.
pub(super) unsafe fn make(
    new: unsafe extern "C" fn(u64, u32) -> Object,
    seed: u64,
    frames: FrameCount,
) -> Box<dyn AnySource> {
    // SAFETY: the caller vouches that this makes a source.
    Box::new(Source(unsafe { Owned::new(new(seed, frames.get()), framebench_source_delete) }))
}

/// Once made, a source cannot fail.
struct Source(Owned);

impl AnySource for Source {
    fn draw_singly(&mut self, steps: u64) {
        // SAFETY: a live source that no other thread uses.
        unsafe { framebench_source_draw_singly(self.0.get(), steps) }
    }

    fn fill(&mut self, out: &mut [FrameId]) {
        // SAFETY: a live source that no other thread uses, which writes exactly the slice.
        unsafe { framebench_source_fill(self.0.get(), out.as_mut_ptr(), out.len()) }
    }
}
