//! Counts what a policy does with a batch of requests.

use super::residents::Residents;
use crate::replay::{PageId, Request};

pub(in crate::replay) struct Ledger<'a> {
    pub residents: &'a mut Residents,
    pub frames: u64,
    /// Until a trace has had a write, no page is dirty and nothing needs to know the victims.
    pub has_writes: bool,
    pub misses: u64,
    pub dirty_waits: u64,
}

impl Ledger<'_> {
    /// Only a victim leaves, so the first misses fill the pool and it then stays full.
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.misses >= self.frames
    }

    /// Counts a request for a policy that knows by itself which pages are in the pool: the residents
    /// then keep only which are dirty. The `victim` is asked for only on a miss in a full pool.
    #[inline(always)]
    pub fn record(&mut self, request: Request, is_hit: bool, victim: impl FnOnce() -> PageId) {
        if self.has_writes {
            if !is_hit && self.is_full() {
                self.evict(victim());
            }
            self.residents.touch(request);
        }
        self.misses += u64::from(!is_hit);
    }

    #[inline(always)]
    pub fn evict(&mut self, victim: PageId) {
        self.dirty_waits += u64::from(self.residents.is_dirty(victim));
        self.residents.evict(victim);
    }
}
