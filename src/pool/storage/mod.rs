//! Where pages live when they are not in the pool. New storage holds every page at version 0.

#[cfg(feature = "suite")]
mod file;
mod memory;
#[cfg(feature = "suite")]
mod model;
#[cfg(feature = "suite")]
mod stamps;

use std::io;

#[cfg(feature = "suite")]
pub(crate) use file::TemporaryFile;
pub(crate) use memory::Memory;
#[cfg(feature = "suite")]
pub(crate) use model::{Latencies, ModelledDevice, Wait};
#[cfg(feature = "suite")]
pub(crate) use stamps::{STAMPED_BYTES, Stamps};

use super::{PAGE_BYTES, Page, PageId};
use crate::latch::PageMut;

pub(crate) trait Storage: Send + Sync {
    fn page_bytes(&self) -> usize {
        PAGE_BYTES
    }

    fn read(&self, id: PageId, into: &mut PageMut) -> io::Result<()>;

    /// Writes distinct pages, several at a time if it can. After an error, any may be written.
    fn write(&self, pages: &[(PageId, Page)]) -> io::Result<()>;

    /// Shows `visit` every page in order, as fast as it can.
    fn scan(&self, visit: &mut dyn FnMut(PageId, &Page)) -> io::Result<()>;
}

fn beyond_the_end(id: impl std::fmt::Display, pages: usize) -> io::Error {
    let message = format!("the storage has {pages} pages, and so no page {id}");
    io::Error::new(io::ErrorKind::InvalidInput, message)
}
