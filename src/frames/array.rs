//! The frames, and the ways to reach one.

use std::time::Duration;
use std::{fmt, io};

use super::error::FramesError;
use super::form::{Atomic, Form, Plain};
use super::guard::{ExclusivePage, Place, SharedPage};
use super::optimistic::OptimisticPage;
use super::pages::{Pages, no_such_frame};
use super::view::PageView;
use crate::latch::{LatchedWords, RawHybrid};
use crate::os::prefetch;
use crate::{FrameCount, FrameId};

/// Frames whose exclusive guard is a `&mut [u8]`. Every read takes the latch.
pub type PlainFrames<H = ()> = Frames<H, Plain>;

/// Frames that can also be read without taking the latch.
///
/// ```
/// use framebench::frames::OptimisticFrames;
/// use framebench::{FrameCount, FrameId};
///
/// let frames = OptimisticFrames::new(FrameCount::new(1000)?, 4096, |_| ())?;
/// let leaf = FrameId::new(7);
///
/// // A B-tree's insert: search without the latch, and take it only to change the leaf.
/// let upgraded = frames.optimistic(leaf).and_then(|page| {
///     let keys = page.view().u16_at(2)?;
///     Some((page.try_upgrade()?, keys))
/// });
/// let (mut page, keys) = upgraded.unwrap_or_else(|| {
///     let page = frames.exclusive(leaf);
///     let keys = u16::from_le_bytes([page[2], page[3]]);
///     (page, keys)
/// });
/// page.put(2, &(keys + 1).to_le_bytes());
/// drop(page);
///
/// assert_eq!(frames.read(leaf, |_header, page| page.u16_at(2)), Some(1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub type OptimisticFrames<H = ()> = Frames<H, Atomic>;

/// A pool's pages, each with a [`RawHybrid`] latch and a header `H`. Name it as [`PlainFrames`] or
/// [`OptimisticFrames`].
///
/// - **Pages** start zeroed, and lie in one mapping, so a page's address follows from its frame's
///   id. A page is aligned to 64 bytes, and for direct I/O to the largest power of two up to 4,096
///   that divides its size. On Linux, a pool of 2 MiB or more asks for transparent huge pages.
/// - **Memory** is supplied when a page is first touched. A system that overcommits may therefore
///   accept a pool that it cannot hold.
/// - **A header** of up to 56 bytes shares its latch's cache line. It is lent as `&H` with or
///   without the latch, so its fields are atomics, or have a lock of their own. A Relaxed field
///   that changes only under the exclusive latch is as consistent as the page's bytes.
/// - **Latches** are not reentrant, and a panic poisons nothing. Waiters spin briefly, then sleep.
///
/// # Panics
/// Every method that takes a [`FrameId`] panics if the pool has no such frame.
pub struct Frames<H, F> {
    slots: Box<[Slot<H>]>,
    /// A page is stored to only under its slot's exclusive latch, and lent as plain memory only
    /// under that latch in either mode.
    pages: Pages<F>,
}

#[repr(C, align(64))]
struct Slot<H> {
    latch: RawHybrid,
    header: H,
}

impl<H, F: Form> Frames<H, F> {
    /// `count` frames with pages of `page_bytes` bytes. `header` makes each frame's header.
    ///
    /// # Errors
    /// If `page_bytes` is 0, or the memory cannot be had.
    pub fn new(
        count: FrameCount,
        page_bytes: usize,
        mut header: impl FnMut(FrameId) -> H,
    ) -> Result<Self, FramesError> {
        let (pages, mut slots) = (Pages::new(count, page_bytes)?, Vec::new());
        if slots.try_reserve_exact(count.as_usize()).is_err() {
            let cause = io::Error::other("there is no memory for their headers");
            return Err(FramesError::NoMemory { count, page_bytes, cause });
        }
        slots.extend(count.ids().map(|id| Slot { latch: RawHybrid::new(), header: header(id) }));
        Ok(Self { slots: slots.into(), pages })
    }

    /// The number of frames.
    #[inline]
    pub fn count(&self) -> FrameCount {
        self.pages.count()
    }

    /// The size of a page.
    #[inline]
    pub fn page_bytes(&self) -> usize {
        self.pages.page_bytes()
    }

    /// The frame's header, without taking its latch.
    #[inline]
    pub fn header(&self, id: FrameId) -> &H {
        &self.slot(id).header
    }

    /// Waits for the shared latch.
    #[inline]
    pub fn shared(&self, id: FrameId) -> SharedPage<'_, H, F> {
        let (latch, place) = self.place(id);
        SharedPage::new(place, latch.shared())
    }

    /// The shared latch, unless a writer holds the frame or waits for it.
    #[inline]
    pub fn try_shared(&self, id: FrameId) -> Option<SharedPage<'_, H, F>> {
        let (latch, place) = self.place(id);
        Some(SharedPage::new(place, latch.try_shared()?))
    }

    /// Waits for the exclusive latch.
    #[inline]
    pub fn exclusive(&self, id: FrameId) -> ExclusivePage<'_, H, F> {
        let (latch, place) = self.place(id);
        ExclusivePage::new(place, latch.exclusive())
    }

    /// The exclusive latch, unless the frame has a guard. An evictor calls this, so a guard is also
    /// a pin.
    #[inline]
    pub fn try_exclusive(&self, id: FrameId) -> Option<ExclusivePage<'_, H, F>> {
        let (latch, place) = self.place(id);
        Some(ExclusivePage::new(place, latch.try_exclusive()?))
    }

    /// Takes a frame's latch as [`RawHybrid::shared_overtaking`] does.
    pub(crate) fn shared_overtaking(
        &self,
        id: FrameId,
        patience: Duration,
    ) -> SharedPage<'_, H, F> {
        let (latch, place) = self.place(id);
        SharedPage::new(place, latch.shared_overtaking(patience))
    }

    /// Starts to fetch the latch and the page's first line together. An atomic instruction on the
    /// latch would otherwise hold up the loads from the page.
    #[inline(always)]
    pub(crate) fn prefetch(&self, id: FrameId) {
        prefetch::to_write(self.slot(id));
        prefetch::to_read(self.pages.start(id));
    }

    pub(crate) fn latch(&self, id: FrameId) -> &RawHybrid {
        &self.slot(id).latch
    }

    #[inline]
    fn slot(&self, id: FrameId) -> &Slot<H> {
        self.slots.get(id.index()).unwrap_or_else(|| no_such_frame(id, self.count()))
    }

    #[inline]
    fn place(&self, id: FrameId) -> (&RawHybrid, Place<'_, H, F>) {
        let Slot { latch, header } = self.slot(id);
        (latch, Place { pages: &self.pages, id, header })
    }
}

impl<H> Frames<H, Atomic> {
    /// Gives what `look` made of the header and the page as they stood between two writes.
    ///
    /// `look` first runs without the latch. If a writer comes between, the result is dropped and
    /// `look` runs once more under the shared latch. So it must change nothing, and must neither
    /// panic nor loop for ever on a half-written page. Nothing keeps the page in its frame, so
    /// check within `look` that the header names the page that you want.
    #[inline]
    pub fn read<R>(&self, id: FrameId, look: impl Fn(&H, PageView<'_>) -> R) -> R {
        let ((header, words), bytes) = (self.latched(id), self.page_bytes());
        words.read(move |page| look(header, PageView::new(page, bytes)))
    }

    /// Begins an optimistic read that you validate or upgrade yourself, unless a writer holds the
    /// frame. If it fails, wait with [`shared`](Self::shared) rather than spin.
    #[inline]
    pub fn optimistic(&self, id: FrameId) -> Option<OptimisticPage<'_, H>> {
        let (latch, place) = self.place(id);
        OptimisticPage::begin(place, latch)
    }

    /// The frame's header, and its page as words with the methods of a [`Latch`](crate::latch::Latch).
    #[inline]
    pub(crate) fn latched(&self, id: FrameId) -> (&H, LatchedWords<'_>) {
        let Slot { latch, header } = self.slot(id);
        // SAFETY: this is the invariant of `pages`.
        (header, unsafe { LatchedWords::new(latch, self.pages.atomics(id)) })
    }
}

impl<H, F: Form> fmt::Debug for Frames<H, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct(if F::IS_ATOMIC { "OptimisticFrames" } else { "PlainFrames" })
            .field("count", &self.count().get())
            .field("page_bytes", &self.page_bytes())
            .finish_non_exhaustive()
    }
}
