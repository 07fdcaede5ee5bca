//! The latch's one word.
//!
//! Readers and writers take turns. A writer that finds readers keeps new ones out, and a reader that
//! finds a writer counts itself in at once, so that it comes before the next writer.

use std::time::{Duration, Instant};

use super::room::Room;
use crate::sync::Backoff;
use crate::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use crate::sync::atomic::{AtomicU64, fence};

/// The threads that hold the shared latch or, while `WRITING` is set, will hold it next.
const READERS: u64 = (1 << 16) - 1;
/// Somebody sleeps in the latch's room. Changed only under the room's lock.
const ASLEEP: u64 = 1 << 16;
/// A writer waits for the readers to leave. Never set together with `WRITING`.
const WANTED: u64 = 1 << 17;
/// Set by `watch`. Whoever leaves the latch free clears it, before the guard's drop returns.
const WATCHED: u64 = 1 << 18;
/// The lowest bit of the version, so that adding it again both unlocks and counts the write.
const WRITING: u64 = 1 << 19;
const VERSION: u64 = !(WRITING - 1);

/// A latch of eight bytes that guards no data of its own. Its waiters spin briefly, and then sleep.
///
/// What an optimistic reader loads, a writer may be storing, so both must use atomics. Relaxed ones
/// will do. Under the shared latch, plain loads will.
///
/// The latch's guards are `Send`, so the compiler lets a task hold one across an `.await`, which can deadlock
/// the runtime. The guards of [`frames`](crate::frames) are not `Send`.
///
/// Writers get the latch in no set order. Readers beyond 65,535 wait. A version comes round again
/// after 2<sup>44</sup> writes, which at 10 ns each is two days within one read.
///
/// ```
/// use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
/// use framebench::latch::RawHybrid;
///
/// let (latch, child) = (RawHybrid::new(), AtomicU64::new(7));
/// let optimistic = latch.version().and_then(|version| {
///     let seen = child.load(Relaxed);
///     latch.is_still(version).then_some(seen)
/// });
/// let seen = optimistic.unwrap_or_else(|| {
///     let _shared = latch.shared();
///     child.load(Relaxed)
/// });
/// assert_eq!(seen, 7);
/// ```
#[derive(Debug, Default)]
pub struct RawHybrid(AtomicU64);

/// Where an optimistic read began.
#[derive(Clone, Copy, Debug)]
pub struct Version(u64);

/// Who holds a latch.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Holder {
    Nobody,
    Readers,
    Writer,
}

/// Keeps writers out until it is dropped.
#[derive(Debug)]
#[must_use]
pub struct SharedGuard<'a>(&'a RawHybrid);

/// Keeps all others out until it is dropped, and fails every optimistic read that overlaps it.
#[derive(Debug)]
#[must_use]
pub struct ExclusiveGuard<'a>(&'a RawHybrid);

impl RawHybrid {
    /// A free latch.
    #[cfg(not(framebench_loom))]
    pub const fn new() -> Self {
        Self(AtomicU64::new(0))
    }

    /// A free latch. The model checker's atomics cannot be constants.
    #[cfg(framebench_loom)]
    pub fn new() -> Self {
        Self::default()
    }

    /// Begins an optimistic read, unless a writer is at work.
    #[inline]
    pub fn version(&self) -> Option<Version> {
        // Acquire pairs with the Release in `end_write`.
        let word = self.0.load(Acquire);
        (word & WRITING == 0).then_some(Version(word))
    }

    /// Waits until no writer is at work, though another may have come by the time it returns.
    #[cold]
    pub(in crate::latch) fn await_writer(&self) {
        self.wait_until(None, |word| word & WRITING == 0);
    }

    /// Whether no writer has come since `version`. If one has, trust nothing loaded meanwhile.
    #[inline]
    #[must_use]
    pub fn is_still(&self, version: Version) -> bool {
        // Pairs with the fence in `try_exclusive_if`, and orders the load after it.
        fence(Acquire);
        (self.0.load(Relaxed) ^ version.0) & VERSION == 0
    }

    /// Waits for the shared latch. A thread that takes it twice can deadlock with a writer.
    #[inline]
    pub fn shared(&self) -> SharedGuard<'_> {
        self.try_shared().unwrap_or_else(|| self.shared_contended(admits_reader))
    }

    /// As [`shared`](Self::shared), but a writer that only waits keeps this reader out for no longer
    /// than `patience`. That writer may be waiting for a guard of the very same thread.
    pub(crate) fn shared_overtaking(&self, patience: Duration) -> SharedGuard<'_> {
        self.wait_until(Some(Instant::now() + patience), admits_reader);
        self.shared_contended(|word| admits_reader(word & !WANTED))
    }

    /// Begins to watch for a moment in which the latch is free, and says who holds it now. One
    /// thread at a time may watch.
    pub(crate) fn watch(&self) -> Holder {
        // Acquire pairs with the Release in both guards, and in `unwatch`.
        match self.0.fetch_or(WATCHED, Acquire) {
            word if word & WRITING != 0 => Holder::Writer,
            word if word & READERS != 0 => Holder::Readers,
            _ => Holder::Nobody,
        }
    }

    /// Ends the watch. If `watch` found a holder, `true` means that the latch was held ever since.
    pub(crate) fn unwatch(&self) -> bool {
        // Release pairs with the Acquire in a later `watch`.
        self.0.fetch_and(!WATCHED, Release) & WATCHED != 0
    }

    /// The shared latch, unless a writer holds this one or waits for its readers to leave.
    #[inline]
    pub fn try_shared(&self) -> Option<SharedGuard<'_>> {
        self.update(|word| (word & WRITING == 0 && admits_reader(word)).then(|| word + 1))?;
        Some(SharedGuard(self))
    }

    /// Waits for the exclusive latch.
    #[inline]
    pub fn exclusive(&self) -> ExclusiveGuard<'_> {
        self.try_exclusive().unwrap_or_else(|| self.exclusive_contended())
    }

    /// The exclusive latch, unless somebody holds this one in either mode.
    #[inline]
    pub fn try_exclusive(&self) -> Option<ExclusiveGuard<'_>> {
        self.try_exclusive_if(|_| true)
    }

    /// Turns an optimistic read into the exclusive latch. On success, all that was loaded since
    /// `version` still holds.
    ///
    /// The upgrade fails if a writer has come since, and also while somebody holds the shared latch. So do
    /// not retry without end: fall back on [`exclusive`](Self::exclusive), and read again.
    #[inline]
    pub fn try_upgrade(&self, version: Version) -> Option<ExclusiveGuard<'_>> {
        // As in `is_still`.
        fence(Acquire);
        self.try_exclusive_if(|word| (word ^ version.0) & VERSION == 0)
    }

    #[inline]
    fn try_exclusive_if(&self, accept: impl Fn(u64) -> bool) -> Option<ExclusiveGuard<'_>> {
        let is_free = |word| word & (READERS | WRITING) == 0;
        self.update(|word| (is_free(word) && accept(word)).then_some(word & !WANTED | WRITING))?;
        // Pairs with the fence in `is_still`: who sees a store of this writer sees `WRITING`.
        fence(Release);
        Some(ExclusiveGuard(self))
    }

    #[cold]
    fn exclusive_contended(&self) -> ExclusiveGuard<'_> {
        let only_readers = |word| word & READERS != 0 && word & (WRITING | WANTED) == 0;
        loop {
            self.update(|word| only_readers(word).then_some(word | WANTED));
            self.wait_until(None, |word| word & (READERS | WRITING) == 0 || only_readers(word));
            if let Some(guard) = self.try_exclusive() {
                return guard;
            }
        }
    }

    #[cold]
    fn shared_contended(&self, admits: fn(u64) -> bool) -> SharedGuard<'_> {
        while self.update(|word| admits(word).then(|| word + 1)).is_none() {
            self.wait_until(None, admits);
        }
        self.await_writer();
        SharedGuard(self)
    }

    /// Ends a write, and leaves `readers` more holders of the shared latch.
    #[inline]
    fn end_write(&self, readers: u64) {
        // Release pairs with the Acquire in `version`, `update` and `wait_until`.
        if self.0.fetch_add(WRITING + readers, Release) & (ASLEEP | WATCHED) != 0 {
            self.wake();
        }
    }

    /// Applies `change` unless it declines.
    #[inline]
    fn update(&self, change: impl FnMut(u64) -> Option<u64>) -> Option<u64> {
        // Acquire pairs with the Release in both guards.
        self.0.fetch_update(Acquire, Relaxed, change).ok()
    }

    fn wait_until(&self, deadline: Option<Instant>, ready: impl Fn(u64) -> bool) {
        let backoff = Backoff::new();
        // Acquire pairs with the Release in `end_write`, for a reader that is counted in.
        while !ready(self.0.load(Acquire)) {
            if backoff.is_spent() {
                let left = deadline.map(|it| it.saturating_duration_since(Instant::now()));
                if left == Some(Duration::ZERO) {
                    return;
                }
                // The flag is set on the very word that blocks, so whoever unblocks it sees the flag.
                let is_blocked = || self.update(|it| (!ready(it)).then_some(it | ASLEEP)).is_some();
                Room::of(self).sleep_if(is_blocked, left);
            } else {
                backoff.snooze();
            }
        }
    }

    #[cold]
    fn wake(&self) {
        // Relaxed: the room's lock orders it.
        Room::of(self).wake_all(|| _ = self.0.fetch_and(!(ASLEEP | WATCHED), Relaxed));
    }
}

#[inline]
fn admits_reader(word: u64) -> bool {
    // A writer keeps one place in the count, for its downgrade.
    word & WANTED == 0 && (word & READERS) + u64::from(word & WRITING != 0) < READERS
}

impl<'a> ExclusiveGuard<'a> {
    /// Ends the write and keeps the shared latch, so that no other writer comes between.
    #[inline]
    pub fn downgrade(self) -> SharedGuard<'a> {
        let latch = self.0;
        std::mem::forget(self);
        latch.end_write(1);
        SharedGuard(latch)
    }
}

impl Drop for SharedGuard<'_> {
    #[inline]
    fn drop(&mut self) {
        // Release pairs with the Acquire in `update`.
        let word = self.0.0.fetch_sub(1, Release);
        if word & (ASLEEP | WATCHED) != 0 && matches!(word & READERS, 1 | READERS) {
            self.0.wake();
        }
    }
}

impl Drop for ExclusiveGuard<'_> {
    #[inline]
    fn drop(&mut self) {
        self.0.end_write(0);
    }
}

#[cfg(all(test, not(framebench_loom)))]
mod tests {
    use std::thread;

    use super::*;

    #[test]
    fn a_downgrade_finds_a_place_among_the_readers_that_wait() {
        let latch = RawHybrid::new();
        let exclusive = latch.exclusive();
        while latch.update(|word| admits_reader(word).then(|| word + 1)).is_some() {}
        let _shared = exclusive.downgrade();
        assert_eq!(latch.0.load(Relaxed), 2 * WRITING + READERS);
    }

    #[test]
    fn readers_and_writers_take_turns() {
        let (latch, order) = (RawHybrid::new(), std::sync::Mutex::new(Vec::new()));
        let note = |who| order.lock().unwrap().push(who);
        let until = |bits| crate::sync::wait_until(|| latch.0.load(Relaxed) & bits == bits);
        thread::scope(|scope| {
            let first_reader = latch.shared();
            scope.spawn(|| {
                let first = latch.exclusive();
                note("writer");
                until(1);
                drop(first);
                let _second = latch.exclusive();
                note("writer again");
            });
            until(WANTED | ASLEEP);
            assert!(!admits_reader(latch.0.load(Relaxed)) && latch.version().is_some());
            drop(first_reader);
            until(WRITING);
            let _shared = latch.shared();
            note("reader");
        });
        assert_eq!(*order.lock().unwrap(), ["writer", "reader", "writer again"]);
    }
}
