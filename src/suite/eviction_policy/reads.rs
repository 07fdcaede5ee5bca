//! The reads that misses stand for. Each is charged in full, and a part of it is really waited.
//!
//! Misses that followed each other at once would queue at a lock that an engine's reads keep nearly
//! idle. The time waited is taken off the charge, so that it counts once.

use std::time::{Duration, Instant};

/// A miss waits at most this long for each core in use, which bounds the length of a sample.
const LONGEST_WAIT_PER_CORE: Duration = Duration::from_micros(1);
/// Where threads share cores, a wait that overruns by more than this gave its core to another thread.
const LONGEST_OVERRUN: Duration = Duration::from_micros(10);

/// One thread's reads. The times are those of the team, whose cores bear their reads side by side.
#[derive(Clone, Copy)]
pub(crate) struct Reads {
    seconds_each: f64,
    cores: u32,
    is_oversubscribed: bool,
    wait: Duration,
    waited: Duration,
}

/// Reads that cost nothing.
impl Default for Reads {
    fn default() -> Self {
        Self::new(0., 1, 1)
    }
}

impl Reads {
    pub(super) fn new(miss_us: f64, threads: usize, usable_cores: usize) -> Self {
        let (cores, is_oversubscribed) = (threads.min(usable_cores) as u32, threads > usable_cores);
        let seconds_each = 1e-6 * miss_us;
        // On one core there is nobody to queue with.
        let longest = if cores > 1 { LONGEST_WAIT_PER_CORE * cores } else { Duration::ZERO };
        let wait = Duration::from_secs_f64(seconds_each.min(longest.as_secs_f64()));
        Self { seconds_each, cores, is_oversubscribed, wait, waited: Duration::ZERO }
    }

    pub(super) fn seconds_per_request(&self, miss_ratio: f64) -> f64 {
        miss_ratio * self.seconds_each / f64::from(self.cores)
    }

    /// Spins on the clock, so that the time to take off is measured and not estimated.
    pub(super) fn wait_for_one(&mut self) {
        if self.wait.is_zero() {
            return;
        }
        let (start, mut waited, mut readings) = (Instant::now(), Duration::ZERO, 0);
        while waited < self.wait {
            (waited, readings) = (start.elapsed(), readings + 1);
        }
        // The clock's first reading lies outside the time waited, and no interruption may lengthen it.
        let first_reading = self.wait / readings;
        let longest =
            if self.is_oversubscribed { self.wait + LONGEST_OVERRUN } else { Duration::MAX };
        self.waited += (waited + first_reading).min(longest);
    }

    pub(super) fn take_seconds_waited(&mut self) -> f64 {
        std::mem::take(&mut self.waited).as_secs_f64() / f64::from(self.cores)
    }
}
