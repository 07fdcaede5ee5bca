//! Pages and the requests for them.

/// A page's number among the pages of one trace or workload, which are numbered from 0 without
/// gaps, so that a policy finds a page's state by indexing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct PageId(u32);

impl PageId {
    /// The most pages that a trace or workload can have: a [`Request`] keeps one bit for itself.
    pub(crate) const LIMIT: u32 = 1 << 31;

    #[inline]
    pub(crate) const fn new(number: u32) -> Self {
        debug_assert!(number < Self::LIMIT);
        Self(number)
    }

    #[inline]
    pub(crate) const fn get(self) -> u32 {
        self.0
    }

    #[inline]
    pub(crate) const fn index(self) -> usize {
        self.0 as usize
    }
}

/// A read or a write of one page, in four bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Request(u32);

impl Request {
    #[inline]
    pub(crate) const fn new(page: PageId, is_write: bool) -> Self {
        Self(page.0 << 1 | is_write as u32)
    }

    #[inline]
    pub(crate) const fn page(self) -> PageId {
        PageId(self.0 >> 1)
    }

    #[inline]
    pub(crate) const fn is_write(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub(super) const fn from_bits(bits: u32) -> Self {
        Self(bits)
    }

    #[inline]
    pub(super) const fn to_bits(self) -> u32 {
        self.0
    }
}
