//! The group `pool`: the primitives inside a real buffer pool.
//!
//! It does not go through criterion, which times one benchmark after another. Differences of a few
//! percent show only when the contenders take turns in short rounds.

mod backing;
mod client;
mod experiments;
mod heat;
mod pace;
mod stage;
mod tally;
#[cfg(test)]
mod tests;

use self::backing::Backing;
use self::experiments::{EXPERIMENTS, Experiment};
use self::heat::{Cell, Culprit, Heat};
use self::pace::{Load, PAGES_PER_FRAME, Pace};
use self::tally::Tally;
use super::run::Session;
use crate::measure::{Settings, available_memory};
use crate::pool::PAGE_BYTES;
use crate::results::{BenchmarkId, ContenderInfo, Group, Origin};

/// Every frame holds a real page: this is 1 GiB a pool.
const MAX_FRAMES: u32 = 1 << 18;

/// Every benchmark of the group under these settings.
pub(crate) fn benchmarks(settings: &Settings) -> Vec<BenchmarkId> {
    let ids = |cell: Cell| settings.threads.iter().map(move |&threads| cell.id(threads));
    EXPERIMENTS.iter().flat_map(cells).flat_map(ids).collect()
}

/// The group's list of contenders.
fn contenders() -> Vec<ContenderInfo> {
    let mut list: Vec<ContenderInfo> = Vec::new();
    for Cell { workload, entry } in EXPERIMENTS.iter().flat_map(cells) {
        match list.iter_mut().find(|info| info.id == entry.id) {
            Some(info) => info.workloads.push(workload),
            None => list.push(ContenderInfo {
                workloads: vec![workload],
                ..ContenderInfo::new(Group::Pool, entry.id, entry.description, Origin::Framebench)
            }),
        }
    }
    list
}

fn cells(experiment: &'static Experiment) -> impl Iterator<Item = Cell> {
    let entries = experiment.entries;
    experiment
        .workloads
        .iter()
        .flat_map(move |&workload| entries.iter().map(move |entry| Cell { workload, entry }))
}

/// Refuses settings that the pool cannot run under. Called before any timing.
pub(crate) fn check(settings: &Settings) -> Result<(), String> {
    check_size(settings.frames.get(), available_memory())
}

fn check_size(frames: u32, available: Option<u64>) -> Result<(), String> {
    let flag = Settings::name_of("frames");
    if frames > MAX_FRAMES {
        return Err(format!(
            "the pool holds real pages, so {flag} takes at most {MAX_FRAMES} with it, not {frames}"
        ));
    }
    let needed = EXPERIMENTS.iter().map(|experiment| bytes_needed(experiment, frames)).max();
    match needed.zip(available) {
        Some((needed, available)) if needed > available => {
            let (needed, available) = (needed >> 20, available >> 20);
            Err(format!(
                "the pool needs {needed} MiB for {frames} frames and {available} MiB are free: lower {flag}"
            ))
        }
        _ => Ok(()),
    }
}

/// The pools and their storage, and a tenth more for tables and samples.
fn bytes_needed(experiment: &Experiment, frames: u32) -> u64 {
    let (frames, pools) =
        (Load::frames_for(experiment.medium, frames), experiment.entries.len() as u64);
    let storages = if experiment.medium.is_written() { pools } else { 1 };
    u64::from(frames) * (pools + storages * u64::from(PAGES_PER_FRAME)) * PAGE_BYTES as u64 * 11
        / 10
}

/// Runs the chosen benchmarks and adds their rows to the session's results.
pub(crate) fn run(session: &mut Session, chosen: &[BenchmarkId]) {
    let takes_part = |info: &ContenderInfo| chosen.iter().any(|id| id.contender == info.id);
    session.results.contenders.extend(contenders().into_iter().filter(takes_part));

    let plan: Vec<Vec<Heat>> = EXPERIMENTS.iter().map(|it| heats(it, session, chosen)).collect();
    for heat in plan.iter().flatten() {
        session.progress.expect(heat.time_per_build() * heat.pace.builds as u32);
    }
    for heats in plan {
        let read_only = heats.first().filter(|heat| !heat.experiment.medium.is_written());
        // If this fails, each pool tries for itself and reports why.
        let shared =
            read_only.and_then(|it| Backing::new(it.experiment.medium, it.load.pages).ok());
        heats.into_iter().for_each(|heat| run_heat(session, heat, shared.as_ref()));
    }
}

fn heats(experiment: &'static Experiment, session: &Session, chosen: &[BenchmarkId]) -> Vec<Heat> {
    let settings = session.settings;
    let heat = |&threads: &usize| Heat {
        experiment,
        threads,
        team: session.topology.team(threads),
        load: Load::new(experiment.medium, settings.frames),
        pace: Pace::new(experiment.medium, settings.quick),
        cells: cells(experiment).filter(|cell| chosen.contains(&cell.id(threads))).collect(),
    };
    settings.threads.iter().map(heat).filter(|heat| !heat.cells.is_empty()).collect()
}

/// When a contender fails, the others start again without it, so that their rounds stay paired.
fn run_heat(session: &mut Session, mut heat: Heat, shared: Option<&Backing>) {
    let threads = heat.threads;
    loop {
        heat.cells.retain(|cell| !session.is_out(&cell.id(threads)));
        if heat.cells.is_empty() {
            return;
        }
        match play_builds(session, &heat, shared) {
            Ok(tallies) => return record(session, &heat, tallies),
            Err(Culprit { contender, fault }) => {
                for cell in heat.cells.iter().filter(|cell| cell.entry.id == contender) {
                    session.fail(&cell.id(threads), fault.clone());
                }
            }
        }
    }
}

fn play_builds(
    session: &mut Session,
    heat: &Heat,
    shared: Option<&Backing>,
) -> Result<Vec<Tally>, Culprit> {
    let label = format!("pool: {}, threads: {}", heat.experiment.title, heat.threads);
    let mut tallies: Vec<Tally> = Vec::new();
    for _ in 0..heat.pace.builds {
        session.progress.step(&label, heat.time_per_build());
        session.probe();
        let outcome = heat.play(shared.cloned(), session.random.u64(..))?;
        outcome.warning.into_iter().for_each(|warning| session.warn(warning));
        if tallies.is_empty() {
            tallies = outcome.tallies;
        } else {
            tallies.iter_mut().zip(outcome.tallies).for_each(|(sum, later)| sum.absorb(later));
        }
    }
    Ok(tallies)
}

fn record(session: &mut Session, heat: &Heat, tallies: Vec<Tally>) {
    for (&cell, tally) in heat.cells.iter().zip(tallies) {
        match tally.into_row(heat, cell) {
            Ok(row) => session.results.measurements.push(row),
            Err(fault) => session.fail(&cell.id(heat.threads), fault),
        }
    }
}
