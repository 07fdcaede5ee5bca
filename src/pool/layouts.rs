//! Where a pool's pages lie, and what latches them. A frame's state and latch share a cache line.

use super::frame::Frame;
use super::frames::{Frames, Layout};
use super::{PAGE_BYTES, Page};
use crate::frames::{OptimisticFrames, Pages, Plain};
use crate::latch::{Latch, PageMut, PageRef};
use crate::sync::{RwLock, acquired, unpoisoned};
use crate::{FrameCount, FrameId};

#[repr(align(64))]
struct Slot<L> {
    frame: Frame,
    latch: L,
}

fn slot<L>(latch: L) -> Slot<L> {
    Slot { frame: Frame::default(), latch }
}

impl Frames {
    /// The library's frames: one allocation, and the hybrid latch.
    pub(crate) fn optimistic(count: FrameCount, page_bytes: usize) -> Result<Self, String> {
        let frames = OptimisticFrames::new(count, page_bytes, |_| Frame::default());
        Ok(Self::new(count, frames.map_err(|error| error.to_string())?))
    }

    /// One allocation, behind std's `RwLock`.
    pub(crate) fn locked(count: FrameCount, page_bytes: usize) -> Result<Self, String> {
        let pages = Pages::new(count, page_bytes).map_err(|error| error.to_string())?;
        let slots = count.ids().map(|_| slot(RwLock::new(()))).collect();
        Ok(Self::new(count, Locked { slots, pages }))
    }

    /// A box for each page, which its latch owns.
    pub(crate) fn boxed<L: Latch + 'static>(
        count: FrameCount,
        page_bytes: usize,
    ) -> Result<Self, String> {
        let slots = boxes(count, page_bytes).into_iter().map(|page| slot(L::new(page.0)));
        Ok(Self::new(count, Vec::from_iter(slots)))
    }
}

fn boxes(count: FrameCount, page_bytes: usize) -> Vec<Page> {
    let mut pages: Vec<_> = count.ids().map(|_| Page::blank(page_bytes)).collect();
    if page_bytes < PAGE_BYTES {
        // Scattered, or a sweep would prefetch the next frame's page, as it cannot a real one.
        pages.sort_by_key(|page| (page.0.as_ptr() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    }
    pages
}

impl Layout for OptimisticFrames<Frame> {
    fn frame(&self, id: FrameId) -> &Frame {
        self.header(id)
    }

    fn read(&self, id: FrameId, look: &dyn Fn(&Frame, PageRef<'_>)) {
        let (frame, page) = self.latched(id);
        page.read(|words| look(frame, words));
    }

    fn write(&self, id: FrameId, change: &mut dyn FnMut(&Frame, PageMut<'_>)) {
        let (frame, page) = self.latched(id);
        page.write(|words| change(frame, words));
    }

    fn try_write(&self, id: FrameId, change: &mut dyn FnMut(&Frame, PageMut<'_>)) {
        let (frame, page) = self.latched(id);
        page.try_write(|words| change(frame, words));
    }

    fn copy(&self, id: FrameId) -> Page {
        Page(self.latched(id).1.scan(|words| words.to_vec()).into())
    }
}

impl<L: Latch> Layout for Vec<Slot<L>> {
    fn frame(&self, id: FrameId) -> &Frame {
        &self[id.index()].frame
    }

    fn read(&self, id: FrameId, look: &dyn Fn(&Frame, PageRef<'_>)) {
        let Slot { frame, latch } = &self[id.index()];
        latch.read(|words| look(frame, words));
    }

    fn write(&self, id: FrameId, change: &mut dyn FnMut(&Frame, PageMut<'_>)) {
        let Slot { frame, latch } = &self[id.index()];
        latch.write(|words| change(frame, words));
    }

    fn try_write(&self, id: FrameId, change: &mut dyn FnMut(&Frame, PageMut<'_>)) {
        let Slot { frame, latch } = &self[id.index()];
        latch.try_write(|words| change(frame, words));
    }

    fn copy(&self, id: FrameId) -> Page {
        Page(self[id.index()].latch.scan(|words| words.to_vec()).into())
    }
}

struct Locked {
    slots: Box<[Slot<RwLock<()>>]>,
    /// A page is lent only under its slot's lock.
    pages: Pages<Plain>,
}

impl Locked {
    fn shared<R>(&self, id: FrameId, look: impl FnOnce(&Frame, PageRef<'_>) -> R) -> R {
        let Slot { frame, latch } = &self.slots[id.index()];
        let _shared = unpoisoned(latch.read());
        // SAFETY: the read lock keeps writers out, and `look` cannot keep the slice.
        look(frame, PageRef::Plain(unsafe { self.pages.words(id) }))
    }
}

impl Layout for Locked {
    fn frame(&self, id: FrameId) -> &Frame {
        &self.slots[id.index()].frame
    }

    fn read(&self, id: FrameId, look: &dyn Fn(&Frame, PageRef<'_>)) {
        self.shared(id, look);
    }

    fn write(&self, id: FrameId, change: &mut dyn FnMut(&Frame, PageMut<'_>)) {
        let Slot { frame, latch } = &self.slots[id.index()];
        let _exclusive = unpoisoned(latch.write());
        // SAFETY: the write lock keeps all others out, and `change` cannot keep the slice.
        change(frame, PageMut::Plain(unsafe { self.pages.words_mut(id) }));
    }

    fn try_write(&self, id: FrameId, change: &mut dyn FnMut(&Frame, PageMut<'_>)) {
        let Slot { frame, latch } = &self.slots[id.index()];
        if let Some(_exclusive) = acquired(latch.try_write()) {
            // SAFETY: as in `write`.
            change(frame, PageMut::Plain(unsafe { self.pages.words_mut(id) }));
        }
    }

    fn copy(&self, id: FrameId) -> Page {
        Page(self.shared(id, |_, words| words.to_vec()).into())
    }
}
