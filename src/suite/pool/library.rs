//! The library's [`BufferPool`], entered as a user's pool would be.

use std::io;

use super::whole::{PoolStorage, WholePool};
use crate::FrameCount;
use crate::buffer_pool::{BufferPool, Error};

pub(super) struct Library(BufferPool<u64, PoolStorage>);

impl WholePool for Library {
    fn new(frames: FrameCount, storage: PoolStorage) -> io::Result<Self> {
        let pool = BufferPool::new(frames, PoolStorage::PAGE_BYTES, storage);
        pool.map(Self).map_err(io::Error::other)
    }

    #[inline]
    fn read<R>(&self, page: u64, look: impl Fn(&[u8]) -> R) -> io::Result<R> {
        once_a_frame_is_free(|| self.0.read(&page)).map(|guard| look(&guard))
    }

    #[inline]
    fn write<R>(&self, page: u64, change: impl FnOnce(&mut [u8]) -> R) -> io::Result<R> {
        once_a_frame_is_free(|| self.0.write(&page)).map(|mut guard| change(&mut guard))
    }

    fn flush(&self) -> io::Result<()> {
        self.0.flush_all().map_err(io::Error::other)
    }
}

/// With more threads than frames, the others can hold them all. None holds its frame for long.
#[inline]
fn once_a_frame_is_free<Guard>(request: impl Fn() -> Result<Guard, Error>) -> io::Result<Guard> {
    loop {
        match request() {
            Ok(guard) => return Ok(guard),
            Err(Error::AllFramesHeld) => std::thread::yield_now(),
            Err(error) => return Err(io::Error::other(error)),
        }
    }
}
