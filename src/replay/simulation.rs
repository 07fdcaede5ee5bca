//! One policy at one size: the loop over the requests, and what it counts.

use super::Request;
use super::policy::{Policy, Residents, Shape};

/// What one policy did at one size, from an empty pool.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Counts {
    pub misses: u64,
    /// Pages written to storage: dirty victims, and those written in the background.
    pub write_backs: u64,
    /// Misses whose victim had to be written first.
    pub dirty_waits: u64,
    /// Pages that were still dirty after the last request.
    pub dirty_at_end: u64,
}

pub(super) struct Simulation<P> {
    pub policy: P,
    residents: Residents,
    frames: u64,
    misses: u64,
    dirty_waits: u64,
}

impl<P: Policy> Simulation<P> {
    pub(super) fn new(policy: P, shape: Shape) -> Self {
        let (residents, frames) = (Residents::new(shape.pages), shape.frames as u64);
        Self { policy, residents, frames, misses: 0, dirty_waits: 0 }
    }

    pub(super) fn feed(&mut self, requests: impl Iterator<Item = Request>) {
        for request in requests {
            let page = request.page();
            if self.residents.contains(page) {
                self.policy.hit(page);
            } else {
                // Only a victim leaves, so the first misses fill the pool and it then stays full.
                if self.misses < self.frames {
                    self.policy.admit(page);
                } else {
                    let victim = self.policy.replace(page, &mut self.residents);
                    self.dirty_waits += u64::from(self.residents.is_dirty(victim));
                    self.residents.evict(victim);
                }
                self.misses += 1;
            }
            self.residents.touch(request);
        }
    }

    pub(super) fn counts(&self) -> Counts {
        Counts {
            misses: self.misses,
            write_backs: self.dirty_waits + self.residents.background_writes(),
            dirty_waits: self.dirty_waits,
            dirty_at_end: self.residents.dirty_pages(),
        }
    }
}
