//! A pool of published crates and nothing of ours: scc, parking_lot, CLOCK and a locked deque.
//!
//! A page enters and leaves its frame, and the table, under the frame's write latch. The table's
//! answer may be stale, so a request checks under the latch which page the frame holds. No thread
//! waits for a latch while it holds a lock of the table.

use std::collections::VecDeque;
use std::io;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use crossbeam_utils::{Backoff, CachePadded};
use hashbrown::DefaultHashBuilder;
use parking_lot::{Mutex, RwLock, RwLockWriteGuard};
use scc::HashIndex;

use super::whole::{PoolStorage, WholePool};
use crate::FrameCount;
use crate::pool::PAGE_BYTES;

/// The table needs room for the entries that are removed and not yet reclaimed.
const ROOM_A_FRAME: usize = 2;

/// The bytes come last, so that the other fields lie next to the latch.
#[repr(C)]
struct Frame {
    page: Option<u64>,
    is_dirty: bool,
    bytes: [u8; PAGE_BYTES],
}

type Latched<'a> = RwLockWriteGuard<'a, Frame>;

pub(super) struct CratesOnly {
    /// Neither dashmap nor papaya was as fast both at 70% hits and on distant cores.
    table: HashIndex<u64, u32, DefaultHashBuilder>,
    frames: Box<[RwLock<Frame>]>,
    /// CLOCK's use bits. Relaxed, as is the hand: both only choose victims.
    used: Box<[AtomicBool]>,
    hand: CachePadded<AtomicUsize>,
    free: CachePadded<Mutex<VecDeque<usize>>>,
    storage: PoolStorage,
}

impl CratesOnly {
    /// Finds the page's frame, and counts that as a use.
    #[inline]
    fn find(&self, page: u64) -> Option<&RwLock<Frame>> {
        let index = self.table.peek_with(&page, |_, &index| index)? as usize;
        // A store at every hit would take the cache line from the other cores.
        if !self.used[index].load(Relaxed) {
            self.used[index].store(true, Relaxed);
        }
        Some(&self.frames[index])
    }

    /// `None` if another thread entered the page first.
    #[inline(never)]
    fn load(&self, page: u64) -> io::Result<Option<Latched<'_>>> {
        let (index, mut frame) = self.vacant_frame()?;
        if self.table.insert_sync(page, index as u32).is_err() {
            self.free.lock().push_back(index);
            return Ok(None);
        }
        self.storage.read(page, &mut frame.bytes).inspect_err(|_| {
            self.table.remove_sync(&page);
            self.free.lock().push_back(index);
        })?;
        frame.page = Some(page);
        Ok(Some(frame))
    }

    /// A frame from the free list, or else CLOCK's victim. Waits while every frame is in use.
    fn vacant_frame(&self) -> io::Result<(usize, Latched<'_>)> {
        let backoff = Backoff::new();
        loop {
            let free = self.free.lock().pop_front();
            if let Some(index) = free {
                return Ok((index, self.frames[index].write()));
            }
            let index = self.next_unused();
            if let Some(mut frame) = self.frames[index].try_write()
                && let Some(victim) = frame.page
            {
                self.clean(&mut frame)?;
                self.table.remove_sync(&victim);
                frame.page = None;
                return Ok((index, frame));
            }
            backoff.snooze();
        }
    }

    fn next_unused(&self) -> usize {
        loop {
            let index = self.hand.fetch_add(1, Relaxed) % self.frames.len();
            if !self.used[index].load(Relaxed) {
                return index;
            }
            self.used[index].store(false, Relaxed);
        }
    }

    fn clean(&self, frame: &mut Frame) -> io::Result<()> {
        if let Some(page) = frame.page.filter(|_| frame.is_dirty) {
            self.storage.write(page, &frame.bytes)?;
            frame.is_dirty = false;
        }
        Ok(())
    }
}

impl WholePool for CratesOnly {
    fn new(frames: FrameCount, storage: PoolStorage) -> io::Result<Self> {
        let (count, hasher) = (frames.as_usize(), DefaultHashBuilder::default());
        let vacant = |_| RwLock::new(Frame { page: None, is_dirty: false, bytes: [0; _] });
        Ok(Self {
            table: HashIndex::with_capacity_and_hasher(ROOM_A_FRAME * count, hasher),
            frames: (0..count).map(vacant).collect(),
            used: (0..count).map(|_| AtomicBool::new(false)).collect(),
            hand: CachePadded::default(),
            free: Mutex::new((0..count).collect()).into(),
            storage,
        })
    }

    #[inline]
    fn read<R>(&self, page: u64, look: impl Fn(&[u8]) -> R) -> io::Result<R> {
        loop {
            let frame = match self.find(page) {
                Some(frame) => Some(frame.read()),
                None => self.load(page)?.map(RwLockWriteGuard::downgrade),
            };
            if let Some(frame) = frame.filter(|it| it.page == Some(page)) {
                return Ok(look(&frame.bytes));
            }
        }
    }

    #[inline]
    fn write<R>(&self, page: u64, change: impl FnOnce(&mut [u8]) -> R) -> io::Result<R> {
        loop {
            let frame = match self.find(page) {
                Some(frame) => Some(frame.write()),
                None => self.load(page)?,
            };
            if let Some(mut frame) = frame.filter(|it| it.page == Some(page)) {
                frame.is_dirty = true;
                return Ok(change(&mut frame.bytes));
            }
        }
    }

    fn flush(&self) -> io::Result<()> {
        self.frames.iter().try_for_each(|frame| self.clean(&mut frame.write()))
    }
}
