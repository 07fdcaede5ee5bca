//! What a caller holds.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use super::frame::{Exclusive, Frames, Shared};
use crate::FrameId;
use crate::debug::debug_by_name;
use crate::sync::atomic::Ordering::Relaxed;
use crate::sync::this_thread;

/// A page as `&[u8]`. A guard holds a latch, so it is not `Send`.
#[must_use]
pub struct ReadGuard<'a, K>(pub(super) Shared<'a, K>);

/// A page as `&mut [u8]`. A guard holds a latch, so it is not `Send`.
#[must_use]
pub struct WriteGuard<'a, K>(Exclusive<'a, K>);

/// Keeps a page in the pool. A pin holds no latch and borrows nothing, so it may cross an `.await`.
#[must_use]
pub struct PagePin<K>(Arc<Frames<K>>, FrameId);

debug_by_name!(ReadGuard<'_, K> for [K], WriteGuard<'_, K> for [K], PagePin<K> for [K]);

impl<K> Deref for ReadGuard<'_, K> {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl<'a, K> WriteGuard<'a, K> {
    #[inline]
    pub(super) fn new(page: Exclusive<'a, K>) -> Self {
        page.header().open.writer.store(this_thread(), Relaxed);
        page.header().open.is_dirty.store(true, Relaxed);
        Self(page)
    }
}

impl<K> Deref for WriteGuard<'_, K> {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl<K> DerefMut for WriteGuard<'_, K> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.0
    }
}

impl<K> Drop for WriteGuard<'_, K> {
    #[inline]
    fn drop(&mut self) {
        self.0.header().open.writer.store(0, Relaxed);
    }
}

impl<K> PagePin<K> {
    /// The caller holds the frame's latch, or the table's lock on its key.
    pub(super) fn new(frames: &Arc<Frames<K>>, id: FrameId) -> Self {
        frames.header(id).open.pins.add();
        Self(Arc::clone(frames), id)
    }
}

impl<K> Drop for PagePin<K> {
    fn drop(&mut self) {
        self.0.header(self.1).open.pins.remove();
    }
}
