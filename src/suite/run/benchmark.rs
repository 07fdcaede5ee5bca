//! One contender in one workload at one thread count, and the ways to time it.

use std::collections::BTreeMap;
use std::hint::black_box;
use std::time::Duration;

use super::Session;
use crate::measure::{BusyWork, Crew, Fault, Sample, Settings, Team, Topology, Trial};
use crate::results::{BenchmarkId, Group, Sweep, Workload};
use crate::suite::{Contender, Params, Subject};

/// What filling, draining and checking may take for each frame before it counts as a stall.
const PATIENCE_PER_FRAME: Duration = Duration::from_micros(10);
/// No span is stretched beyond this to cover the free list's cycle.
const LONGEST_STRETCH: Duration = Duration::from_secs(1);

/// What a span of time is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pace {
    /// One of every benchmark's samples.
    Sample,
    /// One turn in a play-off.
    Round,
    Latency,
}

#[derive(Clone)]
pub(super) struct Benchmark {
    pub id: BenchmarkId,
    pub subject: Subject,
    /// Applied to each fresh trial.
    pub handicap: fn(Box<dyn Trial>) -> Box<dyn Trial>,
    sweep: Option<Sweep>,
    params: Params,
    work: Duration,
    team: Team,
}

/// The benchmarks that can be compared: those of one workload and thread count.
pub(super) fn cells(benchmarks: &[Benchmark]) -> Vec<Vec<&Benchmark>> {
    let mut cells = BTreeMap::<_, Vec<_>>::new();
    for benchmark in benchmarks {
        cells.entry((benchmark.id.workload, benchmark.id.threads)).or_default().push(benchmark);
    }
    cells.into_values().collect()
}

impl Benchmark {
    pub(super) fn new(
        id: BenchmarkId,
        contender: &Contender,
        settings: &Settings,
        topology: &Topology,
    ) -> Self {
        let work = if id.group == Group::RandomEviction { Duration::ZERO } else { settings.work };
        let params = Params {
            workload: id.workload,
            threads: id.threads,
            frames: settings.frames,
            batch: settings.batch,
            work: BusyWork::lasting(work),
            seed: settings.seed,
        };
        let team = topology.team(id.threads);
        let patience = team.patience() + PATIENCE_PER_FRAME * settings.frames.get();
        Self {
            id,
            subject: contender.subject,
            handicap: |trial| trial,
            sweep: contender.info.sweep,
            params,
            work,
            team: team.with_patience(patience),
        }
    }

    pub(super) fn is_oversubscribed(&self) -> bool {
        self.team.is_oversubscribed()
    }

    /// The span for this purpose, before anything is known of the contender's speed.
    pub(super) fn nominal_length(&self, pace: Pace, quick: bool) -> Duration {
        let (millis, rotations) = match (pace, quick) {
            (Pace::Sample, false) => (16, 6),
            (Pace::Sample, true) => (8, 5),
            (Pace::Round, _) => (10, 5),
            (Pace::Latency, false) => (16, 5),
            (Pace::Latency, true) => (5, 2),
        };
        // Every thread gets several time slices, though a huge team must make do with two each.
        let rotation = self.team.rotation();
        let crowded = (rotations * rotation).min(Duration::from_millis(500)).max(2 * rotation);
        Duration::from_millis(millis).max(crowded)
    }

    /// The span for this purpose, given the rate that its samples showed.
    pub(super) fn length(&self, pace: Pace, session: &Session) -> Duration {
        let nominal = self.nominal_length(pace, session.settings.quick);
        let row = session.results.measurement(&self.id);
        row.map_or(nominal, |row| self.stretched(nominal, row.ops_per_sec))
    }

    /// At least `length`, and long enough for two refills and drains of the free list.
    pub(super) fn stretched(&self, length: Duration, ops_per_sec: f64) -> Duration {
        let cycles = Duration::try_from_secs_f64(2.0 * self.cycle_ops() / ops_per_sec);
        length.max(cycles.unwrap_or(LONGEST_STRETCH).min(LONGEST_STRETCH))
    }

    /// The operations after which the workload repeats itself.
    pub(super) fn cycle_ops(&self) -> f64 {
        match self.id.workload {
            Workload::Evict => 2.0 * f64::from(self.params.batch.get()),
            _ => 1.0,
        }
    }

    /// Times a fresh instance for `length`. The sample has at least one operation.
    pub(super) fn sample(&self, length: Duration) -> Result<Sample, Fault> {
        let (mut length, step_time) = (length, self.work);
        loop {
            let sample = self.on_fresh_trial(self.params, length, move |crew, trial| {
                crew.throughput(trial, length, step_time)
            })?;
            if sample.ops() > 0.0 {
                return Ok(sample);
            }
            if length > LONGEST_STRETCH {
                return Err(format!("completed no operation in {length:.1?}"));
            }
            // The machine may have given the whole span to somebody else.
            length *= 4;
        }
    }

    /// The nanoseconds of each step that a fresh instance makes in `length`.
    pub(super) fn step_times(&self, length: Duration) -> Result<Vec<u32>, Fault> {
        // The busy work goes between the timed steps, not into them.
        let (params, pause) = (Params { work: BusyWork::NONE, ..self.params }, self.params.work);
        self.on_fresh_trial(params, length, move |crew, trial| {
            crew.step_times(trial, length, pause)
        })
    }

    /// The outcome of the [audit](Self::audit), and the rate of one sample.
    pub(super) fn first_look(&self, length: Duration) -> Result<(Option<f64>, f64), Fault> {
        Ok((self.audit()?, self.sample(length)?.ops_per_sec()))
    }

    /// Holds a counter to its claim. For one that admits to skipping, gives the share skipped.
    fn audit(&self) -> Result<Option<f64>, Fault> {
        let (Subject::Counter(subject), Some(claim)) = (self.subject, self.sweep) else {
            return Ok(None);
        };
        let frames = self.params.frames;
        self.team.supervise(move |crew| subject.audit(claim, frames, crew))
    }

    fn on_fresh_trial<T: Send + 'static>(
        &self,
        params: Params,
        length: Duration,
        job: impl FnOnce(&Crew, &dyn Trial) -> Result<T, Fault> + Send + 'static,
    ) -> Result<T, Fault> {
        let (subject, handicap) = (self.subject, self.handicap);
        let team = self.team.clone().with_patience(self.team.patience() + 2 * length);
        team.supervise(move |crew| {
            // The allocator would give each instance the last one's addresses, and with them the
            // same luck in the caches. This moves them, so that the luck averages out.
            let _shift = black_box(Vec::<u8>::with_capacity(64 * fastrand::usize(1..1024)));
            job(crew, &*handicap(subject.prepare(params)?))
        })
    }
}
