//! How large the pools are, and how long they are warmed and timed.

use std::time::Duration;

use super::backing::Medium;
use super::stage::Slice;
use crate::FrameCount;
use crate::measure::Team;
use crate::replay::{self, Pattern};
use crate::results::Workload;

/// The storage is this many times the pool, so that 30% to 40% of the requests miss.
pub(super) const PAGES_PER_FRAME: u32 = 4;
/// A write-heavy pool warms up at its device's speed, which is slow.
const MOST_WRITTEN_FRAMES: u32 = 4096;

/// The size of an experiment's pools, and what is asked of them.
#[derive(Clone, Copy)]
pub(super) struct Load {
    pub frames: FrameCount,
    pub pages: u32,
    pub requests: replay::Workload,
    /// Enough to fill the pool, and then to turn it over: once under LRU, and three times where
    /// RANDOM may be in use, which replaces only 1 - 1/e of the pages in each turn.
    pub warm_up_misses: u64,
}

impl Load {
    pub(super) fn frames_for(medium: Medium, asked: u32) -> u32 {
        if medium.is_written() { asked.min(MOST_WRITTEN_FRAMES) } else { asked }
    }

    pub(super) fn new(medium: Medium, asked: FrameCount) -> Self {
        let frames = FrameCount::new(Self::frames_for(medium, asked.get()).into()).unwrap_or(asked);
        let (write_share, turns) = if medium.is_written() { (0.5, 2) } else { (0.0, 4) };
        let pages = frames.get() * PAGES_PER_FRAME;
        let requests = replay::Workload::new(Pattern::EightyTwenty, pages, write_share)
            .expect("the largest pool has fewer pages than the largest workload");
        Self { frames, pages, requests, warm_up_misses: turns * u64::from(frames.get()) }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Pace {
    /// How many times the pools are built anew. Where a pool's memory happens to lie moves its
    /// speed the same way in every round, so one build cannot show it.
    pub builds: usize,
    pub rounds_per_build: usize,
    /// The length of a slice on fast storage.
    pub unit: Duration,
}

impl Pace {
    /// Eight rounds are the fewest that give a 99% interval.
    pub(super) fn new(medium: Medium, quick: bool) -> Self {
        let (builds, rounds_per_build) = match (quick, medium.is_written()) {
            (true, _) => (1, 8),
            (false, true) => (1, 16),
            (false, false) => (4, 8),
        };
        Self { builds, rounds_per_build, unit: Duration::from_millis(if quick { 10 } else { 25 }) }
    }

    /// Slow storage gets longer slices, because chance in a few hundred hits and misses would drown
    /// a difference of 5%. There every request is timed, since the clock costs it nothing.
    pub(super) fn slice(self, workload: Workload, team: &Team) -> Slice {
        let (units, stride) = match workload {
            Workload::Miss100 | Workload::WritesModel | Workload::WritesFile => (4, 1),
            Workload::Miss10 => (1, 1),
            _ => (1, 16),
        };
        let length = (units * self.unit).max(2 * team.rotation());
        Slice { lead_in: self.unit / 5 + team.rotation(), length, stride }
    }
}
