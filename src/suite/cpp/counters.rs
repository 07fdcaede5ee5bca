//! The C++ counters. `cpp/counters.cpp` is the other side.

use std::marker::PhantomData;

use super::foreign::{Object, Owned, Shared, checked};
use crate::measure::BusyWork;
use crate::suite::loop_eviction::{AnyCounter, AnyHandle};
use crate::{FrameCount, FrameId};

unsafe extern "C" {
    fn framebench_counter_delete(counter: Object);
    fn framebench_counter_handle(counter: Object) -> Object;
    fn framebench_counter_handle_delete(handle: Object);
    fn framebench_counter_sweep(handle: Object, steps: u64);
    fn framebench_counter_sweep_paced(handle: Object, steps: u64, work: BusyWork);
    fn framebench_counter_record(handle: Object, out: *mut FrameId, length: usize);
}

/// # Safety
/// `new` must be a driver's function that makes a counter.
pub(super) unsafe fn make(
    new: unsafe extern "C" fn(u32) -> Object,
    frames: FrameCount,
) -> Box<dyn AnyCounter> {
    // SAFETY: the caller vouches that this makes a counter.
    Box::new(Counter(Shared(unsafe { Owned::new(new(frames.get()), framebench_counter_delete) })))
}

struct Counter(Shared);

struct Handle<'a>(Owned, PhantomData<&'a Counter>);

impl AnyCounter for Counter {
    fn any_handle(&self) -> Box<dyn AnyHandle + '_> {
        // SAFETY: the counter is alive, and stays so for as long as the new handle borrows it.
        let handle = unsafe {
            Owned::new(framebench_counter_handle(self.0.0.get()), framebench_counter_handle_delete)
        };
        Box::new(Handle(handle, PhantomData))
    }
}

impl AnyHandle for Handle<'_> {
    fn sweep(&mut self, steps: u64) {
        // SAFETY: a live handle that no other thread uses.
        unsafe { framebench_counter_sweep(self.0.get(), steps) };
        checked(());
    }

    fn sweep_paced(&mut self, steps: u64, work: BusyWork) {
        // SAFETY: a live handle that no other thread uses.
        unsafe { framebench_counter_sweep_paced(self.0.get(), steps, work) };
        checked(());
    }

    fn record(&mut self, out: &mut [FrameId]) {
        // SAFETY: a live handle that no other thread uses, which writes exactly the slice.
        unsafe { framebench_counter_record(self.0.get(), out.as_mut_ptr(), out.len()) };
        checked(());
    }
}
