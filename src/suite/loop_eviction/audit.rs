//! Holding a counter to the sweep it claims, in a pass that is not timed.

use super::factory::{AnyCounter, AnyHandle, CounterFactory};
use crate::measure::{Fault, Team};
use crate::suite::Sweep;
use crate::suite::index_loop::check_in_range;
use crate::{FrameCount, FrameId};

/// Enough draws that the threads overlap, however small the pool.
const CONTENDED_DRAWS: usize = 1 << 18;
/// The most frames that a handle may hold back and its sweep still count as exact.
const HELD_BACK: usize = 1 << 12;
/// Bounds the memory of a large team on a large pool, which is checked for part of a pass.
const MOST_PRIVATE_DRAWS: usize = 1 << 26;

/// The most that an audit holds: a pass and a count for each frame, or a pass for each thread.
pub(super) fn bytes(frames: FrameCount, threads: usize) -> u64 {
    let private = frames.as_usize().saturating_mul(threads).min(MOST_PRIVATE_DRAWS);
    (private.max(2 * frames.as_usize()) * size_of::<FrameId>()) as u64
}

impl CounterFactory {
    /// Fails if the claim is false. For a counter that admits to skipping, gives the share of the
    /// frames that a pass misses.
    pub(crate) fn hold_to(
        self,
        claim: Sweep,
        frames: FrameCount,
        team: &Team,
    ) -> Result<Option<f64>, Fault> {
        match claim {
            Sweep::Exact => exact(&*(self.make)(frames), frames, team).map(|()| None),
            Sweep::PerThread => per_thread(&*(self.make)(frames), frames, team).map(|()| None),
            Sweep::Skips => {
                let passes = (CONTENDED_DRAWS / frames.as_usize()).clamp(1, 5);
                let missed = (0..passes).map(|_| skipped(&*(self.make)(frames), frames, team));
                Ok(Some(missed.sum::<Result<f64, Fault>>()? / passes as f64))
            }
        }
    }
}

/// The team draws at once, then one handle completes the pass, which takes in whatever the dropped
/// handles had claimed. Every frame must have come equally often.
fn exact(counter: &dyn AnyCounter, frames: FrameCount, team: &Team) -> Result<(), Fault> {
    let size = frames.as_usize();
    let together = size.max(CONTENDED_DRAWS);
    let mut visits = count_visits(counter, frames, together, team)?;
    let passes = (together + team.threads() * HELD_BACK.min(size)).div_ceil(size);
    add_visits(&mut visits, &record(&mut *counter.any_handle(), passes * size - together), frames)?;
    match visits.iter().position(|&count| count as usize != passes) {
        None => Ok(()),
        Some(frame) => Err(format!(
            "claims an exact sweep, but gave frame {frame} {} times in {passes} passes",
            visits[frame]
        )),
    }
}

/// Each thread makes a pass of its own, and must meet no frame twice in it.
fn per_thread(counter: &dyn AnyCounter, frames: FrameCount, team: &Team) -> Result<(), Fault> {
    let draws = frames.as_usize().min(MOST_PRIVATE_DRAWS / team.threads());
    team.run(|_, gate| {
        let mut handle = counter.any_handle();
        gate.wait()?;
        let mut drawn = record(&mut *handle, draws);
        check_in_range(&drawn, frames)?;
        drawn.sort_unstable();
        match drawn.windows(2).find(|pair| pair[0] == pair[1]) {
            None => Ok(()),
            Some(pair) => Err(format!("gave one thread frame {} twice in a pass", pair[0])),
        }
    })
    .map(drop)
}

fn skipped(counter: &dyn AnyCounter, frames: FrameCount, team: &Team) -> Result<f64, Fault> {
    let visits = count_visits(counter, frames, frames.as_usize(), team)?;
    Ok(visits.iter().filter(|&&count| count == 0).count() as f64 / visits.len() as f64)
}

/// How often each frame comes when the team shares `draws` draws.
fn count_visits(
    counter: &dyn AnyCounter,
    frames: FrameCount,
    draws: usize,
    team: &Team,
) -> Result<Vec<u32>, Fault> {
    let threads = team.threads();
    let drawn = team.run(|thread, gate| {
        let mut handle = counter.any_handle();
        // Not zero, so that the pages are faulted in before the threads meet.
        let mut drawn = vec![FrameId::new(u32::MAX); (draws + thread) / threads];
        gate.wait()?;
        // A spinlock among hundreds of threads can take minutes over these, and is not stalled.
        for few in drawn.chunks_mut(64) {
            handle.record(few);
            team.beat();
        }
        Ok(drawn)
    })?;
    let mut visits = vec![0; frames.as_usize()];
    drawn.iter().try_for_each(|drawn| add_visits(&mut visits, drawn, frames))?;
    Ok(visits)
}

fn record(handle: &mut dyn AnyHandle, draws: usize) -> Vec<FrameId> {
    let mut drawn = vec![FrameId::default(); draws];
    handle.record(&mut drawn);
    drawn
}

fn add_visits(visits: &mut [u32], drawn: &[FrameId], frames: FrameCount) -> Result<(), Fault> {
    check_in_range(drawn, frames)?;
    drawn.iter().for_each(|frame| visits[frame.index()] += 1);
    Ok(())
}
