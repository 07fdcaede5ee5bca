//! Atomic links between heap nodes that crossbeam's epochs reclaim.
//!
//! Following a link is safe. The burden lies on [`Guard::retire`], whose rule the model checker
//! enforces.

#[cfg(not(framebench_loom))]
mod crossbeam;
#[cfg(framebench_loom)]
mod model;

use std::marker::PhantomData;
use std::ops::Deref;
use std::ptr::{self, NonNull};

#[cfg(not(framebench_loom))]
pub(crate) use self::crossbeam::{Collector, Guard, Participant};
#[cfg(framebench_loom)]
pub(crate) use self::model::{Collector, Guard, Participant};
use super::atomic::{AtomicPtr, Ordering};

const MARK: usize = 1;

/// A node that stays allocated while the guard `'g` lives, and one spare bit, its mark.
pub(crate) struct Ref<'g, T>(NonNull<T>, PhantomData<&'g T>);

impl<'g, T> Ref<'g, T> {
    /// Moves `node` to the heap. It leaks unless it is linked in or retired.
    #[inline]
    pub(crate) fn new(node: T, _: &'g Guard) -> Self {
        const { assert!(align_of::<T>() > MARK) };
        Self(NonNull::from(Box::leak(Box::new(node))), PhantomData)
    }

    #[inline]
    pub(crate) fn is_marked(self) -> bool {
        self.0.addr().get() & MARK != 0
    }

    #[inline]
    pub(crate) fn marked(self) -> Self {
        Self(self.0.map_addr(|address| address | MARK), PhantomData)
    }

    #[inline]
    pub(crate) fn unmarked(self) -> Self {
        // SAFETY: without its mark the pointer is that of an allocation.
        Self(unsafe { NonNull::new_unchecked(unmark(self.0.as_ptr())) }, PhantomData)
    }

    #[inline]
    fn node(self) -> *mut T {
        unmark(self.0.as_ptr())
    }
}

impl<T> Deref for Ref<'_, T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        // SAFETY: the node was made or loaded under a guard that still lives, so by the rule of
        // `Guard::retire` it was not retired before that guard was pinned, and is not yet freed.
        unsafe { &*self.node() }
    }
}

impl<T> Clone for Ref<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Ref<'_, T> {}

impl<T> PartialEq for Ref<'_, T> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

/// A nullable pointer to a node. Dropping it frees nothing.
pub(crate) struct Link<T>(AtomicPtr<T>);

impl<T> Link<T> {
    #[inline]
    pub(crate) fn new(node: Option<Ref<'_, T>>) -> Self {
        Self(AtomicPtr::new(raw(node)))
    }

    #[inline]
    pub(crate) fn load<'g>(&self, guard: &'g Guard) -> Option<Ref<'g, T>> {
        // Acquire pairs with the Release in `store` and `swing`.
        let node = Ref(NonNull::new(self.0.load(Ordering::Acquire))?, PhantomData);
        guard.check_reachable(node);
        Some(node)
    }

    #[inline]
    pub(crate) fn store(&self, node: Option<Ref<'_, T>>) {
        // Release pairs with the Acquire in `load`.
        self.0.store(raw(node), Ordering::Release);
    }

    /// Points the link at `to` if it points at `from`, mark included, and says whether it did.
    #[inline]
    pub(crate) fn swing(&self, from: Option<Ref<'_, T>>, to: Ref<'_, T>) -> bool {
        // Release pairs with the Acquire in `load`. Relaxed on failure: the value is thrown away.
        self.0
            .compare_exchange(raw(from), to.0.as_ptr(), Ordering::Release, Ordering::Relaxed)
            .is_ok()
    }

    /// Takes over the node that the link points at.
    ///
    /// # Safety
    /// The node must not have been retired or taken over, and nothing may use it afterwards.
    pub(crate) unsafe fn take_over(&mut self) -> Option<Box<T>> {
        // Relaxed: `&mut self` rules out other threads.
        let node = NonNull::new(unmark(self.0.load(Ordering::Relaxed)))?;
        // SAFETY: every node comes from the box in `Ref::new`, and the caller makes this its owner.
        Some(unsafe { Box::from_raw(node.as_ptr()) })
    }
}

#[inline]
fn raw<T>(node: Option<Ref<'_, T>>) -> *mut T {
    node.map_or(ptr::null_mut(), |node| node.0.as_ptr())
}

#[inline]
fn unmark<T>(pointer: *mut T) -> *mut T {
    pointer.map_addr(|address| address & !MARK)
}
