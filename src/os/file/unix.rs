//! A file that has no name, and so is gone when the process ends, however it ends.

use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::path::Path;

use super::contract::{Caching, ScratchFile};

pub(crate) struct Nameless(File);

impl ScratchFile for Nameless {
    fn create(folder: &Path, caching: Caching) -> io::Result<Self> {
        let file = tempfile::tempfile_in(folder)?;
        if caching == Caching::Direct {
            bypass_cache(&file)?;
        }
        Ok(Self(file))
    }

    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        self.0.read_exact_at(buffer, offset)
    }

    fn write_at(&self, buffer: &[u8], offset: u64) -> io::Result<()> {
        self.0.write_all_at(buffer, offset)
    }

    fn sync(&self) -> io::Result<()> {
        self.0.sync_all()
    }

    /// tmpfs takes the flag for direct I/O although it has no device.
    #[cfg(target_os = "linux")]
    fn is_in_memory(&self) -> bool {
        // SAFETY: all zeros is a valid `statfs`.
        let mut about: libc::statfs = unsafe { std::mem::zeroed() };
        // SAFETY: the descriptor is open, and the pointer is to a writable `statfs`.
        let status = unsafe { libc::fstatfs(std::os::fd::AsRawFd::as_raw_fd(&self.0), &mut about) };
        // The two numbers' types differ from one C library to the next.
        status == 0 && i128::from(about.f_type) == i128::from(libc::TMPFS_MAGIC)
    }
}

#[cfg(any(target_os = "linux", target_os = "macos"))]
fn bypass_cache(file: &File) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    let (command, value) = (libc::F_SETFL, libc::O_DIRECT);
    #[cfg(target_os = "macos")]
    let (command, value) = (libc::F_NOCACHE, 1);
    // SAFETY: the descriptor is open, and both commands take a plain integer.
    match unsafe { libc::fcntl(std::os::fd::AsRawFd::as_raw_fd(file), command, value) } {
        -1 => Err(io::Error::last_os_error()),
        _ => Ok(()),
    }
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn bypass_cache(_: &File) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
