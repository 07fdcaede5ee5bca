//! How much of the pool a list keeps from holding pages.

use std::sync::atomic::{AtomicUsize, Ordering};

use parking_lot::Mutex;

use super::factory::ListFactory;
use crate::measure::{Fault, Team};
use crate::suite::params::workers_of;
use crate::{FrameCount, FrameId};

/// A smaller pool is watched at this size: 1% of it would be no whole frame.
const FEWEST_FRAMES: u32 = 1000;
/// Enough for any cache that grows with use to have grown.
const POPS_A_WORKER: usize = 400;

impl ListFactory {
    /// The mean share of the pool that is in the list just after an evictor has brought `approx_len`
    /// up to 1%. The team's threads take strict turns, so the figure does not depend on their speed.
    pub(crate) fn idle_share(
        self,
        frames: FrameCount,
        workers: usize,
        team: &Team,
    ) -> Result<f64, Fault> {
        let frames = FrameCount::new(frames.get().max(FEWEST_FRAMES).into()).unwrap_or(frames);
        let (threads, target) = (team.threads(), frames.as_usize() / 100);
        let pops_a_turn = (target / 2).div_ceil(threads);
        let rounds = (POPS_A_WORKER * workers).div_ceil(pops_a_turn * threads).max(8);

        let list = (self.make)(frames, threads.max(workers + 1));
        let in_use: Mutex<Vec<FrameId>> = Mutex::new(frames.ids().collect());
        let turn = AtomicUsize::new(0);
        let idle = team.run(|thread, gate| {
            let mut handles: Vec<_> =
                workers_of(thread, threads, workers).map(|_| list.any_handle()).collect();
            let mut evictor = (thread == 0).then(|| list.any_handle());
            let (mut random, mut idle) = (fastrand::Rng::with_seed(thread as u64), Vec::new());
            for round in 0..rounds {
                // Acquire pairs with the Release that ends the turn before.
                while turn.load(Ordering::Acquire) != round * threads + thread {
                    gate.check()?;
                    std::thread::yield_now();
                }
                let mut in_use = in_use.lock();
                if let Some(evictor) = &mut evictor {
                    while evictor.approx_len() < target
                        && let Some(frame) = in_use.pop()
                    {
                        evictor.push(frame);
                    }
                    idle.push(1.0 - in_use.len() as f64 / f64::from(frames.get()));
                }
                let workers = handles.len();
                in_use.extend(
                    (0..pops_a_turn).filter_map(|_| handles[random.usize(..workers)].pop()),
                );
                drop(in_use);
                team.beat();
                turn.fetch_add(1, Ordering::Release);
            }
            Ok(idle)
        })?;
        let settled = &idle[0][rounds / 2..];
        Ok(settled.iter().sum::<f64>() / settled.len() as f64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::free_list::{FreeList, FreeListHandle, StdMutexDeque};
    use crate::measure::{DEFAULT_FRAMES, Topology};

    /// Each handle takes 100 frames at a time, which `approx_len` then leaves out.
    struct Hoarding(StdMutexDeque);

    impl FreeList for Hoarding {
        type Handle<'a> = (&'a StdMutexDeque, Vec<FrameId>);

        fn new(frames: FrameCount) -> Self {
            Self(StdMutexDeque::new(frames))
        }

        fn handle(&self) -> Self::Handle<'_> {
            (&self.0, Vec::new())
        }
    }

    impl FreeListHandle for (&StdMutexDeque, Vec<FrameId>) {
        fn push(&mut self, frame: FrameId) {
            self.0.push(frame);
        }

        fn pop(&mut self) -> Option<FrameId> {
            if self.1.is_empty() {
                self.1.extend((0..100).map_while(|_| self.0.pop()));
            }
            self.1.pop()
        }

        fn approx_len(&self) -> usize {
            self.0.approx_len()
        }
    }

    #[test]
    fn frames_hidden_in_handles_count_as_idle() {
        let idle = |factory: ListFactory| {
            let watch = move |team: &Team| factory.idle_share(DEFAULT_FRAMES, 64, team);
            Topology::unpinned(2).team(2).supervise(watch).unwrap()
        };
        assert!((idle(ListFactory::of::<StdMutexDeque>()) - 0.01).abs() < 1e-4);
        // On average each of the 64 holds half of its 100.
        assert!((0.05..0.09).contains(&idle(ListFactory::of::<Hoarding>())));
    }
}
