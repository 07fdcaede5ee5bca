//! The C++ free lists. `cpp/list.cpp` is the other side.

use std::marker::PhantomData;
use std::sync::atomic::AtomicBool;

use super::foreign::{Object, Owned, Shared, checked};
use crate::measure::BusyWork;
use crate::suite::free_list::{AnyHandle, AnyList, Role, ThreadState};
use crate::{FrameCount, FrameId};

/// `Sizes` in `cpp/list.hpp`.
#[repr(C)]
pub(super) struct Sizes {
    frames: u32,
    threads: usize,
}

/// `ThreadState` in `cpp/list_loops.hpp`.
#[repr(C)]
struct RawState {
    used: *const AtomicBool,
    frames: usize,
    batch: usize,
    work: BusyWork,
    work_chain: u64,
    random: u64,
    tries_left: u64,
    bad_frame: FrameId,
    has_bad_frame: bool,
}

unsafe extern "C" {
    fn framebench_list_delete(list: Object);
    fn framebench_list_handle(list: Object) -> Object;
    fn framebench_list_handle_delete(handle: Object);
    fn framebench_list_push(handle: Object, frame: FrameId);
    fn framebench_list_push_batch(handle: Object, frames: *const FrameId, count: usize) -> bool;
    fn framebench_list_pop(handle: Object, frame: &mut FrameId) -> bool;
    fn framebench_list_approx_len(handle: Object) -> usize;
    fn framebench_list_run(handle: Object, role: Role, state: &mut RawState, steps: u64) -> u64;
}

/// # Safety
/// `new` must be a driver's function that makes a list.
pub(super) unsafe fn make(
    new: unsafe extern "C" fn(Sizes) -> Object,
    frames: FrameCount,
    threads: usize,
) -> Box<dyn AnyList> {
    let sizes = Sizes { frames: frames.get(), threads };
    // SAFETY: the caller vouches that this makes a list.
    Box::new(List(Shared(unsafe { Owned::new(new(sizes), framebench_list_delete) })))
}

#[cfg(test)]
thread_local! {
    /// Whether this thread's last batch reached a driver's own `push_batch`.
    pub(super) static LAST_BATCH_TOOK_ONE_STEP: std::cell::Cell<Option<bool>> = const { std::cell::Cell::new(None) };
}

struct List(Shared);

struct Handle<'a>(Owned, PhantomData<&'a List>);

impl AnyList for List {
    fn any_handle(&self) -> Box<dyn AnyHandle + '_> {
        // SAFETY: the list is alive, and stays so for as long as the new handle borrows it.
        let handle = unsafe {
            Owned::new(framebench_list_handle(self.0.0.get()), framebench_list_handle_delete)
        };
        Box::new(Handle(handle, PhantomData))
    }
}

impl AnyHandle for Handle<'_> {
    fn push(&mut self, frame: FrameId) {
        // SAFETY: a live handle on its own thread. No driver uses a frame as an index.
        unsafe { framebench_list_push(self.0.get(), frame) };
        checked(());
    }

    fn push_batch(&mut self, frames: &[FrameId]) {
        // SAFETY: as for `push`, and it only reads that many frames.
        let _batched = checked(unsafe {
            framebench_list_push_batch(self.0.get(), frames.as_ptr(), frames.len())
        });
        #[cfg(test)]
        LAST_BATCH_TOOK_ONE_STEP.set(Some(_batched));
    }

    fn pop(&mut self) -> Option<FrameId> {
        let mut frame = FrameId::default();
        // SAFETY: a live handle on its own thread.
        checked(unsafe { framebench_list_pop(self.0.get(), &mut frame) }).then_some(frame)
    }

    fn approx_len(&self) -> usize {
        // SAFETY: a live handle on its own thread.
        checked(unsafe { framebench_list_approx_len(self.0.get()) })
    }

    fn run(&mut self, role: Role, state: &mut ThreadState<'_>, steps: u64) -> u64 {
        // No `..`: a new field must reach the C++ loops too.
        let ThreadState { used, batch, work, work_chain, random, tries_left, bad_frame } = state;
        assert!(!used.is_empty(), "a pool has at least one frame");
        let mut raw = RawState {
            used: used.as_ptr(),
            frames: used.len(),
            batch: *batch,
            work: *work,
            work_chain: *work_chain,
            random: *random,
            tries_left: *tries_left,
            bad_frame: bad_frame.unwrap_or_default(),
            has_bad_frame: bad_frame.is_some(),
        };
        // SAFETY: a live handle on its own thread. The loops touch the marks only atomically and
        // only below `frames`, of which there is at least one.
        let ops = checked(unsafe { framebench_list_run(self.0.get(), role, &mut raw, steps) });
        (*work_chain, *random, *tries_left) = (raw.work_chain, raw.random, raw.tries_left);
        *bad_frame = raw.has_bad_frame.then_some(raw.bad_frame);
        ops
    }
}
