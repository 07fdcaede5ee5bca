//! A header with a part that the frame's latch guards, as it does the page's bytes.

use super::guard::{ExclusivePage, SharedPage};
use crate::sync::UnsafeCell;

/// A header `H`, which anybody may read, and a label `L`, which only a guard of this frame lends.
#[repr(C)]
pub(crate) struct Labelled<H, L> {
    /// First, so that it shares the latch's cache line.
    label: UnsafeCell<L>,
    pub(crate) open: H,
}

// SAFETY: the latch lends the label as a `RwLock` would, whose bounds these are.
unsafe impl<H: Sync, L: Send + Sync> Sync for Labelled<H, L> {}

impl<H, L> Labelled<H, L> {
    pub(crate) fn new(open: H, label: L) -> Self {
        Self { label: UnsafeCell::new(label), open }
    }
}

impl<H, L> SharedPage<'_, Labelled<H, L>> {
    #[inline]
    pub(crate) fn label(&self) -> &L {
        // SAFETY: the header is this frame's, whose latch keeps `label_mut` out while `self` lives.
        self.header().label.with(|label| unsafe { &*label })
    }
}

impl<H, L> ExclusivePage<'_, Labelled<H, L>> {
    #[inline]
    pub(crate) fn label(&self) -> &L {
        // SAFETY: no other guard of this frame exists, and `label_mut` needs `&mut self`.
        self.header().label.with(|label| unsafe { &*label })
    }

    #[inline]
    pub(crate) fn label_mut(&mut self) -> &mut L {
        // SAFETY: no other guard of this frame exists, and this one is borrowed uniquely.
        self.header().label.with_mut(|label| unsafe { &mut *label })
    }
}
