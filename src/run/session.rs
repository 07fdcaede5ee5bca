//! What a run has found so far.

use std::collections::BTreeSet;
use std::time::{Instant, SystemTime};

use super::plan::Plan;
use super::progress::Progress;
use crate::measure::{Halt, Prober, Team, Topology, blind_spots, describe_build, describe_machine};
use crate::results::{BenchmarkId, Failure, GroupId, Measurement, Run};
use crate::suite::Benchmark;
use crate::verdict::{self, Series};

pub(super) struct Session<'a> {
    topology: &'a Topology,
    /// The rows and verdicts are those of the last [`conclude`](Self::conclude).
    pub run: Run,
    pub series: Vec<Series>,
    pub progress: Progress,
    /// Shuffles the rounds.
    pub random: fastrand::Rng,
    /// A stall takes long to find and leaves threads behind, so a contender gets only one.
    pub stalled: BTreeSet<(GroupId, String)>,
    prober: Prober,
    began: Instant,
}

impl<'a> Session<'a> {
    pub(super) fn new(plan: &'a Plan) -> Self {
        let Plan { settings, topology, .. } = plan;
        let run = Run {
            started: humantime::format_rfc3339_seconds(SystemTime::now()).to_string(),
            build: describe_build(),
            settings: plan.settings.record(),
            groups: plan.groups.clone(),
            ..Run::default()
        };
        Self {
            topology,
            series: Vec::new(),
            run,
            stalled: BTreeSet::new(),
            progress: Progress::new(),
            random: fastrand::Rng::with_seed(settings.seed),
            prober: Prober::new(topology.clone()),
            began: Instant::now(),
        }
    }

    /// Runs `job` for a benchmark that has not failed, and records its failure if it does now.
    pub(super) fn attempt<T>(
        &mut self,
        id: &BenchmarkId,
        job: impl FnOnce() -> Result<T, Halt>,
    ) -> Option<T> {
        if self.is_out(id) {
            return None;
        }
        self.run.probes.extend(self.prober.poll());
        job().map_err(|halt| self.fail(id, halt)).ok()
    }

    fn is_out(&self, id: &BenchmarkId) -> bool {
        self.run.failures.iter().any(|failure| failure.id == *id)
            || self.stalled.contains(&(id.group, id.contender.clone()))
    }

    /// Records a failure, and withdraws whatever that benchmark had measured.
    fn fail(&mut self, id: &BenchmarkId, halt: Halt) {
        if let Halt::Stalled(_) = halt {
            self.stalled.insert((id.group, id.contender.clone()));
            self.warn(format!(
                "`{}` stalled, so its other benchmarks were left out. Its threads could not be \
                 stopped and may have slowed what came after: run again without it.",
                id.contender
            ));
        }
        let reason = halt.reason();
        self.progress.alert(&format!("{id} FAILED: {reason}"));
        self.series.retain(|series| series.blank.id != *id);
        self.run.failures.push(Failure { id: id.clone(), reason });
    }

    /// Each warning is kept once.
    pub(super) fn warn(&mut self, warning: String) {
        if !self.run.warnings.contains(&warning) {
            self.run.warnings.push(warning);
        }
    }

    pub(super) fn series_mut(&mut self, id: &BenchmarkId) -> Option<&mut Series> {
        self.series.iter_mut().find(|series| series.blank.id == *id)
    }

    /// Closes a benchmark after its last sample.
    pub(super) fn close(&mut self, benchmark: &Benchmark) {
        let (id, mut unused) = (&benchmark.id, Measurement::default());
        let row = self.series_mut(id).map_or(&mut unused, |series| &mut series.blank);
        match benchmark.sampler.close(row) {
            Ok(warning) => warning.into_iter().for_each(|warning| self.warn(warning)),
            Err(halt) if !self.is_out(id) => self.fail(id, halt),
            Err(_) => {}
        }
    }

    /// Brings the run up to date with the samples.
    pub(super) fn conclude(&mut self) -> &Run {
        self.run.machine.usable_cores = self.topology.usable_cores();
        self.run.machine.physical_cores = self.topology.physical_cores();
        verdict::conclude(&mut self.run, &self.series);
        &self.run
    }

    pub(super) fn finish(mut self, teams: Vec<Team>) -> Run {
        if cfg!(debug_assertions) {
            self.warn(
                "This is a debug build, so its timings mean nothing. Build with --release.".into(),
            );
        }
        blind_spots(self.topology).into_iter().for_each(|note| self.warn(note.into()));
        if let Some(team) = teams.iter().find(|team| team.affinity().mixed_cores) {
            self.warn(format!(
                "This processor has fast and slow cores, and benchmarks with {} or more threads used \
                 both. Those with fewer threads ran on the fastest cores.",
                team.threads()
            ));
        }
        let mut run = self.run;
        let mut workloads: Vec<_> = run.attempted().map(|id| id.workload).collect();
        let mut seen = BTreeSet::new();
        workloads.retain(|&it| seen.insert(it));
        run.settings.workloads = workloads;
        run.machine = describe_machine(self.topology, &teams);
        run.warnings.extend(verdict::machine_warnings(&run));
        run.seconds = self.began.elapsed().as_secs_f64();
        run
    }
}
