//! The frames that no cache holds, and the budget that the caches share.
//!
//! A cache's lock is taken before the store's. Under the store's lock other caches are only tried,
//! so its holder waits for no cache, and passes over its own, whose lock it holds.

use super::cache::{CAPACITY, Cache, Contents};
use crate::os::per_cpu::PerCpu;
use crate::sync::Locked;
use crate::sync::atomic::{AtomicUsize, Ordering};
use crate::{FrameCount, FrameId};

/// The trips from one census to the next, for each open cache. To open a cache again takes one
/// trip, so a census that closes the wrong ones adds little.
const CENSUS_EVERY: usize = 8;

type Caches = PerCpu<Cache>;

pub(super) struct Store {
    stock: Locked<Stock>,
    /// A copy of the length, on the terms of a cache's.
    len: AtomicUsize,
}

pub(super) struct Stock {
    pub frames: Vec<FrameId>,
    /// The CPUs whose caches share the budget. The others are empty, and have a limit of 0.
    pub open: Vec<usize>,
    /// The most that the caches' limits may add up to, and what is left of that.
    budget: usize,
    unspent: usize,
    trips_since_census: usize,
    #[cfg(test)]
    pub trips: usize,
}

impl Store {
    pub(super) fn new(frames: FrameCount, cpus: usize, budget: usize) -> Self {
        let stock = Stock {
            frames: Vec::with_capacity(frames.as_usize()),
            open: Vec::with_capacity(cpus),
            budget,
            unspent: budget,
            trips_since_census: 0,
            #[cfg(test)]
            trips: 0,
        };
        Self { stock: Locked::new(stock), len: AtomicUsize::new(0) }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.len.load(Ordering::Relaxed)
    }

    pub(super) fn with<R>(&self, visit: impl FnOnce(&mut Stock) -> R) -> R {
        // Nothing that runs under the lock panics.
        let mut stock = self.stock.lock();
        let outcome = visit(&mut stock);
        self.len.store(stock.frames.len(), Ordering::Relaxed);
        outcome
    }

    /// Takes the frames that `own` has no room for, and leaves it half full: as far from its next
    /// trip as it can be, whichever way it goes.
    #[cold]
    pub(super) fn spill(&self, own: &mut Contents, caches: &Caches, pushed: &[FrameId]) {
        self.with(|stock| {
            stock.renew(own, caches);
            stock.frames.extend_from_slice(pushed);
            stock.level(own, own.limit / 2);
        });
    }

    /// Finds a frame for the caller, whose cache is locked.
    #[cold]
    pub(super) fn pop(&self, caches: &Caches) -> Option<FrameId> {
        self.with(|stock| stock.pop_or_steal(caches))
    }

    /// Finds a frame for the caller, whose cache is empty, and leaves that half full if it can.
    #[cold]
    pub(super) fn refill(&self, own: &mut Contents, caches: &Caches) -> Option<FrameId> {
        if self.len() == 0 && caches.iter().all(|cache| cache.len() == 0) {
            return None;
        }
        self.with(|stock| {
            stock.renew(own, caches);
            let frame = stock.pop_or_steal(caches);
            stock.level(own, own.limit / 2);
            frame
        })
    }
}

impl Stock {
    /// Moves frames to or from `cache` until it holds `len`, or the store has no more.
    fn level(&mut self, cache: &mut Contents, len: usize) {
        let (from, to, count) = match cache.frames.len().checked_sub(len) {
            Some(surplus) => (&mut cache.frames, &mut self.frames, surplus),
            None => {
                let lack = len - cache.frames.len();
                (&mut self.frames, &mut cache.frames, lack)
            }
        };
        let kept = from.len().saturating_sub(count);
        to.extend_from_slice(&from[kept..]);
        from.truncate(kept);
    }

    fn set_limit(&mut self, cache: &mut Contents, limit: usize) {
        self.unspent = self.unspent + cache.limit - limit;
        cache.limit = limit;
        if cache.frames.len() > limit {
            self.level(cache, limit);
        }
    }

    /// Gives `own` an equal share of the budget. A cache that has more is cut down to its share and
    /// no further, or the budget would swing between CPUs that take turns.
    fn renew(&mut self, own: &mut Contents, caches: &Caches) {
        #[cfg(test)]
        (self.trips += 1);
        if !std::mem::replace(&mut own.is_open, true) {
            self.open.push(own.cpu);
        }
        self.trips_since_census += 1;
        if self.trips_since_census >= CENSUS_EVERY * self.open.len() {
            self.close_unused(caches);
        }
        let share = CAPACITY.min(self.budget / self.open.len());
        for at in 0..self.open.len() {
            if own.limit + self.unspent >= share {
                break;
            }
            caches[self.open[at]].try_with(|other| self.set_limit(other, other.limit.min(share)));
        }
        self.set_limit(own, share.min(own.limit + self.unspent));
    }

    /// The census, without which every CPU that a thread ever ran on would keep its share.
    fn close_unused(&mut self, caches: &Caches) {
        self.trips_since_census = 0;
        for at in (0..self.open.len()).rev() {
            caches[self.open[at]].try_with(|other| {
                if !std::mem::take(&mut other.was_used) {
                    self.close(other);
                }
            });
        }
    }

    /// Takes all the frames of a cache, and its part of the budget.
    pub(super) fn close(&mut self, cache: &mut Contents) {
        self.set_limit(cache, 0);
        cache.is_open = false;
        self.open.retain(|&cpu| cpu != cache.cpu);
    }

    /// If the store is empty, takes half of the first cache that has frames and is not locked. Any
    /// more would only be stolen back.
    fn pop_or_steal(&mut self, caches: &Caches) -> Option<FrameId> {
        for at in 0..self.open.len() {
            let victim = &caches[self.open[at]];
            if !self.frames.is_empty() {
                break;
            } else if victim.len() > 0 {
                victim.try_with(|victim| self.level(victim, victim.frames.len() / 2));
            }
        }
        self.frames.pop()
    }
}
