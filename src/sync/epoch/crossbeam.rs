//! The epochs that ship.

use super::Ref;

/// The garbage of one structure. It is all freed once this and its participants are dropped.
#[derive(Default)]
pub(crate) struct Collector(crossbeam_epoch::Collector);

impl Collector {
    pub(crate) fn register(&self) -> Participant {
        Participant(self.0.register())
    }
}

/// One thread's membership of a [`Collector`].
pub(crate) struct Participant(crossbeam_epoch::LocalHandle);

impl Participant {
    #[inline]
    pub(crate) fn pin(&self) -> Guard {
        Guard(self.0.pin())
    }
}

/// While it lives, no node retired since it was made is freed.
pub(crate) struct Guard(crossbeam_epoch::Guard);

impl Guard {
    /// Frees `node` once every guard that exists now is gone.
    ///
    /// # Safety
    /// A node is retired once. No guard pinned later, and none of another collector, may load it.
    #[inline]
    pub(crate) unsafe fn retire<T: Send + 'static>(&self, node: Ref<'_, T>) {
        let node = node.node();
        // SAFETY: the node comes from a box, may be dropped on any thread, and by the caller's
        // promise is out of everyone's reach by the time that this runs.
        unsafe { self.0.defer_unchecked(move || drop(Box::from_raw(node))) }
    }

    #[inline(always)]
    pub(super) fn check_reachable<T>(&self, _: Ref<'_, T>) {}
}
