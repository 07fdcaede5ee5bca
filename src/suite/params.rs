//! Everything that one instance of a contender depends on.

use crate::FrameCount;
use crate::measure::{BusyWork, Settings, Team};
use crate::results::Workload;

/// The workload that calls a primitive once for each miss. It has a batch of its own.
pub(crate) const PER_MISS: Workload = Workload("per-miss");

#[derive(Clone, Copy, Debug)]
pub(crate) struct Params {
    pub workload: Workload,
    pub threads: usize,
    pub frames: FrameCount,
    pub batch: FrameCount,
    pub work: BusyWork,
    pub seed: u64,
    /// The workers of `per-miss`, at least as many as the threads.
    pub workers: usize,
    pub touch_kib: u32,
    pub hit_percent: f64,
    pub write_percent: f64,
    pub is_oversubscribed: bool,
}

/// The workers that one thread serves.
pub(crate) fn workers_of(
    thread: usize,
    threads: usize,
    workers: usize,
) -> impl Iterator<Item = usize> {
    (thread..workers).step_by(threads)
}

impl Params {
    pub(super) fn new(workload: Workload, team: &Team, settings: &Settings) -> Self {
        Self {
            workload,
            threads: team.threads(),
            frames: settings.frames,
            batch: if workload == PER_MISS { settings.miss_batch } else { settings.batch },
            work: BusyWork::lasting(settings.work),
            seed: settings.seed,
            workers: settings.workers_of(team.threads()),
            touch_kib: settings.touch_kib,
            hit_percent: settings.hit_percent,
            write_percent: settings.write_percent,
            is_oversubscribed: team.is_oversubscribed(),
        }
    }

    /// These parameters for another pool, with a batch in proportion.
    pub(super) fn scaled_to(self, frames: FrameCount) -> Self {
        let batch = u64::from(self.batch.get()) * u64::from(frames.get());
        let batch = FrameCount::new(batch.div_ceil(self.frames.get().into())).unwrap_or(frames);
        Self { frames, batch, ..self }
    }

    pub(super) fn workers_of(&self, thread: usize) -> impl Iterator<Item = usize> + use<> {
        workers_of(thread, self.threads, self.workers)
    }

    pub(super) fn random(&self, thread: usize) -> fastrand::Rng {
        fastrand::Rng::with_seed(self.seed.wrapping_add(thread as u64))
    }
}
