//! Storage that keeps only the two ends of each page, and so takes next to no memory or time.

use std::io;

use super::{Storage, beyond_the_end};
use crate::latch::{PageMut, PageRef};
use crate::pool::{Page, PageId, Stamp};
use crate::sync::atomic::{AtomicU64, Ordering};

/// One cache line: room for the stamps by which every request checks its page.
pub(crate) const STAMPED_BYTES: usize = 64;

pub(crate) struct Stamps {
    pages: u32,
    /// What a read of writable storage copies into the frame before it stamps it.
    filler: Page,
    /// Empty if the pages can only be read. Relaxed: the pool orders a page's write before its next
    /// read, and one that does not fails the check of the stamp.
    ends: Box<[[AtomicU64; 2]]>,
}

impl Stamps {
    pub(crate) fn read_only(pages: u32) -> Self {
        Self { pages, filler: Page::blank(STAMPED_BYTES), ends: Box::default() }
    }

    pub(crate) fn new(pages: u32, page_bytes: usize) -> Self {
        let ends = (0..pages).map(|id| Stamp::new(PageId(id), 0).0.map(AtomicU64::new));
        Self { pages, filler: Page::blank(page_bytes), ends: ends.collect() }
    }

    fn stamp(&self, id: PageId) -> Stamp {
        let load = |ends: &[AtomicU64; 2]| ends.each_ref().map(|it| it.load(Ordering::Relaxed));
        self.ends.get(id.index()).map_or_else(|| Stamp::new(id, 0), |ends| Stamp(load(ends)))
    }

    fn store(&self, id: PageId, Stamp(words): Stamp) -> io::Result<()> {
        let ends = self.ends.get(id.index()).ok_or(io::ErrorKind::ReadOnlyFilesystem)?;
        ends.iter().zip(words).for_each(|(end, word)| end.store(word, Ordering::Relaxed));
        Ok(())
    }

    /// Refuses a page that does not exist, and a buffer of another size than a page's.
    fn checked(&self, page: u64, bytes: usize) -> io::Result<PageId> {
        if bytes != self.page_bytes() {
            let message = format!("a page has {} bytes, not {bytes}", self.page_bytes());
            return Err(io::Error::new(io::ErrorKind::InvalidInput, message));
        }
        let id = u32::try_from(page).ok().filter(|&id| id < self.pages);
        id.map(PageId).ok_or_else(|| beyond_the_end(page, self.pages as usize))
    }

    /// [`Storage::read`], for a pool whose pages are bytes.
    pub(crate) fn read_bytes(&self, page: u64, into: &mut [u8]) -> io::Result<()> {
        let id = self.checked(page, into.len())?;
        let words = into.as_chunks_mut().0.iter_mut();
        words.zip(&self.filler.0).for_each(|(to, word)| *to = word.to_ne_bytes());
        self.stamp(id).put_on_bytes(into);
        Ok(())
    }

    pub(crate) fn write_bytes(&self, page: u64, bytes: &[u8]) -> io::Result<()> {
        self.store(self.checked(page, bytes.len())?, Stamp::on_bytes(bytes))
    }
}

impl Storage for Stamps {
    fn page_bytes(&self) -> usize {
        size_of_val(&*self.filler.0)
    }

    fn read(&self, id: PageId, into: &mut PageMut) -> io::Result<()> {
        if id.0 >= self.pages {
            return Err(beyond_the_end(id, self.pages as usize));
        }
        if !self.ends.is_empty() {
            into.copy_from(&self.filler.0);
        }
        self.stamp(id).put_on(into);
        Ok(())
    }

    fn write(&self, pages: &[(PageId, Page)]) -> io::Result<()> {
        pages.iter().try_for_each(|(id, page)| self.store(*id, Stamp::on(PageRef::Plain(&page.0))))
    }

    fn scan(&self, visit: &mut dyn FnMut(PageId, &Page)) -> io::Result<()> {
        let mut page = Page::blank(STAMPED_BYTES);
        for id in (0..self.pages).map(PageId) {
            self.stamp(id).put_on(&mut page.words_mut());
            visit(id, &page);
        }
        Ok(())
    }
}
