//! Pages of a file by their numbers. No call relies on the file's cursor, so threads share a handle.

use std::fs::File;
use std::io::{self, Read, Write};

pub(crate) fn read_page(file: &File, number: u64, page: &mut [u8]) -> io::Result<()> {
    At::page(file, number, page)?.read_exact(page).map_err(|error| match error.kind() {
        kind @ io::ErrorKind::UnexpectedEof => {
            io::Error::new(kind, format!("the file ends before page {number}: create it first"))
        }
        _ => error,
    })
}

pub(crate) fn write_page(file: &File, number: u64, page: &[u8]) -> io::Result<()> {
    At::page(file, number, page)?.write_all(page)
}

/// A place in a file, which a read or a write moves on.
struct At<'a>(&'a File, u64);

impl<'a> At<'a> {
    fn page(file: &'a File, number: u64, page: &[u8]) -> io::Result<Self> {
        // Windows takes the highest offsets for orders, such as to append.
        let offset = number.checked_mul(page.len() as u64).filter(|&it| it <= i64::MAX as u64);
        let too_far = || io::Error::other(format!("no file is long enough for page {number}"));
        Ok(Self(file, offset.ok_or_else(too_far)?))
    }
}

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
