//! ARC, from Megiddo and Modha, "ARC: A Self-Tuning, Low Overhead Replacement Cache", FAST 2003.

use super::tracked::Tracked;
use super::{Policy, Residents, Shape};
use crate::replay::PageId;

/// The paper's T1, T2, B1 and B2.
const RECENT: usize = 0;
const FREQUENT: usize = 1;
const RECENT_GHOSTS: usize = 2;
const FREQUENT_GHOSTS: usize = 3;

pub(in crate::replay) struct Arc {
    queues: Tracked<4>,
    frames: usize,
    /// The size that `RECENT` should have: the paper's p.
    target: f64,
}

impl Arc {
    pub fn new(shape: Shape) -> Self {
        Self { queues: Tracked::new(shape.pages), frames: shape.frames, target: 0.0 }
    }

    /// How far a hit among `ghosts` moves the target: the further, the fewer they are.
    #[inline]
    fn step(&self, ghosts: usize, others: usize) -> f64 {
        (self.queues.len(others) as f64 / self.queues.len(ghosts) as f64).max(1.0)
    }

    /// The paper's REPLACE.
    #[inline(always)]
    fn demote(&mut self, recent_loses_tie: bool) -> PageId {
        let recent = self.queues.len(RECENT) as u32;
        let excess = f64::from(recent) - self.target;
        let too_many = excess > 0.0 || (recent_loses_tie && excess == 0.0);
        if (recent > 0 && too_many) || self.queues.len(FREQUENT) == 0 {
            self.queues.shift(RECENT, RECENT_GHOSTS)
        } else {
            self.queues.shift(FREQUENT, FREQUENT_GHOSTS)
        }
    }

    #[inline]
    fn evict_for_stranger(&mut self) -> PageId {
        let ghosts = self.queues.len(RECENT_GHOSTS);
        if self.queues.len(RECENT) + ghosts < self.frames {
            self.queues.trim(FREQUENT_GHOSTS, self.frames - ghosts - 1);
        } else if ghosts > 0 {
            self.queues.pop(RECENT_GHOSTS);
        } else {
            return self.queues.pop(RECENT);
        }
        self.demote(false)
    }
}

impl Policy for Arc {
    #[inline]
    fn hit(&mut self, page: PageId) {
        let from = if self.queues.holds(RECENT, page) { RECENT } else { FREQUENT };
        self.queues.transfer(from, FREQUENT, page);
    }

    #[inline]
    fn admit(&mut self, page: PageId) {
        self.queues.push(RECENT, page);
    }

    #[inline]
    fn replace(&mut self, page: PageId, _: &mut Residents) -> PageId {
        let (ghosts, change) = if self.queues.holds(RECENT_GHOSTS, page) {
            (RECENT_GHOSTS, self.step(RECENT_GHOSTS, FREQUENT_GHOSTS))
        } else if self.queues.holds(FREQUENT_GHOSTS, page) {
            (FREQUENT_GHOSTS, -self.step(FREQUENT_GHOSTS, RECENT_GHOSTS))
        } else {
            let victim = self.evict_for_stranger();
            self.admit(page);
            return victim;
        };
        self.target = (self.target + change).clamp(0.0, self.frames as f64);
        let victim = self.demote(ghosts == FREQUENT_GHOSTS);
        self.queues.transfer(ghosts, FREQUENT, page);
        victim
    }
}
