//! The check on a pool's work: the version that each page must have, kept outside the pool.

use super::storage::Storage;
use super::{Access, Error, PageId, Stamp};
use crate::sync::atomic::{AtomicU32, Ordering};

/// Relaxed throughout: a page's entry is touched only under that page's latch, so a pool that fails
/// to order its requests fails the check too.
pub(crate) struct Ledger {
    /// Empty if nothing is ever written: every version is then 0, at no cost in cache misses.
    versions: Box<[AtomicU32]>,
}

#[derive(Debug)]
pub(crate) enum Lapse {
    Refused(Error),
    /// The wrong page, a stale one or a torn one.
    BadPage(String),
}

impl Ledger {
    pub(crate) fn read_only() -> Self {
        Self::new(0)
    }

    pub(crate) fn new(pages: u32) -> Self {
        Self { versions: (0..pages).map(|_| AtomicU32::new(0)).collect() }
    }

    #[inline]
    fn version(&self, page: PageId) -> u32 {
        self.versions.get(page.index()).map_or(0, |version| version.load(Ordering::Relaxed))
    }

    /// Asks for the page and checks it.
    #[inline]
    pub(crate) fn read(&self, pool: &mut impl Access, page: PageId) -> Result<(), Lapse> {
        let seen = pool.read(page, |words| (Stamp::on(words), self.version(page)));
        let (stamp, version) = seen.map_err(Lapse::Refused)?;
        stamp.verify(page, version).map_err(Lapse::BadPage)
    }

    /// Asks for the page, checks it, and gives it its next version.
    #[inline]
    pub(crate) fn write(&self, pool: &mut impl Access, page: PageId) -> Result<(), Lapse> {
        let outcome = pool.write(page, |mut words| {
            let version = self.version(page);
            Stamp::on(words.as_ref()).verify(page, version)?;
            Stamp::new(page, version.wrapping_add(1)).put_on(&mut words);
            self.versions[page.index()].store(version.wrapping_add(1), Ordering::Relaxed);
            Ok(())
        });
        outcome.map_err(Lapse::Refused)?.map_err(Lapse::BadPage)
    }

    /// Whether the storage holds every write. For after a flush, with no request under way.
    pub(crate) fn audit(&self, storage: &dyn Storage) -> Result<(), String> {
        let mut first_lapse = None;
        let scanned = storage.scan(&mut |id, page| {
            first_lapse = first_lapse.take().or(page.verify(id, self.version(id)).err());
        });
        scanned.map_err(|error| format!("could not read the storage back: {error}"))?;
        first_lapse.map_or(Ok(()), |lapse| Err(format!("after a flush, the storage {lapse}")))
    }
}
