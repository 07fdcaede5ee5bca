//! How a page gets a frame, and gives it up.

use std::hash::Hash;
use std::io;
use std::sync::{Arc, PoisonError};

use super::frame::{Exclusive, Frames, Header, Label, State};
use super::{Error, Storage};
use crate::frames::FramesError;
use crate::page_table::{KeyedTable, PageId};
use crate::policy::{Policy, PolicyHandle, S3Fifo};
use crate::sync::atomic::AtomicBool;
use crate::sync::atomic::Ordering::{Relaxed, Release};
use crate::sync::{Backoff, CachePadded, Mutex, this_thread};
use crate::{FrameCount, FrameId};

/// A frame that is not [`Claimed`] is either in `vacant`, or in both `table` and `policy`.
pub(super) struct Supply<K> {
    pub frames: Arc<Frames<K>>,
    pub table: KeyedTable<K>,
    pub policy: S3Fifo,
    vacant: CachePadded<Mutex<Vec<FrameId>>>,
    /// Spares a full pool's misses the lock of `vacant`, under which it is set. Relaxed: only a hint.
    has_vacant: AtomicBool,
    watching: Mutex<()>,
}

/// A latched frame between two pages. An error or a panic drops it, which puts the frame back: into
/// the policy if its page is still loaded, and otherwise among the vacant ones.
struct Claimed<'a, K>(&'a Supply<K>, Option<Exclusive<'a, K>>);

impl<K> Drop for Claimed<'_, K> {
    fn drop(&mut self) {
        let (supply, Some(mut page)) = (self.0, self.1.take()) else { return };
        let (id, state) = (page.id(), &page.header().open);
        if let Some(label) = page.label().as_ref().filter(|_| state.is_loaded.load(Relaxed)) {
            return (&supply.policy).give_back(id, PageId::new(label.hash));
        }
        // The keys are dropped last, because that runs the user's code.
        let label = page.label_mut().take();
        let _key = label.as_ref().map(|label| supply.table.take_if(label.hash, id, |_| true));
        state.writer.store(0, Relaxed);
        drop(page);
        let mut vacant = supply.vacant.lock().unwrap_or_else(PoisonError::into_inner);
        vacant.push(id);
        supply.has_vacant.store(true, Relaxed);
    }
}

impl<K: Hash + Eq + Clone> Supply<K> {
    pub fn new(count: FrameCount, page_bytes: usize) -> Result<Self, FramesError> {
        Ok(Self {
            frames: Frames::new(count, page_bytes, |_| Header::new(State::default(), None))?.into(),
            table: KeyedTable::new(count),
            policy: S3Fifo::new(count),
            vacant: Mutex::new((0..count.get()).rev().map(FrameId::new).collect()).into(),
            has_vacant: AtomicBool::new(true),
            watching: Mutex::new(()),
        })
    }

    /// Brings the page in with `fill`. `None` means that the caller should look the page up again.
    pub fn load(
        &self,
        (key, hash): (&K, u64),
        storage: &impl Storage<K>,
        fill: impl FnOnce(&mut [u8]) -> io::Result<()>,
    ) -> Result<Option<Exclusive<'_, K>>, Error> {
        let Some(mut claimed) = self.claim(key, storage)? else { return Ok(None) };
        let Some(page) = &mut claimed.1 else {
            unreachable!("a claim has its frame until the end")
        };
        let (id, state) = (page.id(), &page.header().open);
        // Latched before it is in the table, so that a second miss waits for this one's bytes.
        *page.label_mut() = Some(Label { key: key.clone(), hash });
        if self.table.insert_hashed(hash, key.clone(), id).is_err() {
            return Ok(None);
        }
        state.writer.store(this_thread(), Relaxed);
        fill(page).map_err(Error::Read)?;
        state.writer.store(0, Relaxed);
        state.is_loaded.store(true, Release);
        (&self.policy).admit(id, PageId::new(hash));
        Ok(claimed.1.take())
    }

    /// Takes the page out without writing it.
    pub fn discard(&self, mut page: Exclusive<'_, K>) -> Result<(), Error> {
        let _keys = self.unload(&mut page, |state| !state.is_pinned()).ok_or(Error::Pinned)?;
        (&self.policy).forget(page.id());
        drop(Claimed(self, Some(page)));
        Ok(())
    }

    /// A frame without a page, or `None` if the page that needed one has arrived meanwhile.
    fn claim(&self, key: &K, storage: &impl Storage<K>) -> Result<Option<Claimed<'_, K>>, Error> {
        let (backoff, mut failure) = (Backoff::new(), None);
        let is_idle = |state: &State| !state.is_pinned() && !state.has_waiters();
        loop {
            if let Some(page) = self.pop_vacant() {
                return Ok(Some(Claimed(self, Some(page))));
            }
            // After a failed write only a clean page will do, so that one bad page stops nobody.
            let is_fit = |state: &State| {
                is_idle(state) && !(failure.is_some() && state.is_dirty.load(Relaxed))
            };
            let mut victim = Claimed(self, None);
            (&self.policy).victim(&mut |id| {
                if is_fit(&self.frames.header(id).open) {
                    victim.1 = self.frames.try_exclusive(id);
                }
                victim.1.is_some()
            });
            if let Some(page) = &mut victim.1 {
                // The page stays in the table while it is written, or a miss could read the old copy.
                let write =
                    || page.label().as_ref().map_or(Ok(()), |it| storage.write(&it.key, page));
                if let Err(error) = page.header().open.clean(write) {
                    failure = Some(error);
                } else if self.unload(page, is_idle).is_some() {
                    return Ok(Some(victim));
                }
            } else if let Some(error) = failure {
                return Err(error);
            } else if self.has_arrived_or_fail(key)? {
                return Ok(None);
            } else {
                backoff.snooze_or_nap();
            }
        }
    }

    fn pop_vacant(&self) -> Option<Exclusive<'_, K>> {
        let lock = || self.vacant.lock().unwrap_or_else(PoisonError::into_inner);
        let mut vacant = self.has_vacant.load(Relaxed).then(lock)?;
        self.has_vacant.store(vacant.len() > 1, Relaxed);
        let (id, backoff) = (vacant.pop()?, Backoff::new());
        drop(vacant);
        // Those who waited for the frame's last page find it gone, and leave at once.
        while self.frames.header(id).open.has_waiters() {
            backoff.snooze_or_nap();
        }
        Some(self.frames.exclusive(id))
    }

    /// Empties the frame if `may_go` agrees under the key's lock, and gives both copies of the key.
    fn unload(&self, page: &mut Exclusive<'_, K>, may_go: fn(&State) -> bool) -> Option<[K; 2]> {
        let state = &page.header().open;
        let key = self.table.take_if(page.label().as_ref()?.hash, page.id(), |_| may_go(state))?;
        state.is_loaded.store(false, Relaxed);
        state.is_dirty.store(false, Relaxed);
        Some([key, page.label_mut().take()?.key])
    }

    /// One pass could see a thread in every frame as it moves from page to page. Frames that are
    /// held from a first pass until a second were all held between the two.
    fn has_arrived_or_fail(&self, key: &K) -> Result<bool, Error> {
        let _turn = self.watching.lock().unwrap_or_else(PoisonError::into_inner);
        let frames = || {
            self.frames
                .count()
                .ids()
                .map(|id| (&self.frames.header(id).open, self.frames.latch(id)))
        };
        let seem_held = frames().all(|(state, latch)| state.watch(latch));
        let has_arrived = self.table.get(key).is_some();
        if !has_arrived && seem_held && frames().all(|(state, latch)| state.unwatch(latch)) {
            return Err(Error::AllFramesHeld);
        }
        Ok(has_arrived)
    }
}
