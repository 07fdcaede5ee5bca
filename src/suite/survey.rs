//! What is found out about the contenders without timing them.

use std::cell::OnceCell;

use super::hit_check::Simulated;
use crate::FrameCount;
use crate::measure::{Settings, Topology};
use crate::results::{BenchmarkId, HitCheck, Run};

/// Above this many frames, a contender is weighed and watched in a smaller pool.
const LARGEST_WEIGHED: u32 = 1 << 20;

/// The engine that the contenders are imagined in.
pub(crate) struct Survey<'a> {
    pub settings: &'a Settings,
    pub topology: &'a Topology,
    pub threads: usize,
    pub(super) run: &'a Run,
    pub(super) simulated: OnceCell<Simulated>,
}

impl Survey<'_> {
    pub(crate) fn workers(&self) -> usize {
        self.settings.workers_of(self.threads)
    }

    pub(super) fn simulated(&self) -> &Simulated {
        self.simulated.get_or_init(|| Simulated::new(self.settings, self.workers()))
    }

    pub(super) fn imitates_engine(&self, id: &BenchmarkId) -> bool {
        self.run.workload(id.contest()).imitates_engine && !id.is_floor()
    }

    /// `None` if no contender needed the simulated pool.
    pub(super) fn hit_check(&self) -> Option<HitCheck> {
        self.simulated.get().map(Simulated::check)
    }
}

/// Halved, so that a ring which rounds up to a power of two wastes the same share.
pub(super) fn small_enough(frames: FrameCount) -> FrameCount {
    halved_to(LARGEST_WEIGHED, frames)
}

pub(super) fn halved_to(most: u32, frames: FrameCount) -> FrameCount {
    let halved = frames.get().div_ceil(frames.get().div_ceil(most).next_power_of_two());
    FrameCount::new(halved.into()).unwrap_or(frames)
}
