//! One micro-queue: a list of pages that one push and one pop at a time work on, in ticket order.

use std::ptr;

use crate::FrameId;
use crate::sync::atomic::{AtomicPtr, AtomicU64, Ordering};
use crate::sync::{SpinLock, UnsafeCell, wait_until};

pub(super) const LANES: u64 = if cfg!(framebench_loom) { 2 } else { 8 };
pub(super) const PAGE_FRAMES: usize = if cfg!(framebench_loom) { 2 } else { 32 };

/// Allocated by the push of its first frame and freed by the pop of its last.
struct Page {
    /// Each slot is written once, before `push_turn` moves past it, and read once after.
    frames: [UnsafeCell<FrameId>; PAGE_FRAMES],
    /// Guarded by `relinking`.
    next: UnsafeCell<*mut Page>,
}

/// A turn is a ticket rounded down to a multiple of `LANES`; each is pushed once and popped once.
pub(super) struct Lane {
    push_turn: AtomicU64,
    pop_turn: AtomicU64,
    /// Held to add or remove a page.
    relinking: SpinLock<()>,
    /// Both ends are null when there is no page. Relaxed everywhere: they are written under `relinking`,
    /// and read under it or after a turn that was passed on since.
    first: AtomicPtr<Page>,
    last: AtomicPtr<Page>,
}

impl Lane {
    /// `turn` must be the first of a page.
    pub fn new(turn: u64) -> Self {
        Self {
            push_turn: AtomicU64::new(turn),
            pop_turn: AtomicU64::new(turn),
            relinking: SpinLock::new(()),
            first: AtomicPtr::new(ptr::null_mut()),
            last: AtomicPtr::new(ptr::null_mut()),
        }
    }

    #[inline]
    pub fn push(&self, turn: u64, frame: FrameId) {
        let index = index_in_page(turn);
        // Allocating comes first, so that nobody waits for it.
        let fresh = (index == 0).then(blank_page);
        // Acquire pairs with the Release below, in the push before this one.
        wait_until(move || self.push_turn.load(Ordering::Acquire) == turn);
        if let Some(page) = fresh {
            self.add_page(page);
        }
        // SAFETY: this turn's page is the last, and is not freed before this frame is popped.
        let cell = unsafe { &(*self.last.load(Ordering::Relaxed)).frames[index] };
        // SAFETY: the cell is this turn's alone, and its pop waits for the store below.
        cell.with_mut(|cell| unsafe { *cell = frame });
        // Release pairs with the Acquires of `push_turn` in `push` and `pop`.
        self.push_turn.store(turn.wrapping_add(LANES), Ordering::Release);
    }

    #[inline]
    pub fn pop(&self, turn: u64) -> FrameId {
        // Acquire pairs with the Release below, in the pop before this one.
        wait_until(move || self.pop_turn.load(Ordering::Acquire) == turn);
        // Acquire pairs with the Release in `push`. That pop saw `push_turn` reach `turn`.
        wait_until(move || self.push_turn.load(Ordering::Acquire) != turn);
        let (page, index) = (self.first.load(Ordering::Relaxed), index_in_page(turn));
        // SAFETY: earlier pops removed the earlier pages, so this turn's is the first, and its push
        // has finished with the cell.
        let frame = unsafe { (*page).frames[index].with_mut(|cell| *cell) };
        // SAFETY: that was the page's last frame.
        let spent = (index == PAGE_FRAMES - 1).then(|| unsafe { self.remove_first_page() });
        // Release pairs with the Acquire of `pop_turn` above.
        self.pop_turn.store(turn.wrapping_add(LANES), Ordering::Release);
        // Freeing comes last, so that nobody waits for it.
        drop(spent);
        frame
    }

    #[cold]
    fn add_page(&self, page: Box<Page>) {
        let page = Box::into_raw(page);
        self.relinking.with(|()| {
            // SAFETY: a page is freed only after it is unlinked, under this lock.
            match unsafe { self.last.load(Ordering::Relaxed).as_ref() } {
                // SAFETY: the lock guards `next`.
                Some(last) => last.next.with_mut(|next| unsafe { *next = page }),
                None => self.first.store(page, Ordering::Relaxed),
            }
            self.last.store(page, Ordering::Relaxed);
        });
    }

    /// # Safety
    /// There must be a page, and no push or pop left to use the frames of the first.
    #[cold]
    unsafe fn remove_first_page(&self) -> Box<Page> {
        self.relinking.with(|()| {
            // SAFETY: the page comes from a box, its frames are done with, and the lock keeps
            // `add_page` away until it is unlinked.
            let page = unsafe { Box::from_raw(self.first.load(Ordering::Relaxed)) };
            // SAFETY: the lock guards `next`.
            let next = page.next.with_mut(|next| unsafe { *next });
            self.first.store(next, Ordering::Relaxed);
            if next.is_null() {
                self.last.store(next, Ordering::Relaxed);
            }
            page
        })
    }
}

impl Drop for Lane {
    fn drop(&mut self) {
        while !self.first.load(Ordering::Relaxed).is_null() {
            // SAFETY: there is a page, and no operation is under way.
            drop(unsafe { self.remove_first_page() });
        }
    }
}

#[inline]
fn index_in_page(turn: u64) -> usize {
    (turn / LANES) as usize % PAGE_FRAMES
}

#[cold]
fn blank_page() -> Box<Page> {
    let frames = std::array::from_fn(|_| UnsafeCell::new(FrameId::default()));
    Box::new(Page { frames, next: UnsafeCell::new(ptr::null_mut()) })
}
