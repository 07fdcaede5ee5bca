//! Where pages live outside the pool.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use crate::os::positioned::At;

/// Where pages live outside the pool. Calls for different pages run at once, and calls for one page
/// never do. A storage must not call its pool.
pub trait Storage<K> {
    /// Fills all of `page`, which still holds another page's bytes.
    fn read(&self, key: &K, page: &mut [u8]) -> io::Result<()>;

    /// Stores the page, so that a later `read` finds it.
    fn write(&self, key: &K, page: &[u8]) -> io::Result<()>;
}

/// Pages in one file, in the order of their numbers. To read past the file's end is an error.
#[derive(Debug)]
pub struct FileStorage(pub File);

impl FileStorage {
    /// Opens the file, or creates an empty one.
    pub fn open(path: impl AsRef<Path>) -> io::Result<Self> {
        File::options().read(true).write(true).create(true).truncate(false).open(path).map(Self)
    }

    fn at(&self, number: u64, page: &[u8]) -> io::Result<At<'_>> {
        let too_far = || io::Error::other(format!("no file is long enough for page {number}"));
        Ok(At(&self.0, number.checked_mul(page.len() as u64).ok_or_else(too_far)?))
    }
}

impl Storage<u64> for FileStorage {
    fn read(&self, &number: &u64, page: &mut [u8]) -> io::Result<()> {
        self.at(number, page)?.read_exact(page).map_err(|error| match error.kind() {
            kind @ io::ErrorKind::UnexpectedEof => {
                io::Error::new(kind, format!("the file ends before page {number}: create it first"))
            }
            _ => error,
        })
    }

    fn write(&self, &number: &u64, page: &[u8]) -> io::Result<()> {
        self.at(number, page)?.write_all(page)
    }
}
