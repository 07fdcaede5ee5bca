//! The checks that every policy passes before each benchmark, in a small pool with pinned frames.

use std::sync::Arc;

use super::factory::PolicyFactory;
use super::instance::Running;
use super::load::Load;
use super::loops::{IN_USE, LOST};
use crate::FrameCount;
use crate::measure::{Fault, Team};
use crate::page_table::PageId;
use crate::policy::PolicyHandle;

pub(super) const ENDLESS: &str = "did not end its search in a pool with every frame in use";

const FEWEST_FRAMES: usize = 256;
const REQUESTS: usize = 1 << 13;
/// A search that offers each frame this often will not end by itself.
const MOST_OFFERS_PER_FRAME: u32 = 100;

impl PolicyFactory {
    /// The team evicts while a quarter of the frames are pinned. Then every frame must come out as
    /// a victim, and again after it was given back.
    pub(super) fn check(self, team: &Team) -> Result<(), Fault> {
        let frames = FEWEST_FRAMES.max(2 * team.threads());
        let frames = FrameCount::new(frames as u64).map_err(|error| error.to_string())?;
        let (mut random, pages) = (fastrand::Rng::with_seed(1), 4 * frames.get());
        let skewed = |_| random.u32(..pages).min(random.u32(..pages));
        let load =
            Load { requests: (0..REQUESTS).map(skewed).collect(), pages, frames, warm_up: 0 };
        let running = Running::new(self, Arc::new(load), 1).warmed(&|| team.beat())?;
        let Running { policy, pool, load, .. } = &running;

        let pin = |frame| Some((frame, pool.claim(frame)?));
        let pinned: Vec<_> = frames.ids().filter_map(pin).collect();
        search_in_vain(&mut *policy.any_handle(0), frames)?;
        let release = |&(frame, page): &_| pool.release(frame, page);
        pinned.iter().filter(|it| it.1 % 4 != 0).for_each(release);
        team.run(|thread, gate| {
            let own = load.requests.iter().copied().skip(thread).step_by(team.threads());
            gate.wait()?;
            running.play(&Vec::from_iter(own), &|| team.beat())
        })?;
        pinned.iter().filter(|it| it.1 % 4 == 0).for_each(release);

        let mut handle = policy.any_handle(0);
        for _ in 0..2 {
            let victims = frames.ids().map(|_| pool.search(&mut *handle)?.ok_or(LOST));
            for (frame, page) in victims.collect::<Result<Vec<_>, _>>()? {
                pool.release(frame, page);
                handle.give_back(frame, PageId::new(page));
            }
        }
        Ok(())
    }
}

fn search_in_vain(policy: &mut dyn PolicyHandle, frames: FrameCount) -> Result<(), &'static str> {
    let (most, mut offers) = (MOST_OFFERS_PER_FRAME * frames.get(), 0);
    // In the end the pool accepts a frame, to get out of an endless search.
    let victim = policy.victim(&mut |_| {
        offers += 1;
        offers > most
    });
    match victim {
        _ if offers > most => Err(ENDLESS),
        Some(_) => Err(IN_USE),
        None => Ok(()),
    }
}
