//! Putting a pool together.

use std::sync::Arc;

use super::frame::Frames;
use super::policy::Policy;
use super::storage::Storage;
use super::supply::FreeFrames;
use super::table::{Entry, PageTable};
use super::{Eviction, Locking, PageId, Supply};
use crate::FrameCount;

/// The interchangeable parts, other than the storage.
#[derive(Clone, Copy)]
pub(crate) struct Parts {
    pub locking: Locking,
    pub supply: Supply,
    pub eviction: Eviction,
}

/// Threads use it through a [`Handle`](super::Handle) each. Dropping it writes nothing back.
pub(crate) struct Pool {
    pub(super) frames: Frames,
    table: PageTable,
    pub(super) free: FreeFrames,
    pub(super) policy: Policy,
    pub(super) storage: Arc<dyn Storage>,
}

impl Pool {
    pub(crate) fn new(frames: FrameCount, parts: Parts, storage: Arc<dyn Storage>) -> Self {
        Self {
            frames: Frames::vacant(frames),
            table: PageTable::new(frames, parts.locking),
            free: FreeFrames::full(frames, parts.supply),
            policy: Policy::new(frames, parts.eviction),
            storage,
        }
    }

    #[inline]
    pub(super) fn entry(&self, page: PageId) -> Entry<'_> {
        self.table.lock(page, &self.frames)
    }
}
