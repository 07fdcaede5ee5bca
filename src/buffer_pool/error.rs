//! Why a call failed.

use std::{fmt, io};

pub(super) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call to the pool failed. The pool stays usable, and has lost nothing.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// Every frame was held at one moment, by a guard, a pin or a request under way.
    AllFramesHeld,
    /// The storage could not read the page.
    Read(io::Error),
    /// The storage could not write a page, which stays dirty and in the pool.
    Write(io::Error),
    /// The page to delete has a pin.
    Pinned,
    /// The calling thread has the page's write guard, so it would wait for itself.
    HeldByCaller,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::AllFramesHeld => write!(f, "every frame is held: drop a guard, or add frames"),
            Self::Read(cause) => write!(f, "cannot read the page: {cause}"),
            Self::Write(cause) => write!(f, "cannot write a page, which stays dirty: {cause}"),
            Self::Pinned => write!(f, "the page is pinned: drop its pins before deleting it"),
            Self::HeldByCaller => write!(f, "this thread is writing the page: drop its guard"),
        }
    }
}

impl std::error::Error for Error {}
