//! Why a request failed.

use std::{fmt, io};

use super::PageId;

#[derive(Debug)]
pub(crate) enum Error {
    /// The page is not in the pool, and the frame meant for it is free again.
    Read(PageId, io::Error),
    /// The pages that were to be written are still in the pool, and still dirty.
    Write(io::Error),
    /// The error of another whole pool, which does not say what went wrong where.
    Request(PageId, io::Error),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Read(page, cause) => write!(f, "could not read page {page}: {cause}"),
            Self::Write(cause) => write!(f, "could not write a page back: {cause}"),
            Self::Request(page, cause) => write!(f, "failed a request for page {page}: {cause}"),
        }
    }
}

impl std::error::Error for Error {}
