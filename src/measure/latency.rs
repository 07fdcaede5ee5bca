//! Timing operations one at a time, in a pass of its own: reading the clock slows the loop down.

use std::hint::black_box;
use std::time::{Duration, Instant};

use super::trial::Span;
use super::{BusyWork, Crew, Fault, Trial, Worker};
use crate::results::Latency;

impl Crew {
    /// The nanoseconds of every step that succeeded within `length`, with `pause` between steps.
    pub(crate) fn step_times(
        &self,
        trial: &dyn Trial,
        length: Duration,
        pause: BusyWork,
    ) -> Result<Vec<u32>, Fault> {
        Ok(self.conduct(trial, length, |worker, span| time_steps(worker, span, pause))?.concat())
    }
}

fn time_steps(worker: &mut dyn Worker, span: Span, pause: BusyWork) -> Vec<u32> {
    let mut times = Vec::new();
    let mut chain = 1;
    loop {
        let before = Instant::now();
        if before >= span.end {
            return times;
        }
        let ops = worker.run(1);
        let took = before.elapsed();
        if ops > 0 {
            if before >= span.start {
                times.push(took.as_nanos().try_into().unwrap_or(u32::MAX));
            }
            pause.run(&mut chain);
        }
    }
}

impl Latency {
    /// `None` if there are too few times for a 99.9th percentile.
    pub(crate) fn of(mut times: Vec<u32>) -> Option<Self> {
        (times.len() >= 1000).then(|| Self {
            p50_ns: percentile(&mut times, 0.5),
            p99_ns: percentile(&mut times, 0.99),
            p999_ns: percentile(&mut times, 0.999),
            timer_ns: timer_ns(),
        })
    }
}

/// The median of the same loop on a worker that does nothing.
fn timer_ns() -> f64 {
    struct Idle;
    impl Worker for Idle {
        fn run(&mut self, steps: u64) -> u64 {
            steps
        }
    }
    let mut times = Vec::new();
    while times.len() < 1000 {
        let start = Instant::now();
        let span = Span { start, end: start + Duration::from_micros(500) };
        times.extend(time_steps(black_box(&mut Idle), span, BusyWork::NONE));
    }
    percentile(&mut times, 0.5)
}

/// By nearest rank.
fn percentile(times: &mut [u32], share: f64) -> f64 {
    let rank = (share * times.len() as f64).ceil() as usize;
    f64::from(*times.select_nth_unstable(rank - 1).1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn percentiles_are_by_nearest_rank() {
        let latency = Latency::of((1..=2000).rev().collect()).unwrap();
        assert_eq!([latency.p50_ns, latency.p99_ns, latency.p999_ns], [1000., 1980., 1998.]);
        assert_eq!(Latency::of(vec![5; 999]), None);
    }
}
