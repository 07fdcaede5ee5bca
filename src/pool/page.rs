//! Pages, and the stamp by which a wrong, stale or torn one is known.

use std::fmt;

use crate::latch::{PageMut, PageRef};

/// Small under the model checker, which follows every word.
pub(crate) const PAGE_BYTES: usize = if cfg!(framebench_loom) { 16 } else { 4096 };
const LAST_WORD: usize = PAGE_BYTES / size_of::<u64>() - 1;

/// The position of a page in the storage.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct PageId(pub u32);

impl PageId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl From<PageId> for crate::page_table::PageId {
    #[inline]
    fn from(page: PageId) -> Self {
        Self::new(page.0.into())
    }
}

impl fmt::Display for PageId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A page outside a frame.
#[derive(Clone)]
pub(crate) struct Page(pub Box<[u64]>);

impl Page {
    /// The page's memory is touched, so that no request pays for that.
    pub(crate) fn blank(bytes: usize) -> Self {
        Self(vec![u64::MAX; bytes / size_of::<u64>()].into())
    }

    /// A page as new storage holds it: at version 0.
    pub(crate) fn initial(id: PageId) -> Self {
        let mut page = Self::blank(PAGE_BYTES);
        page.stamp(id, 0);
        page
    }

    pub(crate) fn words_mut(&mut self) -> PageMut<'_> {
        PageMut::Plain(&mut self.0)
    }

    pub(crate) fn stamp(&mut self, id: PageId, version: u32) {
        Stamp::new(id, version).put_on(&mut self.words_mut());
    }

    pub(super) fn verify(&self, id: PageId, version: u32) -> Result<(), String> {
        Stamp::on(PageRef::Plain(&self.0)).verify(id, version)
    }
}

/// A page's first word, which has its id and version, and its last, which is the complement.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Stamp(pub [u64; 2]);

impl Stamp {
    #[inline]
    pub(super) fn new(id: PageId, version: u32) -> Self {
        let front = u64::from(id.0) << 32 | u64::from(version);
        Self([front, !front])
    }

    #[inline]
    pub(super) fn on(page: PageRef) -> Self {
        Self([page.get(0), page.get(page.words() - 1)])
    }

    #[inline]
    pub(super) fn put_on(self, page: &mut PageMut) {
        page.set(0, self.0[0]);
        page.set(page.as_ref().words() - 1, self.0[1]);
    }

    /// Panics unless the page has [`PAGE_BYTES`].
    #[inline]
    pub(crate) fn on_bytes(page: &[u8]) -> Self {
        assert!(page.len() == PAGE_BYTES, "a page has {PAGE_BYTES} bytes, not {}", page.len());
        Self([0, LAST_WORD].map(|at| u64::from_ne_bytes(page.as_chunks().0[at])))
    }

    #[inline]
    pub(crate) fn put_on_bytes(self, page: &mut [u8]) {
        let words = page.as_chunks_mut().0;
        [words[0], words[LAST_WORD]] = self.0.map(u64::to_ne_bytes);
    }

    /// Says what is wrong unless both ends carry this id and version.
    #[inline]
    pub(super) fn verify(self, id: PageId, version: u32) -> Result<(), String> {
        if self == Self::new(id, version) { Ok(()) } else { Err(mismatch(id, version, self)) }
    }
}

#[cold]
fn mismatch(id: PageId, version: u32, Stamp([front, end]): Stamp) -> String {
    let found = match front == !end {
        true => format!("page {} at version {}", front >> 32, front as u32),
        false => "a torn or blank page".to_owned(),
    };
    format!("gave {found} for page {id} at version {version}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrong_stale_torn_and_blank_pages_are_told_from_the_right_one() {
        let mut page = Page::initial(PageId(7));
        page.stamp(PageId(7), 3);
        assert_eq!(page.verify(PageId(7), 3), Ok(()));
        assert!(page.verify(PageId(8), 3).unwrap_err().starts_with("gave page 7 at version 3"));
        assert!(page.verify(PageId(7), 4).is_err());
        *page.0.last_mut().unwrap() ^= 1;
        assert!(page.verify(PageId(7), 3).unwrap_err().contains("torn"));
        assert!(Page::blank(PAGE_BYTES).verify(PageId(0), 0).is_err());
    }
}
