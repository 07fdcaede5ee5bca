//! BRAVO (Dice and Kogan, "Biased Locking for Reader-Writer Locks", 2019).
//!
//! While a lock is *biased*, a reader leaves it alone and enters the lock's address in a table that
//! all locks share. A writer ends the bias, and waits until the address has left the table. This is
//! the variant in which a thread keeps to one row, so that a writer searches only one column.
//!
//! The table has 64 rows. Threads are numbered as they first read, and take the row of their number
//! modulo 64. Numbers are never reused, so two threads can share a row even when few are alive. A
//! reader that finds its slot taken uses the read lock.

use std::sync::LazyLock;
use std::time::Instant;

use super::{Latch, PageMut, PageRef};
use crate::sync::atomic::Ordering::{Acquire, Relaxed, Release, SeqCst};
use crate::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, fence};
use crate::sync::{Backoff, RwLock, UnsafeCell, acquired, unpoisoned};

/// 4,096 slots, as in the paper.
const ROWS: usize = if cfg!(framebench_loom) { 1 } else { 64 };
const COLUMNS: usize = if cfg!(framebench_loom) { 1 } else { 64 };
/// The bias stays off for this many times as long as it took to end it.
const INHIBITION: u64 = 9;

#[repr(align(128))]
struct Row([AtomicUsize; COLUMNS]);

#[cfg(not(framebench_loom))]
static READERS: [Row; ROWS] = [const { Row([const { AtomicUsize::new(0) }; COLUMNS]) }; ROWS];
#[cfg(framebench_loom)]
loom::lazy_static!(static ref READERS: [Row; ROWS] = [Row([AtomicUsize::new(0)])];);

/// The standard library's `RwLock`, which readers pass by while writers are rare.
pub struct Bravo {
    lock: RwLock<()>,
    /// Set under the read lock, and cleared under the write lock.
    is_biased: AtomicBool,
    /// Relaxed: `lock` guards it.
    inhibited_until: AtomicU64,
    page: UnsafeCell<Box<[u64]>>,
}

// SAFETY: the page is read only under the read lock or from a slot, and changed only under the
// write lock once no slot names this latch.
unsafe impl Sync for Bravo {}

struct Slot(&'static AtomicUsize);

impl Drop for Slot {
    #[inline]
    fn drop(&mut self) {
        // Release pairs with the Acquire in `end_bias`.
        self.0.store(0, Release);
    }
}

impl Bravo {
    #[inline]
    fn address(&self) -> usize {
        std::ptr::from_ref(self).addr()
    }

    #[inline]
    fn column(&self) -> usize {
        ((self.address() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 58) as usize % COLUMNS
    }

    #[inline]
    fn try_enter(&self) -> Option<Slot> {
        // Relaxed: only a hint.
        self.is_biased.load(Relaxed).then_some(())?;
        let slot = &READERS[own_row()].0[self.column()];
        // SeqCst, twice, pairs with the fence in `end_bias`: the writer sees the slot taken, or
        // this reader sees the bias ended. The load also pairs with the Release that began it.
        slot.compare_exchange(0, self.address(), SeqCst, Relaxed).ok()?;
        let slot = Slot(slot);
        // Loom knows SeqCst only in fences.
        #[cfg(framebench_loom)]
        fence(SeqCst);
        self.is_biased.load(SeqCst).then_some(slot)
    }

    /// The caller holds the read lock.
    fn renew_bias(&self) {
        if now() >= self.inhibited_until.load(Relaxed) {
            // Release pairs with the load in `try_enter`, and hands on the last write.
            self.is_biased.store(true, Release);
        }
    }

    /// Says whether every reader has left its slot. The caller holds the write lock.
    fn end_bias(&self, may_wait: bool) -> bool {
        let began = now();
        // Relaxed: the fence, which pairs with `try_enter`, orders it.
        self.is_biased.store(false, Relaxed);
        fence(SeqCst);
        for row in READERS.iter() {
            // Acquire pairs with the Release in `Slot`.
            let has_left = || row.0[self.column()].load(Acquire) != self.address();
            let backoff = Backoff::new();
            while !has_left() {
                if !may_wait {
                    // The next writer must search again. Release: as in `renew_bias`.
                    self.is_biased.store(true, Release);
                    return false;
                }
                backoff.snooze_or_nap();
            }
        }
        let ended = now();
        self.inhibited_until.store(ended + INHIBITION * ended.saturating_sub(began), Relaxed);
        true
    }
}

impl Latch for Bravo {
    fn new(page: Box<[u64]>) -> Self {
        Self {
            lock: RwLock::new(()),
            is_biased: AtomicBool::new(true),
            inhibited_until: AtomicU64::new(0),
            page: UnsafeCell::new(page),
        }
    }

    #[inline]
    fn read<R>(&self, look: impl Fn(PageRef<'_>) -> R) -> R {
        let slot = self.try_enter();
        let _lock = slot.is_none().then(|| {
            let lock = unpoisoned(self.lock.read());
            // Relaxed: only a hint.
            if !self.is_biased.load(Relaxed) {
                self.renew_bias();
            }
            lock
        });
        // SAFETY: the slot or the read lock keeps writers out.
        self.page.with(|page| look(PageRef::Plain(unsafe { &*page })))
    }

    #[inline]
    fn write<R>(&self, change: impl FnOnce(PageMut<'_>) -> R) -> R {
        let _lock = unpoisoned(self.lock.write());
        // Relaxed: the lock orders it.
        if self.is_biased.load(Relaxed) {
            self.end_bias(true);
        }
        // SAFETY: this thread holds the write lock, and no reader has a slot.
        self.page.with_mut(|page| change(PageMut::Plain(unsafe { &mut *page })))
    }

    #[inline]
    fn try_write<R>(&self, change: impl FnOnce(PageMut<'_>) -> R) -> Option<R> {
        let _lock = acquired(self.lock.try_write())?;
        // Relaxed: the lock orders it.
        let is_alone = !self.is_biased.load(Relaxed) || self.end_bias(false);
        // SAFETY: this thread holds the write lock, and no reader has a slot.
        is_alone.then(|| self.page.with_mut(|page| change(PageMut::Plain(unsafe { &mut *page }))))
    }
}

#[inline]
fn own_row() -> usize {
    static THREADS: std::sync::atomic::AtomicUsize = std::sync::atomic::AtomicUsize::new(0);
    // Relaxed: only counts.
    thread_local!(static NUMBER: usize = THREADS.fetch_add(1, Relaxed));
    NUMBER.with(|number| number % ROWS)
}

/// The time in nanoseconds. It stands still for the model checker, whose runs must repeat.
fn now() -> u64 {
    static ORIGIN: LazyLock<Instant> = LazyLock::new(Instant::now);
    if cfg!(framebench_loom) { 0 } else { ORIGIN.elapsed().as_nanos() as u64 }
}
