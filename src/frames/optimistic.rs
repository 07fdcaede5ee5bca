//! A read that holds no latch.

use std::fmt;

use super::form::Atomic;
use super::guard::{ExclusivePage, Place};
use super::view::PageView;
use crate::latch::{RawHybrid, Version};

/// An optimistic read in progress. It keeps nobody out, so it may be held for any time.
///
/// For lock coupling, read the child's id, check [`is_valid`](Self::is_valid), begin the child's
/// read, and check the parent once more.
#[must_use]
pub struct OptimisticPage<'a, H = ()> {
    place: Place<'a, H, Atomic>,
    latch: &'a RawHybrid,
    version: Version,
}

impl<'a, H> OptimisticPage<'a, H> {
    /// `latch` is that of `place`.
    #[inline]
    pub(super) fn begin(place: Place<'a, H, Atomic>, latch: &'a RawHybrid) -> Option<Self> {
        Some(Self { place, latch, version: latch.version()? })
    }

    /// The frame's header.
    #[inline]
    pub fn header(&self) -> &'a H {
        self.place.header
    }

    /// The page, which a writer may be changing.
    #[inline]
    pub fn view(&self) -> PageView<'a> {
        let Place { pages, id, .. } = self.place;
        PageView::new(pages.atomics(id).into(), pages.page_bytes())
    }

    /// Whether no writer has come since the read began, so that all it has seen so far is right.
    #[inline]
    #[must_use]
    pub fn is_valid(&self) -> bool {
        self.latch.is_still(self.version)
    }

    /// Takes the exclusive latch if the page is still as this read saw it.
    ///
    /// The upgrade also fails while the frame has a shared guard. So do not retry without end: fall
    /// back on [`exclusive`](super::Frames::exclusive), and read again.
    #[inline]
    pub fn try_upgrade(self) -> Option<ExclusivePage<'a, H, Atomic>> {
        Some(ExclusivePage::new(self.place, self.latch.try_upgrade(self.version)?))
    }
}

impl<H> fmt::Debug for OptimisticPage<'_, H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OptimisticPage").field("id", &self.place.id).finish_non_exhaustive()
    }
}
