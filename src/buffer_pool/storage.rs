//! Where pages live outside the pool.

use std::fs::File;
use std::io;
use std::path::Path;

use crate::os::positioned;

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
}

impl Storage<u64> for FileStorage {
    fn read(&self, number: &u64, page: &mut [u8]) -> io::Result<()> {
        positioned::read_page(&self.0, *number, page)
    }

    fn write(&self, number: &u64, page: &[u8]) -> io::Result<()> {
        positioned::write_page(&self.0, *number, page)
    }
}
