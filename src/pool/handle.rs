//! A request's way through the pool: look up, find a frame, load.

use std::time::Duration;

use super::frame::{Claim, Frame};
use super::{Access, Counts, Error, PageId, Pool};
use crate::FrameId;
use crate::free_list::FreeListHandle;
use crate::latch::{PageMut, PageRef};
use crate::page_table::PageTableHandle;
use crate::policy::PolicyHandle;
use crate::sync::Backoff;

/// A background evictor keeps this share of the pool free.
const FREE_SHARE: usize = 100;
/// The evictor frees at most this many frames at once, and sleeps this long when it has enough.
const EVICTOR_BATCH: usize = 256;
const EVICTOR_PAUSE: Duration = Duration::from_micros(20);
/// No race makes one request hear this many wrong answers from a table that works.
const MOST_WRONG_ANSWERS: u32 = 100_000;

/// One thread's access to a [`Pool`].
pub(crate) struct Handle<'a> {
    pool: &'a Pool,
    table: Box<dyn PageTableHandle + 'a>,
    free: Box<dyn FreeListHandle + 'a>,
    policy: Box<dyn PolicyHandle + 'a>,
    /// The policy's advances when the counts were last taken.
    advances: u64,
    /// Frames on their way to the free list; empty between requests.
    evicted: Vec<FrameId>,
    /// Whether the miss in progress has written a page back.
    stalled: bool,
    counts: Counts,
}

impl Pool {
    /// A handle for the calling thread. `seed` starts its stream of RANDOM victims.
    pub(crate) fn handle(&self, seed: u64) -> Handle<'_> {
        Handle {
            pool: self,
            table: self.table.any_handle(),
            free: self.free.handle(),
            policy: self.policy.any_handle(seed),
            advances: 0,
            evicted: Vec::with_capacity(self.free.batch),
            stalled: false,
            counts: Counts::default(),
        }
    }
}

impl Access for Handle<'_> {
    /// A hit writes nothing shared, unless the table, the latch, the policy or a chore does.
    #[inline]
    fn read<R>(&mut self, page: PageId, look: impl Fn(PageRef<'_>) -> R) -> Result<R, Error> {
        let frames = &self.pool.frames;
        self.serve(page, |id| frames.read(id, page, &look), |_, words| look(words.as_ref()))
    }

    #[inline]
    fn write<R>(&mut self, page: PageId, change: impl Fn(PageMut<'_>) -> R) -> Result<R, Error> {
        let change = |frame: &Frame, words: PageMut<'_>| {
            frame.mark_dirty();
            change(words)
        };
        let frames = &self.pool.frames;
        let hit =
            |id| frames.write(id, |frame, words| frame.holds(page).then(|| change(frame, words)));
        self.serve(page, hit, change)
    }

    fn take_counts(&mut self) -> Counts {
        let earlier = std::mem::replace(&mut self.advances, self.policy.advances());
        Counts { victims: self.advances - earlier, ..std::mem::take(&mut self.counts) }
    }
}

impl<'a> Handle<'a> {
    /// Makes the calling thread the background evictor for as long as `keep_going` says.
    pub(crate) fn evict_in_background(
        &mut self,
        keep_going: impl Fn() -> bool,
    ) -> Result<(), Error> {
        let target = self.pool.frames.ids().len() / FREE_SHARE;
        while keep_going() {
            let lacking = target.saturating_sub(self.free.approx_len());
            let outcome = self.evict_batch(lacking.min(EVICTOR_BATCH), None);
            self.push_evicted();
            outcome?;
            if lacking <= EVICTOR_BATCH {
                std::thread::sleep(EVICTOR_PAUSE);
            }
        }
        Ok(())
    }

    /// `hit` declines a frame that does not hold the page. `loaded` runs under the latch of the
    /// load, so that no page is evicted before it has served the request that brought it.
    #[inline]
    fn serve<R>(
        &mut self,
        page: PageId,
        hit: impl Fn(FrameId) -> Option<R>,
        loaded: impl Fn(&Frame, PageMut<'_>) -> R,
    ) -> Result<R, Error> {
        self.stalled = false;
        for _ in 0..MOST_WRONG_ANSWERS {
            let served = match self.table.get(page.into()) {
                Some(id) => {
                    let served = match &self.pool.bookkeeping {
                        Some(books) => books.around(&self.pool.frames, id, &hit),
                        None => hit(id),
                    };
                    served.inspect(|_| self.policy.hit(id))
                }
                None => self.miss(page, &loaded)?,
            };
            if let Some(served) = served {
                self.counts.requests += 1;
                return Ok(served);
            }
        }
        panic!("the page table keeps giving wrong answers for page {page}");
    }

    /// `None` if another thread entered the page first.
    #[inline(never)]
    fn miss<R>(
        &mut self,
        page: PageId,
        loaded: impl Fn(&Frame, PageMut<'_>) -> R,
    ) -> Result<Option<R>, Error> {
        let Some(vacant) = self.await_frame(page)? else { return Ok(None) };
        let pool = self.pool;
        // Latched before it is entered, so that those who find the page wait for its words.
        let outcome = pool.frames.write(vacant, |frame, mut words| {
            Ok(self.load(page, vacant, &mut words)?.then(|| {
                frame.occupy(page);
                loaded(frame, words)
            }))
        });
        if let Ok(Some(_)) = outcome {
            self.policy.admit(vacant, page.into());
            self.counts.misses += 1;
            self.counts.read_stalls += u64::from(self.stalled);
        } else {
            self.free.push(vacant);
        }
        outcome
    }

    /// Enters the page and reads it, unless it is in the table already.
    fn load(&mut self, page: PageId, vacant: FrameId, into: &mut PageMut) -> Result<bool, Error> {
        if self.table.insert(page.into(), vacant).is_err() {
            return Ok(false);
        }
        let unread = Unread(&mut *self.table, page);
        self.pool.storage.read(page, into).map_err(|cause| Error::Read(page, cause))?;
        std::mem::forget(unread);
        Ok(true)
    }

    /// Waits while every frame is in use. `None` if the page comes in meanwhile.
    fn await_frame(&mut self, wanted: PageId) -> Result<Option<FrameId>, Error> {
        let backoff = Backoff::new();
        loop {
            if let Some(frame) = self.vacant_frame(wanted)? {
                return Ok(Some(frame));
            }
            backoff.snooze();
            if self.table.get(wanted.into()).is_some() {
                return Ok(None);
            }
        }
    }

    fn vacant_frame(&mut self, wanted: PageId) -> Result<Option<FrameId>, Error> {
        if let Some(frame) = self.free.pop() {
            return Ok(Some(frame));
        }
        let refill = self.pool.free.try_refill();
        let batch = if refill.is_some() { self.pool.free.batch } else { 1 };
        let outcome = self.evict_batch(batch, Some(wanted));
        let frame = self.evicted.pop();
        self.push_evicted();
        // A victim that cannot be written ends the batch, but fails only a miss that has no frame.
        frame.map_or(outcome.map(|()| None), |frame| Ok(Some(frame)))
    }

    fn push_evicted(&mut self) {
        if !self.evicted.is_empty() {
            self.free.push_batch(&self.evicted);
            self.evicted.clear();
        }
    }

    fn evict_batch(&mut self, batch: usize, wanted: Option<PageId>) -> Result<(), Error> {
        while self.evicted.len() < batch
            && let Some(frame) = self.evict(wanted)?
        {
            self.evicted.push(frame);
        }
        Ok(())
    }

    fn claim_victim(&mut self) -> Option<Claim<'a>> {
        let (frames, mut claimed) = (&self.pool.frames, None);
        self.policy.victim_preferring_clean(&|id| frames.get(id).is_dirty(), &mut |id| {
            claimed = frames.try_claim(id);
            claimed.is_some()
        });
        claimed
    }

    /// `None` if there is no victim, or if a request took it back.
    fn evict(&mut self, wanted: Option<PageId>) -> Result<Option<FrameId>, Error> {
        let Some(claim) = self.claim_victim() else { return Ok(None) };
        let (id, page) = (claim.id, claim.page().expect("a claimed frame holds a page"));
        // The victim can be the wanted page itself, if another thread has loaded it meanwhile.
        let evicted =
            if Some(page) == wanted { Ok(false) } else { self.evict_claimed(claim, page) };
        if !matches!(evicted, Ok(true)) {
            self.policy.give_back(id, page.into());
            // Or S3-FIFO could offer a latched page, or one that cannot be written, to every miss.
            self.policy.hit(id);
        }
        Ok(evicted?.then_some(id))
    }

    fn evict_claimed(&mut self, claim: Claim<'a>, page: PageId) -> Result<bool, Error> {
        let (pool, id) = (self.pool, claim.id);
        if claim.is_dirty() {
            self.stalled = true;
            pool.write_dirty(std::slice::from_ref(&claim))?;
        }
        Ok(pool.frames.try_evict(claim, || {
            let removed = self.table.remove(page.into());
            assert!(removed == Some(id), "the page table lost page {page}");
        }))
    }
}

/// Takes a page out of the table again, whether its read ended in an error or a panic.
struct Unread<'a>(&'a mut dyn PageTableHandle, PageId);

impl Drop for Unread<'_> {
    fn drop(&mut self) {
        self.0.remove(self.1.into());
    }
}
