//! Whether a latch starves one side: a thread only writes one page, and the others only scan it.
//!
//! The workloads cannot tell, as there every thread does both.

use std::hint::black_box;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::factory::LatchFactory;
use super::names::READS_A_WRITE;
use super::{audit, pages};
use crate::measure::{Fault, Team, Topology};
use crate::results::ContenderInfo;
use crate::sync::CachePadded;

const SAMPLES: usize = 5;
const SAMPLE_TIME: Duration = Duration::from_millis(15);
/// Enough turns that the pause to read the clock is seldom the other side's chance.
const TURNS_A_CLOCK: u32 = 2048;

/// On one core the scheduler deals the turns, so there it finds only a scan that can get none.
pub(super) fn survey(
    factory: LatchFactory,
    info: &mut ContenderInfo,
    threads: usize,
    topology: &Topology,
) {
    let team = topology.team(threads.max(2).min(topology.physical_cores()));
    let ratio = team.supervise(move |team| match team.threads() {
        1 => Ok(audit::can_starve_a_scan(factory).then_some(0.)),
        _ => reads_a_write(factory, team).map(Some),
    });
    match ratio {
        Ok(ratio) => info.set(READS_A_WRITE, ratio),
        Err(_) => info.set_unknown(READS_A_WRITE),
    }
}

/// The mean reader's turns for each of the writer's, as the median of the samples.
pub(super) fn reads_a_write(factory: LatchFactory, team: &Team) -> Result<f64, Fault> {
    let page = (factory.make)(pages::scanned_pages(1));
    let sample = |_| {
        // Relaxed: it publishes nothing. Any thread sets it, since a starved one sees no clock.
        let is_over = CachePadded::new(AtomicBool::new(false));
        let turns = team.run(|thread, gate| {
            let (end, mut turns) = (gate.wait()? + SAMPLE_TIME, 0u32);
            while !is_over.load(Relaxed) {
                black_box(page.take_turn(thread == 0));
                turns += 1;
                if turns.is_multiple_of(TURNS_A_CLOCK) && Instant::now() > end {
                    is_over.store(true, Relaxed);
                }
            }
            Ok(f64::from(turns.max(1)))
        })?;
        team.beat();
        Ok(turns[1..].iter().sum::<f64>() / (turns.len() - 1) as f64 / turns[0])
    };
    let mut ratios = (0..SAMPLES).map(sample).collect::<Result<Vec<_>, Fault>>()?;
    ratios.sort_by(f64::total_cmp);
    Ok(ratios[SAMPLES / 2])
}
