//! What the pool knows of one frame.
//!
//! A frame may change its page at any time, so a request only *tries* the latch of the frame that it
//! looked up, and then checks the label. To *wait*, it becomes a [`Waiter`] under the table's lock on
//! the key. A frame with a waiter gets no other page, so nobody waits for a page that they did not name.

use std::io;
use std::sync::{PoisonError, TryLockError};
use std::time::Duration;

use super::{Error, Storage};
use crate::FrameId;
use crate::frames::{ExclusivePage, Labelled, PlainFrames, SharedPage};
use crate::latch::{Holder, RawHybrid};
use crate::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use crate::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize};
use crate::sync::{Mutex, this_thread};

pub(super) type Header<K> = Labelled<State, Option<Label<K>>>;
pub(super) type Frames<K> = PlainFrames<Header<K>>;
pub(super) type Shared<'a, K> = SharedPage<'a, Header<K>>;
pub(super) type Exclusive<'a, K> = ExclusivePage<'a, Header<K>>;

/// How long a reader lets a waiting writer go first. That writer may be waiting for the reader.
const PATIENCE: Duration = Duration::from_millis(if cfg!(framebench_loom) { 1 << 40 } else { 50 });
/// In `pins`, while the page has been pinned ever since [`State::watch`].
const WATCHED: u32 = 1 << 31;

/// The page in a frame. With its hash at hand, a clean-up after a panic need not hash the key.
pub(super) struct Label<K> {
    pub key: K,
    pub hash: u64,
}

/// Relaxed unless a field says otherwise: the latch, or the table's lock on the key, orders the rest.
#[derive(Default)]
pub(super) struct State {
    /// The thread that has the write guard or is loading the page, or else 0.
    pub writer: AtomicUsize,
    /// Set while the page is whole and in the table. Release pairs with the Acquire in `pin`.
    pub is_loaded: AtomicBool,
    /// Cleared only after the write, with a Release that pairs with the Acquire of a later flush.
    pub is_dirty: AtomicBool,
    /// Raised under the latch or the key's lock. A page leaves only under both.
    pub pins: AtomicU32,
    /// Raised under the key's lock. A waiter's Release pairs with the Acquire in `has_waiters`.
    waiters: AtomicU32,
    /// Keeps two flushes from writing the page at once.
    flushing: Mutex<()>,
}

impl State {
    pub fn is_pinned(&self) -> bool {
        self.pins.load(Relaxed) != 0
    }

    pub fn has_waiters(&self) -> bool {
        self.waiters.load(Acquire) != 0
    }

    pub fn unpin(&self) {
        let lower = |pins: u32| Some(if pins - 1 == WATCHED { 0 } else { pins - 1 });
        _ = self.pins.fetch_update(Relaxed, Relaxed, lower);
    }

    /// Begins to watch the frame, if a caller holds it. A flush or an eviction ends by itself, so
    /// neither counts.
    pub fn watch(&self, latch: &RawHybrid) -> bool {
        let is_flushed = || matches!(self.flushing.try_lock(), Err(TryLockError::WouldBlock));
        let is_latched = match latch.watch() {
            Holder::Nobody => false,
            Holder::Readers => self.is_loaded.load(Relaxed) && !is_flushed(),
            Holder::Writer => self.writer.load(Relaxed) != 0,
        };
        if !is_latched {
            latch.unwatch();
        }
        let mark = |pins: u32| (pins != 0).then_some(pins | WATCHED);
        self.pins.fetch_update(Relaxed, Relaxed, mark).is_ok() || is_latched
    }

    /// Ends the watch, and says whether the frame was held throughout.
    pub fn unwatch(&self, latch: &RawHybrid) -> bool {
        latch.unwatch() | (self.pins.fetch_and(!WATCHED, Relaxed) & WATCHED != 0)
    }

    /// Writes the page if it is dirty. The caller holds the latch.
    pub fn clean(&self, write: impl FnOnce() -> io::Result<()>) -> Result<(), Error> {
        if self.is_dirty.load(Acquire) {
            write().map_err(Error::Write)?;
            self.is_dirty.store(false, Release);
        }
        Ok(())
    }
}

/// Keeps other pages out of a frame. The frame's own page may still go, by a delete or a failed load.
pub(super) struct Waiter<'a, K> {
    frames: &'a Frames<K>,
    pub id: FrameId,
    state: &'a State,
}

impl<'a, K> Waiter<'a, K> {
    /// The caller holds the table's lock on the frame's key.
    pub fn new(frames: &'a Frames<K>, id: FrameId) -> Self {
        let state = &frames.header(id).open;
        state.waiters.fetch_add(1, Relaxed);
        Self { frames, id, state }
    }

    /// Waits for the page, and gives `None` if it has gone.
    pub fn shared(&self) -> Result<Option<Shared<'a, K>>, Error> {
        self.refuse_own_page()?;
        Ok(Some(self.frames.shared_overtaking(self.id, PATIENCE)).filter(|it| it.label().is_some()))
    }

    /// Waits for the page, and gives `None` if it has gone.
    pub fn exclusive(&self) -> Result<Option<Exclusive<'a, K>>, Error> {
        self.refuse_own_page()?;
        Ok(Some(self.frames.exclusive(self.id)).filter(|it| it.label().is_some()))
    }

    pub fn flush(&self, storage: &impl Storage<K>) -> Result<(), Error> {
        if !self.state.is_dirty.load(Acquire) {
            return Ok(());
        }
        self.refuse_own_page()?;
        let _turn = self.state.flushing.lock().unwrap_or_else(PoisonError::into_inner);
        // From here on, a reader of this frame need not be a caller.
        self.frames.latch(self.id).unwatch();
        let page = self.frames.shared_overtaking(self.id, PATIENCE);
        let Some(Label { key, .. }) = page.label() else { return Ok(()) };
        self.state.clean(|| storage.write(key, &page))
    }

    fn refuse_own_page(&self) -> Result<(), Error> {
        if self.state.writer.load(Relaxed) == this_thread() {
            Err(Error::HeldByCaller)
        } else {
            Ok(())
        }
    }
}

impl<K> Drop for Waiter<'_, K> {
    fn drop(&mut self) {
        self.state.waiters.fetch_sub(1, Release);
    }
}
