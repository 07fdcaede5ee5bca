//! How far a run is, and how long it has left.
//!
//! Plain lines and no bar: criterion writes to the same terminal in between.

use std::io::{self, Write};
use std::time::{Duration, Instant};

const BETWEEN_LINES: Duration = Duration::from_secs(2);

/// Work is counted in the time that its samples nominally take. The time left is the work left, at
/// the speed of the work done, which so comes to include the set-up.
pub(super) struct Progress {
    /// Leaves out all but alerts.
    pub is_silent: bool,
    expected: Duration,
    done: Duration,
    began: Instant,
    last_line: Option<Instant>,
}

impl Progress {
    pub(super) fn new() -> Self {
        Self {
            is_silent: false,
            expected: Duration::ZERO,
            done: Duration::ZERO,
            began: Instant::now(),
            last_line: None,
        }
    }

    /// Announces more work.
    pub(super) fn expect(&mut self, work: Duration) {
        self.expected += work;
    }

    /// Call before each piece of work. Silent if no work was announced.
    pub(super) fn step(&mut self, label: &str, work: Duration) {
        let is_due = self.last_line.is_none_or(|when| when.elapsed() >= BETWEEN_LINES);
        if is_due && !self.expected.is_zero() {
            self.last_line = Some(Instant::now());
            self.say(&self.line(label, self.began.elapsed()));
        }
        self.done += work;
    }

    pub(super) fn say(&self, line: &str) {
        if !self.is_silent {
            self.alert(line);
        }
    }

    pub(super) fn alert(&self, line: &str) {
        // Nobody may be listening, which is no reason to stop.
        let _ = writeln!(io::stderr(), "{line}");
    }

    fn line(&self, label: &str, elapsed: Duration) -> String {
        let slowness =
            if self.done < self.expected / 10 { 1.0 } else { elapsed.div_duration_f64(self.done) };
        // Extra rounds can outlast the work that was announced.
        let left = self.expected.saturating_sub(self.done).max(self.expected / 50).as_secs_f64()
            * slowness;
        let percent = (100.0 * elapsed.as_secs_f64() / (elapsed.as_secs_f64() + left)).min(99.0);
        let left = humantime::format_duration(Duration::from_secs(left as u64 + 1));
        format!("[{percent:2.0}%, about {left} left] {label}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_left_follows_the_speed_so_far() {
        let seconds = Duration::from_secs;
        let progress = Progress { expected: seconds(100), done: seconds(25), ..Progress::new() };
        assert_eq!(progress.line("x", seconds(50)), "[25%, about 2m 31s left] x");
    }
}
