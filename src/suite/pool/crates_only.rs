//! A pool of published crates and nothing of ours: dashmap, parking_lot, CLOCK and a locked deque.
//!
//! A page enters and leaves its frame, and the table, under the frame's write latch. The table's
//! answer may be stale, so a request checks under the latch which page the frame holds. No thread
//! waits for a latch while it holds a lock of the table.

use std::collections::VecDeque;
use std::io;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use crossbeam_utils::{Backoff, CachePadded};
use dashmap::{DashMap, Entry};
use hashbrown::DefaultHashBuilder;
use parking_lot::{Mutex, RwLock, RwLockWriteGuard};

use super::whole::{PoolStorage, WholePool};
use crate::FrameCount;
use crate::pool::PAGE_BYTES;

/// With dashmap's default, four for each CPU, threads meet in a shard far more often.
const SHARDS: usize = 1024;

/// The bytes come last, so that the other fields lie next to the latch.
#[repr(C)]
struct Frame {
    page: Option<u64>,
    is_dirty: bool,
    bytes: [u8; PAGE_BYTES],
}

type Latched<'a> = RwLockWriteGuard<'a, Frame>;

pub(super) struct CratesOnly {
    table: DashMap<u64, u32, DefaultHashBuilder>,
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
        let index = *self.table.get(&page)? as usize;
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
        let is_first = match self.table.entry(page) {
            Entry::Vacant(entry) => Some(entry.insert(index as u32)).is_some(),
            Entry::Occupied(_) => false,
        };
        if !is_first {
            self.free.lock().push_back(index);
            return Ok(None);
        }
        self.storage.read(page, &mut frame.bytes).inspect_err(|_| {
            self.table.remove(&page);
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
                self.table.remove(&victim);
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
            table: DashMap::with_capacity_and_hasher_and_shard_amount(count, hasher, SHARDS),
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
