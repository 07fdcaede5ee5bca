//! One experiment at one thread count: build, warm up, time in rounds, check.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use super::backing::Backing;
use super::experiments::{Entry, Experiment};
use super::pace::{Load, Pace};
use super::stage::{self, Director, Rig, Slice};
use super::tally::Tally;
use crate::measure::{Crew, Fault, Team};
use crate::pool::{Ledger, Pool};
use crate::results::{BenchmarkId, Group, Workload};

/// A pool whose storage is too slow to warm it in this time fails.
const WARM_UP_LIMIT: Duration = Duration::from_secs(60);
/// Roughly what building, warming and checking one pool takes, for the progress line.
const SET_UP: Duration = Duration::from_millis(700);

#[derive(Clone)]
pub(super) struct Heat {
    pub experiment: &'static Experiment,
    pub threads: usize,
    pub team: Team,
    pub load: Load,
    pub pace: Pace,
    /// The chosen benchmarks, by workload.
    pub cells: Vec<Cell>,
}

#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub workload: Workload,
    pub entry: &'static Entry,
}

/// What one build found.
pub(super) struct Outcome {
    /// One for each cell.
    pub tallies: Vec<Tally>,
    pub warning: Option<String>,
}

/// The contender that was being built, run or checked when something went wrong.
#[derive(Debug)]
pub(super) struct Culprit {
    pub contender: &'static str,
    pub fault: Fault,
}

impl Cell {
    pub(super) fn id(self, threads: usize) -> BenchmarkId {
        let contender = self.entry.id.to_owned();
        BenchmarkId { group: Group::Pool, workload: self.workload, contender, threads }
    }
}

impl Heat {
    /// Those with a cell, each once.
    fn entries(&self) -> Vec<&'static Entry> {
        let is_chosen = |entry: &&Entry| self.cells.iter().any(|cell| cell.entry.id == entry.id);
        self.experiment.entries.iter().filter(is_chosen).collect()
    }

    pub(super) fn time_per_build(&self) -> Duration {
        let slices = self.cells.iter().map(|cell| self.pace.slice(cell.workload, &self.team));
        let round: Duration = slices.map(|slice| slice.lead_in + slice.length).sum();
        round * self.pace.rounds_per_build as u32 + SET_UP * self.entries().len() as u32
    }

    /// One build of every pool, and its rounds. Pools that are only read can run on `shared`.
    pub(super) fn play(&self, shared: Option<Backing>, seed: u64) -> Result<Outcome, Culprit> {
        let entries = self.entries();
        let warm_ups = WARM_UP_LIMIT * entries.len() as u32;
        let patience = self.team.patience() + warm_ups + 4 * self.time_per_build();
        let current = Arc::new(AtomicUsize::new(0));
        let build =
            Build { heat: self.clone(), entries: entries.clone(), current: current.clone() };
        let team = self.team.clone().with_patience(patience);
        team.supervise(move |crew| build.play(crew, shared.as_ref(), seed)).map_err(|fault| {
            Culprit { contender: entries[current.load(Ordering::Relaxed)].id, fault }
        })
    }
}

struct Build {
    heat: Heat,
    /// One for each rig.
    entries: Vec<&'static Entry>,
    /// The rig in hand. Relaxed: it is read once the build has ended, or long after it stalled.
    current: Arc<AtomicUsize>,
}

impl Build {
    fn play(&self, crew: &Crew, shared: Option<&Backing>, seed: u64) -> Result<Outcome, Fault> {
        let rigs = self.each_rig(|at| self.assemble(self.entries[at], shared))?;
        let mut random = fastrand::Rng::with_seed(seed);
        let tallies =
            stage::perform(crew, &rigs, self.heat.load.requests, random.u64(..), |director| {
                self.each_rig(|at| self.warm_up(director, at, &rigs[at].backing))?;
                self.time_rounds(director, &rigs, &mut random)
            })?;
        if self.heat.experiment.medium.is_written() {
            self.each_rig(|at| audit(&rigs[at]))?;
        }
        Ok(Outcome { tallies, warning: rigs.iter().find_map(|rig| rig.backing.warning()) })
    }

    fn each_rig<T>(&self, job: impl Fn(usize) -> Result<T, Fault>) -> Result<Vec<T>, Fault> {
        let in_hand = |&at: &usize| self.current.store(at, Ordering::Relaxed);
        (0..self.entries.len()).inspect(in_hand).map(job).collect()
    }

    /// Finds the cell's rig, and takes it in hand.
    fn turn_to(&self, cell: Cell) -> usize {
        let at = self.entries.iter().position(|entry| entry.id == cell.entry.id);
        let at = at.expect("every cell has a rig");
        self.current.store(at, Ordering::Relaxed);
        at
    }

    fn assemble(&self, entry: &Entry, shared: Option<&Backing>) -> Result<Rig, Fault> {
        let (medium, Load { frames, pages, .. }) = (self.heat.experiment.medium, self.heat.load);
        let backing = shared.cloned().map_or_else(|| Backing::new(medium, pages), Ok)?;
        Ok(Rig {
            pool: Pool::new(frames, entry.parts, backing.storage()),
            ledger: if medium.is_written() { Ledger::new(pages) } else { Ledger::read_only() },
            has_writer: entry.has_writer,
            backing,
        })
    }

    /// Which pages a pool holds does not depend on its storage's speed, so a model skips its waits.
    /// How many are dirty does, so a pool that is written warms up at the real speed.
    fn warm_up(&self, director: &Director, at: usize, backing: &Backing) -> Result<(), Fault> {
        let Heat { experiment, team, load, pace, .. } = &self.heat;
        let workload = experiment.workloads[0];
        backing.set_for(experiment.medium.is_written().then_some(workload));
        let slice = Slice { lead_in: Duration::ZERO, ..pace.slice(workload, team) };
        let (began, mut misses) = (Instant::now(), 0);
        while misses < load.warm_up_misses {
            if began.elapsed() > WARM_UP_LIMIT {
                let seconds = WARM_UP_LIMIT.as_secs();
                return Err(format!("was not warm after {seconds} s: lower --frames"));
            }
            misses += director.run(at, slice)?.iter().map(|shift| shift.counts.misses).sum::<u64>();
        }
        Ok(())
    }

    /// In each round the contenders of one workload run back to back, in a new order.
    fn time_rounds(
        &self,
        director: &Director,
        rigs: &[Rig],
        random: &mut fastrand::Rng,
    ) -> Result<Vec<Tally>, Fault> {
        let Heat { cells, team, load, pace, .. } = &self.heat;
        let mut tallies = Vec::new();
        for &cell in cells {
            let backing = &rigs[self.turn_to(cell)].backing;
            tallies.push(Tally::new(backing.probe(cell.workload, load.pages, random.u64(..))?));
        }
        let mut order: Vec<usize> = (0..cells.len()).collect();
        for _ in 0..pace.rounds_per_build {
            let by_workload = order.chunk_by_mut(|&a, &b| cells[a].workload == cells[b].workload);
            by_workload.for_each(|rivals| random.shuffle(rivals));
            for &next in &order {
                let (at, workload) = (self.turn_to(cells[next]), cells[next].workload);
                let slice = pace.slice(workload, team);
                rigs[at].backing.set_for(Some(workload));
                tallies[next].add_round(slice.length, director.run(at, slice)?);
            }
        }
        Ok(tallies)
    }
}

fn audit(rig: &Rig) -> Result<(), Fault> {
    rig.backing.set_for(None);
    rig.pool.flush().map_err(|error| error.to_string())?;
    rig.ledger.audit(&*rig.backing.storage())
}
