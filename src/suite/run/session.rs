//! What a run has found so far.

use std::time::{Instant, SystemTime};

use super::progress::Progress;
use crate::measure::{Fault, Prober, Settings, Team, Topology, describe_build, describe_machine};
use crate::report::verdict;
use crate::results::{BenchmarkId, FORMAT, Failure, Measurement, Results, RunSettings};

pub(crate) struct Session<'a> {
    pub settings: &'a Settings,
    pub topology: &'a Topology,
    pub results: Results,
    pub progress: Progress,
    /// Shuffles the rounds.
    pub random: fastrand::Rng,
    prober: Prober,
    began: Instant,
}

impl<'a> Session<'a> {
    pub(super) fn new(settings: &'a Settings, topology: &'a Topology) -> Self {
        let results = Results {
            format: FORMAT,
            started: humantime::format_rfc3339_seconds(SystemTime::now()).to_string(),
            build: describe_build(),
            settings: RunSettings {
                filter: settings.filter.as_ref().map(|filter| filter.as_str().to_owned()),
                threads: settings.threads.clone(),
                frames: settings.frames.get(),
                batch: settings.batch.get(),
                work_ns: settings.work.as_nanos() as u64,
                workloads: Vec::new(),
                seed: settings.seed,
                quick: settings.quick,
            },
            ..Results::default()
        };
        Self {
            settings,
            topology,
            results,
            progress: Progress::new(),
            random: fastrand::Rng::with_seed(settings.seed),
            prober: Prober::new(topology.clone()),
            began: Instant::now(),
        }
    }

    /// Runs `job` for a benchmark that has not failed, and records its failure if it does now.
    pub(crate) fn attempt<T>(
        &mut self,
        id: &BenchmarkId,
        job: impl FnOnce() -> Result<T, Fault>,
    ) -> Option<T> {
        if self.is_out(id) {
            return None;
        }
        self.probe();
        job().map_err(|reason| self.fail(id, reason)).ok()
    }

    /// Probes the machine, if a probe is due.
    pub(crate) fn probe(&mut self) {
        self.results.probes.extend(self.prober.poll());
    }

    /// A stall takes long to find and leaves threads behind, so a contender gets only one.
    pub(crate) fn is_out(&self, id: &BenchmarkId) -> bool {
        self.results.failures.iter().any(|failure| {
            let same_contender =
                (failure.id.group, &failure.id.contender) == (id.group, &id.contender);
            failure.id == *id || same_contender && Team::is_stall(&failure.reason)
        })
    }

    /// Records a failure, and withdraws whatever that benchmark had measured.
    pub(crate) fn fail(&mut self, id: &BenchmarkId, reason: Fault) {
        self.progress.say(&format!("{id} FAILED: {reason}"));
        if Team::is_stall(&reason) {
            self.warn(format!(
                "`{}` stalled, so its other benchmarks were left out. Its threads could not be \
                 stopped and may have slowed what came after: run again without it.",
                id.contender
            ));
        }
        self.results.measurements.retain(|row| row.id != *id);
        self.results.failures.push(Failure { id: id.clone(), reason });
    }

    /// Each warning is kept once.
    pub(crate) fn warn(&mut self, warning: String) {
        if !self.results.warnings.contains(&warning) {
            self.results.warnings.push(warning);
        }
    }

    pub(super) fn row_mut(&mut self, id: &BenchmarkId) -> Option<&mut Measurement> {
        self.results.measurements.iter_mut().find(|row| row.id == *id)
    }

    pub(super) fn finish(mut self) -> Results {
        if cfg!(debug_assertions) {
            self.warn(
                "This is a debug build, whose figures mean nothing. Build with --release.".into(),
            );
        }
        if !self.topology.is_pinned() {
            self.warn("Threads cannot be pinned on this system, so they ran unpinned.".into());
        }
        let mut results = self.results;
        let failed = results.failures.iter().map(|failure| &failure.id);
        let ids = results.measurements.iter().map(|row| &row.id).chain(failed);
        results.settings.workloads = distinct(ids.clone().map(|id| id.workload));
        results.machine = describe_machine(self.topology, &distinct(ids.map(|id| id.threads)));
        results.verdicts = verdict::verdicts(&results);
        results.warnings.extend(verdict::machine_warnings(&results));
        results.seconds = self.began.elapsed().as_secs_f64();
        results
    }
}

fn distinct<T: Ord>(values: impl Iterator<Item = T>) -> Vec<T> {
    values.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
}
