//! What the pool knows of one frame.
//!
//! A frame may change its page at any time, so a request only *tries* the latch of the frame that it
//! looked up, and then checks the label. To *wait*, it becomes a [`Waiter`] under the table's lock on
//! the key. A frame with a waiter gets no other page, so nobody waits for a page that they did not name.

use std::time::Duration;

use super::error::{Error, Result};
use super::storage::Storage;
use crate::FrameId;
use crate::frames::{ExclusivePage, Labelled, PlainFrames, SharedPage};
use crate::latch::{Holder, Pins, RawHybrid};
use crate::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use crate::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize};
use crate::sync::{Locked, this_thread};

/// The key of a frame's page, and its hash, so that a clean-up after a panic need not hash the key.
pub(super) type Label<K> = Option<(K, u64)>;
pub(super) type Header<K> = Labelled<State, Label<K>>;
pub(super) type Frames<K> = PlainFrames<Header<K>>;
pub(super) type Shared<'a, K> = SharedPage<'a, Header<K>>;
pub(super) type Exclusive<'a, K> = ExclusivePage<'a, Header<K>>;

/// How long a reader lets a waiting writer go first. That writer may be waiting for the reader.
const PATIENCE: Duration = Duration::from_millis(if cfg!(framebench_loom) { 1 << 40 } else { 50 });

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
    pub pins: Pins,
    /// Raised under the key's lock. A waiter's Release pairs with the Acquire in `is_idle`.
    waiters: AtomicU32,
    /// Keeps two flushes from writing the page at once.
    flushing: Locked<()>,
}

impl State {
    /// Whether no pin and no waiter keeps the page in the frame.
    pub fn is_idle(&self) -> bool {
        !self.pins.any() && self.waiters.load(Acquire) == 0
    }

    /// Begins to watch the frame, if a caller holds it. A flush or an eviction ends by itself, so
    /// neither counts.
    pub fn watch(&self, latch: &RawHybrid) -> bool {
        let is_latched = match latch.watch() {
            Holder::Nobody => false,
            Holder::Readers => self.is_loaded.load(Relaxed) && self.flushing.try_lock().is_some(),
            Holder::Writer => self.writer.load(Relaxed) != 0,
        };
        if !is_latched {
            latch.unwatch();
        }
        self.pins.watch() || is_latched
    }

    /// Writes the page if it is dirty. The caller holds the latch.
    pub fn clean<K>(&self, label: &Label<K>, page: &[u8], to: &impl Storage<K>) -> Result<()> {
        if let Some((key, _)) = label.as_ref().filter(|_| self.is_dirty.load(Acquire)) {
            to.write(key, page).map_err(Error::Write)?;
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
    pub fn shared(&self) -> Result<Option<Shared<'a, K>>> {
        self.refuse_own_page()?;
        Ok(Some(self.frames.shared_overtaking(self.id, PATIENCE)).filter(|it| it.label().is_some()))
    }

    /// Waits for the page, and gives `None` if it has gone.
    pub fn exclusive(&self) -> Result<Option<Exclusive<'a, K>>> {
        self.refuse_own_page()?;
        Ok(Some(self.frames.exclusive(self.id)).filter(|it| it.label().is_some()))
    }

    pub fn flush(&self, storage: &impl Storage<K>) -> Result<()> {
        if !self.state.is_dirty.load(Acquire) {
            return Ok(());
        }
        self.refuse_own_page()?;
        let _turn = self.state.flushing.lock();
        // From here on, a reader of this frame need not be a caller.
        self.frames.latch(self.id).unwatch();
        let page = self.frames.shared_overtaking(self.id, PATIENCE);
        self.state.clean(page.label(), &page, storage)
    }

    fn refuse_own_page(&self) -> Result<()> {
        let is_own = self.state.writer.load(Relaxed) == this_thread();
        if is_own { Err(Error::HeldByCaller) } else { Ok(()) }
    }
}

impl<K> Drop for Waiter<'_, K> {
    fn drop(&mut self) {
        self.state.waiters.fetch_sub(1, Release);
    }
}
