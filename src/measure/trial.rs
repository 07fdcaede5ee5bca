//! What a thread team runs.

use std::ops::Range;

/// What a contender did wrong, in words for the user.
pub(crate) type Fault = String;

/// A fresh instance of one benchmark, ready to be timed once.
pub(crate) trait Trial: Send + Sync {
    /// Called on each thread of the team, once it is pinned and before timing starts.
    fn worker(&self, thread: usize) -> Box<dyn Worker + '_>;

    /// Called once every worker is dropped.
    fn check(&self) -> Result<(), Fault> {
        Ok(())
    }

    /// The threads that do the same job, among which fairness is judged.
    fn peers(&self, threads: usize) -> Range<usize> {
        0..threads
    }
}

/// One thread's part in a [`Trial`].
pub(crate) trait Worker {
    /// The timed loop: makes `steps` attempts and says how many operations succeeded.
    ///
    /// The team sizes `steps` so that a call lasts some tens of microseconds, which hides the cost
    /// of this dynamic (or foreign) call. A step must not wait for another thread's next step.
    fn run(&mut self, steps: u64) -> u64;

    /// Called after the timed span, on the worker's own thread.
    fn check(&mut self) -> Result<(), Fault> {
        Ok(())
    }
}
