//! A storage for the tests, whose calls can fail, panic or stall.

mod calls;
mod failures;
mod stress;
mod waits;

use std::collections::{HashMap, HashSet};
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Mutex;

use super::*;
use crate::FrameCount;
use crate::sync::deadline_test::within_deadline;

const PAGE_BYTES: usize = 100;

type Pool<'a> = BufferPool<u64, &'a Disk<'a>>;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Io {
    Read(u64),
    Write(u64),
}

/// A page holds its number at one end, and a count at the other.
struct Disk<'a> {
    counts: Mutex<HashMap<u64, u64>>,
    log: Mutex<Vec<Io>>,
    busy: Mutex<HashSet<u64>>,
    /// Runs within each call, before the call has any effect.
    interfere: Box<dyn Fn(Io) -> io::Result<()> + Send + Sync + 'a>,
}

impl<'a> Disk<'a> {
    fn new(interfere: impl Fn(Io) -> io::Result<()> + Send + Sync + 'a) -> Self {
        let (counts, log, busy) = Default::default();
        Self { counts, log, busy, interfere: Box::new(interfere) }
    }

    fn sound() -> Self {
        Self::new(|_| Ok(()))
    }

    fn pool(&'a self, frames: u64) -> Pool<'a> {
        BufferPool::new(FrameCount::new(frames).unwrap(), PAGE_BYTES, self).unwrap()
    }

    fn count(&self, key: u64) -> u64 {
        self.counts.lock().unwrap().get(&key).copied().unwrap_or(0)
    }

    fn take_log(&self) -> Vec<Io> {
        std::mem::take(&mut self.log.lock().unwrap())
    }

    fn begin(&self, io: Io) -> io::Result<()> {
        let (Io::Read(key) | Io::Write(key)) = io;
        assert!(self.busy.lock().unwrap().insert(key), "{io:?} overlaps another call");
        self.log.lock().unwrap().push(io);
        let outcome = catch_unwind(AssertUnwindSafe(|| (self.interfere)(io)));
        self.busy.lock().unwrap().remove(&key);
        outcome.unwrap_or_else(|panic| resume_unwind(panic))
    }
}

impl Storage<u64> for &Disk<'_> {
    fn read(&self, &key: &u64, page: &mut [u8]) -> io::Result<()> {
        page.fill(0xff);
        self.begin(Io::Read(key))?;
        stamp(page, key, self.count(key));
        Ok(())
    }

    fn write(&self, &key: &u64, page: &[u8]) -> io::Result<()> {
        self.begin(Io::Write(key))?;
        self.counts.lock().unwrap().insert(key, count(page, key));
        Ok(())
    }
}

fn stamp(page: &mut [u8], key: u64, count: u64) {
    *page.first_chunk_mut().unwrap() = key.to_le_bytes();
    *page.last_chunk_mut().unwrap() = count.to_le_bytes();
}

fn count(page: &[u8], key: u64) -> u64 {
    assert_eq!(page.first_chunk(), Some(&key.to_le_bytes()), "the wrong page");
    u64::from_le_bytes(*page.last_chunk().unwrap())
}

fn raise(page: &mut [u8], key: u64) {
    stamp(page, key, count(page, key) + 1);
}

fn read(pool: &Pool, key: u64) -> u64 {
    count(&pool.read(&key).unwrap(), key)
}

fn update(pool: &Pool, key: u64) {
    raise(&mut pool.write(&key).unwrap(), key);
}

/// The payload of a panic that a test means to cause.
struct Planned;

fn planned_panic() -> ! {
    resume_unwind(Box::new(Planned))
}

/// `None` after a planned panic. Any other goes on.
fn surviving<R>(call: impl FnOnce() -> R) -> Option<R> {
    match catch_unwind(AssertUnwindSafe(call)) {
        Err(panic) if !panic.is::<Planned>() => resume_unwind(panic),
        outcome => outcome.ok(),
    }
}

/// No frame has leaked if as many new pages can be held at once.
fn assert_has_frames(pool: &Pool, frames: u64) {
    let _held = Vec::from_iter((0..frames).map(|page| pool.read(&(1000 + page)).unwrap()));
    assert!(matches!(pool.read(&999), Err(Error::AllFramesHeld)));
}
