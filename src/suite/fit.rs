//! Whether a run fits into memory. That is asked beforehand, since a failed allocation aborts.

use std::sync::Arc;

use super::loop_eviction::SWEEP;
use super::per_miss::PER_MISS;
use super::survey::halved_to;
use super::{Contender, Params, Suite, Sweep};
use crate::measure::{Settings, Topology, available_memory};
use crate::os::{Native, System};
use crate::results::{BYTES_PER_FRAME, BenchmarkId};

/// What any run takes: for the check of hit ratios, its samples and its report.
pub(super) const RUN_BYTES: u64 = 64 << 20;
/// A contender that would fit at this many bytes a frame is not weighed.
const MOST_BYTES_A_FRAME: u64 = 256;
/// The weighing must itself fit, wherever a run does.
const LARGEST_WEIGHED: u32 = 1 << 16;
/// Less than this finds room in the heaps that the threads have reserved.
const SMALL_BYTES: u64 = 16 << 20;

impl Suite {
    /// Refuses what this machine cannot hold.
    pub(crate) fn check_fit(
        &self,
        ids: &[&BenchmarkId],
        settings: &Settings,
        topology: &Topology,
    ) -> Result<(), String> {
        self.by_group(ids).try_for_each(|(group, ids)| group.check(&ids, settings))?;
        let per_miss = || ids.iter().filter(|id| id.workload == PER_MISS);
        // The check of its hits gives each worker a thread. Without it, it could be recommended.
        let private_hand = self.contenders().map(|it| &it.info).find(|info| {
            info.get(SWEEP) == Some(Sweep::PerThread)
                && per_miss().any(|id| (id.group, &id.contender) == (info.group, &info.id))
        });
        let threads = ids.iter().map(|id| id.threads).max().unwrap_or(0);
        let threads = private_hand.map_or(threads, |_| settings.workers_of(threads));
        let (Some(alone), Some(beside_team)) = (available_memory(0), available_memory(threads))
        else {
            return Ok(());
        };
        let shortage = |who: &str, needed: u64, free: u64, fix: &str| {
            let (needed, free) = (needed.div_ceil(1 << 20), free >> 20);
            format!(
                "{who} needs {needed} MiB, and only {free} MiB are free within any `ulimit`: {fix}"
            )
        };
        if alone < RUN_BYTES {
            return Err(shortage("a run", RUN_BYTES, alone, "allow more memory"));
        }
        if let Some(hand) = private_hand.filter(|_| beside_team < RUN_BYTES) {
            return Err(format!(
                "`{}` is checked on {threads} threads, for which `ulimit` leaves no room: raise it, \
                 lower {}, or leave the per-thread counters out with FILTER",
                hand.id,
                Settings::name_of("workers")
            ));
        }
        let free = beside_team.saturating_sub(RUN_BYTES).max(SMALL_BYTES);
        let check = |who: String, needed, flag| {
            let fix = format!("lower {}, or leave it out with FILTER", Settings::name_of(flag));
            if needed <= free { Ok(()) } else { Err(shortage(&who, needed, free, &fix)) }
        };
        let touching = per_miss().map(|id| id.threads).max().unwrap_or(0);
        let touched = 1024 * u64::from(settings.touch_kib) * touching as u64;
        check(format!("`per-miss` at {touching} threads"), touched, "touch-kib")?;

        for group in self.describe(&settings.record()) {
            for (contender, workload) in self.roster.in_group(group.id).flat_map(|contender| {
                group.workloads.iter().map(move |workload| (contender, workload))
            }) {
                let (name, settings) = (&contender.info.id, settings.for_workload(workload));
                let own = ids.iter().filter(|id| {
                    (id.group, id.workload, &id.contender) == (group.id, workload.id, name)
                });
                let Some(threads) = own.map(|id| id.threads).max() else { continue };
                let params = Params::new(workload.id, &topology.team(threads), &settings);
                let beside = contender.factory.method(&params).harness_bytes + touched;
                let itself = own_bytes(contender, params, free.saturating_sub(beside), topology);
                let who = format!("`{name}` with {} frames", params.frames);
                check(who, beside + itself, "frames")?;
            }
        }
        Ok(())
    }
}

/// What one instance takes at most. Each closer estimate takes longer, so the first that is within
/// `room` will do.
fn own_bytes(contender: &Contender, params: Params, room: u64, topology: &Topology) -> u64 {
    let (frames, small) =
        (f64::from(params.frames.get()), halved_to(LARGEST_WEIGHED, params.frames));
    let any = MOST_BYTES_A_FRAME * u64::from(params.frames.get());
    if any <= room {
        return any;
    }
    let when_full = contender.weighed(small, topology).get(BYTES_PER_FRAME).unwrap_or(0.);
    let full = (when_full * frames) as u64;
    let Some(held) = contender.factory.method(&params).most_held.filter(|_| full > room) else {
        return full;
    };
    let (factory, params) = (Arc::clone(&contender.factory), params.scaled_to(small));
    let when_prepared = topology.team(1).supervise(move |_| {
        let before = Native::heap_in_use();
        let _instance = factory.prepare(params)?;
        let bytes = Native::heap_in_use().zip(before).map(|it| it.0.saturating_sub(it.1));
        Ok(bytes.map(|bytes| bytes as f64 / f64::from(small.get())))
    });
    let partly_full = |bytes: f64| full.min((bytes * frames + when_full * held as f64) as u64);
    when_prepared.ok().flatten().map_or(full, partly_full)
}

#[cfg(all(test, target_os = "linux", target_env = "gnu"))]
mod tests {
    use super::*;
    use crate::measure::Options;
    use crate::results::{Contest, GroupId, Workload};

    #[test]
    fn a_workload_that_uses_few_of_the_frames_fits_at_any_size() {
        let (suite, topology) = (Suite::standard(), Topology::unpinned(1));
        let options = Options { frames: Some("2^28".into()), ..Options::default() };
        let settings = Settings::new(options, &topology).unwrap();
        for workload in ["descend", "scan"].map(Workload) {
            let id =
                Contest { group: GroupId("page_latch"), workload, threads: 1 }.id("sharded-lock");
            assert_eq!(suite.check_fit(&[&id], &settings, &topology), Ok(()));
        }
    }
}
