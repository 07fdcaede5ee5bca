//! How a page gets a frame, and gives it up.

use std::hash::Hash;
use std::io;
use std::sync::Arc;

use super::error::{Error, Result};
use super::frame::{Exclusive, Frames, State};
use super::storage::Storage;
use crate::FrameId;
use crate::page_table::{KeyedTable, PageId};
use crate::policy::{Policy, PolicyHandle, S3Fifo};
use crate::sync::atomic::AtomicBool;
use crate::sync::atomic::Ordering::{Relaxed, Release};
use crate::sync::{Backoff, CachePadded, Locked, this_thread};

/// Gives a page that was not in the pool its bytes.
pub(super) type Fill<'a> = &'a dyn Fn(&mut [u8]) -> io::Result<()>;

/// A frame that is not [`Claimed`] is either in `vacant`, or in both `table` and `policy`.
pub(super) struct Supply<K, S> {
    pub frames: Arc<Frames<K>>,
    pub table: KeyedTable<K>,
    pub policy: S3Fifo,
    pub storage: S,
    vacant: CachePadded<Locked<Vec<FrameId>>>,
    /// Spares a full pool's misses the lock of `vacant`, under which it is set. Relaxed: a hint.
    has_vacant: AtomicBool,
    watching: Locked<()>,
}

/// A latched frame between two pages. An error or a panic drops the claim, which puts the frame
/// back: into the policy if its page is still loaded, and otherwise among the vacant ones.
struct Claimed<'a, K, S>(&'a Supply<K, S>, Option<Exclusive<'a, K>>);

impl<K, S> Drop for Claimed<'_, K, S> {
    fn drop(&mut self) {
        let (supply, Some(mut page)) = (self.0, self.1.take()) else { return };
        let (id, state) = (page.id(), &page.header().open);
        if let Some((_, hash)) = page.label().as_ref().filter(|_| state.is_loaded.load(Relaxed)) {
            return (&supply.policy).give_back(id, PageId::new(*hash));
        }
        (&supply.policy).forget(id);
        // The keys are dropped last, because that runs the user's code.
        let label = page.label_mut().take();
        let _key = label.as_ref().map(|(_, hash)| supply.table.take_if(*hash, id, |_| true));
        state.writer.store(0, Relaxed);
        drop(page);
        let mut vacant = supply.vacant.lock();
        vacant.push(id);
        supply.has_vacant.store(true, Relaxed);
    }
}

impl<K: Hash + Eq + Clone, S: Storage<K>> Supply<K, S> {
    pub fn new(frames: Frames<K>, storage: S) -> Self {
        let count = frames.count();
        let (table, policy) = (KeyedTable::new(count), S3Fifo::new(count));
        let vacant = Locked::new((0..count.get()).rev().map(FrameId::new).collect()).into();
        let (has_vacant, watching) = (AtomicBool::new(true), Locked::new(()));
        Self { frames: frames.into(), table, policy, storage, vacant, has_vacant, watching }
    }

    /// Brings the page in with `fill`. `None` means that another request came first.
    pub fn load(&self, key: &K, hash: u64, fill: Fill) -> Result<Option<Exclusive<'_, K>>> {
        let mut claimed = self.claim(key)?;
        let Some(page) = &mut claimed.1 else { return Ok(None) };
        let (id, state) = (page.id(), &page.header().open);
        // Latched before it is in the table, so that a second miss waits for this one's bytes.
        *page.label_mut() = Some((key.clone(), hash));
        let Ok(()) = self.table.insert_hashed(hash, key.clone(), id) else { return Ok(None) };
        // Before the read, while the policy's memory is still in this core's cache.
        (&self.policy).admit(id, PageId::new(hash));
        state.writer.store(this_thread(), Relaxed);
        fill(page).map_err(Error::Read)?;
        state.writer.store(0, Relaxed);
        state.is_loaded.store(true, Release);
        Ok(claimed.1.take())
    }

    /// Takes the page out without writing it.
    pub fn discard(&self, mut page: Exclusive<'_, K>) -> Result<()> {
        let _keys = self.unload(&mut page, |state| !state.pins.any()).ok_or(Error::Pinned)?;
        drop(Claimed(self, Some(page)));
        Ok(())
    }

    /// A frame without a page, or no frame if the page that needed one has arrived meanwhile.
    fn claim(&self, key: &K) -> Result<Claimed<'_, K, S>> {
        let (backoff, mut written) = (Backoff::new(), Ok(()));
        loop {
            let mut claimed = Claimed(self, self.pop_vacant());
            if claimed.1.is_some() {
                return Ok(claimed);
            }
            (&self.policy).victim(&mut |id| {
                // After a failed write only a clean page will do, so that the search ends.
                let state = &self.frames.header(id).open;
                let is_fit = state.is_idle() && (written.is_ok() || !state.is_dirty.load(Relaxed));
                claimed.1 = is_fit.then(|| self.frames.try_exclusive(id)).flatten();
                claimed.1.is_some()
            });
            if let Some(page) = &mut claimed.1 {
                // A slow miss must not evict the very page that a quicker one has just loaded.
                let None = self.table.get(key) else { return Ok(Claimed(self, None)) };
                // The victim stays in the table meanwhile, or a miss could read the older copy.
                written = page.header().open.clean(page.label(), page, &self.storage);
                if written.is_ok() && self.unload(page, State::is_idle).is_some() {
                    return Ok(claimed);
                }
            } else if written.is_err() || self.has_arrived_or_fail(key)? {
                return written.map(|()| claimed);
            } else {
                backoff.snooze_or_nap();
            }
        }
    }

    fn pop_vacant(&self) -> Option<Exclusive<'_, K>> {
        let mut vacant = self.has_vacant.load(Relaxed).then(|| self.vacant.lock())?;
        self.has_vacant.store(vacant.len() > 1, Relaxed);
        let (id, backoff) = (vacant.pop()?, Backoff::new());
        drop(vacant);
        // The waiters for the frame's last page find it gone, and leave at once.
        while !self.frames.header(id).open.is_idle() {
            backoff.snooze_or_nap();
        }
        Some(self.frames.exclusive(id))
    }

    /// Empties the frame if `may_go` agrees under the key's lock, and gives both copies of the key.
    fn unload(&self, page: &mut Exclusive<'_, K>, may_go: fn(&State) -> bool) -> Option<[K; 2]> {
        let (state, (_, hash)) = (&page.header().open, page.label().as_ref()?);
        let key = self.table.take_if(*hash, page.id(), |_| may_go(state))?;
        state.is_loaded.store(false, Relaxed);
        state.is_dirty.store(false, Relaxed);
        Some([key, page.label_mut().take()?.0])
    }

    /// Fails if every frame is held. One pass could meet the same thread in each frame, as it moves
    /// from page to page. Frames that stay held from one pass to the next were all held at once.
    fn has_arrived_or_fail(&self, key: &K) -> Result<bool> {
        let (_turn, all) = (self.watching.lock(), &self.frames);
        let frames = || all.count().ids().map(|id| (&all.header(id).open, all.latch(id)));
        let seem_held = frames().all(|(state, latch)| state.watch(latch));
        let has_arrived = self.table.get(key).is_some();
        let were_held = || frames().all(|(state, latch)| latch.unwatch() | state.pins.unwatch());
        if !has_arrived && seem_held && were_held() {
            return Err(Error::AllFramesHeld);
        }
        Ok(has_arrived)
    }
}
