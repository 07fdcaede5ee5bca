//! What a thread team runs.

use std::ops::Range;
use std::time::{Duration, Instant};

use super::{Calls, Fault, Team};

/// A fresh instance of one benchmark, ready to be timed once.
pub(crate) trait Instance: Send + Sync {
    /// Called on each thread of the team, once it is pinned and before timing starts.
    fn worker(&self, thread: usize) -> Box<dyn Worker + '_>;

    /// Called once every worker is dropped.
    fn check(&self) -> Result<(), Fault> {
        Ok(())
    }

    /// What else the sample measured, each under the key of one of its group's columns.
    fn figures(&self) -> Vec<(&'static str, f64)> {
        Vec::new()
    }

    /// What each operation would take in an engine beyond the timed loop, such as its share of a
    /// miss. It is added to the time between two operations of the team.
    fn charged_seconds_per_op(&self) -> f64 {
        0.
    }

    /// The threads that do the same job, among which fairness is judged.
    fn peers(&self, threads: usize) -> Range<usize> {
        0..threads
    }
}

/// One thread's part in an [`Instance`].
pub(crate) trait Worker {
    /// The timed loop: makes `steps` attempts and says how many operations succeeded.
    ///
    /// The team sizes `steps` so that a call lasts some tens of microseconds, which hides the cost
    /// of this dynamic (or foreign) call. A step must not wait for another thread's next step.
    fn run(&mut self, steps: u64) -> u64;

    /// The calls since it was last asked, if the worker times each call itself.
    fn take_calls(&mut self) -> Option<Calls> {
        None
    }

    /// The part of [the charge](Instance::charged_seconds_per_op) that it has really waited since it was
    /// last asked. That part is in the span already.
    fn take_seconds_waited(&mut self) -> f64 {
        0.
    }

    /// Called after the timed span, on the worker's own thread.
    fn check(&mut self) -> Result<(), Fault> {
        Ok(())
    }
}

/// How long a sample lasts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    /// The lead-in is not counted: it lets every thread start, and the caches fill.
    pub lead_in: Duration,
    pub length: Duration,
}

/// The stretch of time in which operations count. Every thread runs from before it until after it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub start: Instant,
    pub end: Instant,
}

impl Team {
    /// Has every thread `drive` its worker through a span, then runs the checks.
    pub(super) fn conduct<T: Send>(
        &self,
        instance: &dyn Instance,
        Window { lead_in, length }: Window,
        drive: impl Fn(&mut dyn Worker, Span) -> T + Sync,
    ) -> Result<Vec<T>, Fault> {
        let outcomes = self.run(|thread, gate| {
            let mut worker = instance.worker(thread);
            let start = gate.wait()? + lead_in;
            let outcome = drive(&mut *worker, Span { start, end: start + length });
            worker.check().map(|()| outcome)
        })?;
        instance.check().map(|()| outcomes)
    }
}
