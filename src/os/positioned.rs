//! Reads and writes at an offset, of which any number may be under way on one file.

use std::fs::File;
use std::io::{self, Read, Write};

/// A place in a file, which a read or a write moves on.
pub(crate) struct At<'a>(pub &'a File, pub u64);

impl Read for At<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read: io::Result<usize> = cfg_select! {
            unix => std::os::unix::fs::FileExt::read_at(self.0, buffer, self.1),
            windows => std::os::windows::fs::FileExt::seek_read(self.0, buffer, self.1),
            _ => Err(io::ErrorKind::Unsupported.into()),
        };
        read.inspect(|&bytes| self.1 += bytes as u64)
    }
}

impl Write for At<'_> {
    fn write(&mut self, buffer: &[u8]) -> io::Result<usize> {
        let written: io::Result<usize> = cfg_select! {
            unix => std::os::unix::fs::FileExt::write_at(self.0, buffer, self.1),
            windows => std::os::windows::fs::FileExt::seek_write(self.0, buffer, self.1),
            _ => Err(io::ErrorKind::Unsupported.into()),
        };
        written.inspect(|&bytes| self.1 += bytes as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
