//! Counting a team's operations over a fixed span of time.
//!
//! A span of time, not a quota of operations: with a quota the last thread would finish alone, and
//! an uncontended tail would pass for contention.

use std::ops::Range;
use std::time::{Duration, Instant};

use super::trial::Span;
use super::{Crew, Fault, Trial, Worker};

/// The resolution at which threads are seen to run side by side.
const SLICE: Duration = Duration::from_micros(250);
/// How long one call of the timed loop should last: far longer than reading the clock, and well
/// short of a slice.
const CALL: Range<Duration> = Duration::from_micros(20)..Duration::from_micros(80);

/// What a team did in one span.
#[derive(Clone, Debug)]
pub(crate) struct Sample {
    pub length: Duration,
    pub thread_ops: Vec<f64>,
    /// See [`Measurement`](crate::results::Measurement) for these two.
    pub fairness: Option<f64>,
    pub overlap: Option<f64>,
}

impl Sample {
    pub(crate) fn ops(&self) -> f64 {
        self.thread_ops.iter().sum()
    }

    /// To five digits, which is more than a sample can tell and keeps the results small.
    pub(crate) fn ops_per_sec(&self) -> f64 {
        let rate = self.ops() / self.length.as_secs_f64();
        format!("{rate:.4e}").parse().unwrap_or(rate)
    }

    fn of(length: Duration, slices: &[Vec<f64>], peers: Range<usize>, side_by_side: bool) -> Self {
        let thread_ops: Vec<f64> = slices.iter().map(|ops| ops.iter().sum()).collect();
        let equal_share = thread_ops[peers.clone()].iter().sum::<f64>() / peers.len() as f64;
        let comparable = peers.len() > 1 && equal_share > 0.0;
        let slowest = |ops: &dyn Fn(usize) -> f64| peers.clone().map(ops).fold(f64::MAX, f64::min);
        let slowest_by_slice = (0..slices[0].len()).map(|at| slowest(&|thread| slices[thread][at]));
        Self {
            length,
            fairness: comparable.then(|| slowest(&|thread| thread_ops[thread]) / equal_share),
            overlap: (comparable && side_by_side)
                .then(|| slowest_by_slice.sum::<f64>() / equal_share),
            thread_ops,
        }
    }
}

impl Crew {
    /// Times `trial` for `length`. A step known to take at least `step_time` keeps calls short even
    /// when a run of quick failed steps has made them long.
    pub(crate) fn throughput(
        &self,
        trial: &dyn Trial,
        length: Duration,
        step_time: Duration,
    ) -> Result<Sample, Fault> {
        let side_by_side = !self.team().is_oversubscribed();
        let slices = if side_by_side { length.div_duration_f64(SLICE).round() as usize } else { 1 };
        let most_steps = CALL.end.div_duration_f64(step_time).clamp(1.0, 1e7) as u64;
        let tallies = self.conduct(trial, length, |worker, span| {
            drive(worker, Tally { span, slices: vec![0.0; slices.max(1)] }, most_steps)
        })?;
        Ok(Sample::of(length, &tallies, trial.peers(self.threads()), side_by_side))
    }
}

fn drive(worker: &mut dyn Worker, mut tally: Tally, most_steps: u64) -> Vec<f64> {
    let mut steps = 1;
    let mut before = Instant::now();
    while before < tally.span.end {
        let ops = worker.run(steps);
        let after = Instant::now();
        tally.add(before..after, ops);
        match after - before {
            took if took < CALL.start => steps = most_steps.min(steps * 2),
            took if took > CALL.end => steps = steps.div_ceil(2),
            _ => {}
        }
        before = after;
    }
    tally.slices
}

/// One thread's operations in each slice of the span.
struct Tally {
    span: Span,
    slices: Vec<f64>,
}

impl Tally {
    /// Spreads a call's operations evenly over its time; what falls outside the span is dropped.
    fn add(&mut self, call: Range<Instant>, ops: u64) {
        let count = self.slices.len();
        let slices_per_second = count as f64 / (self.span.end - self.span.start).as_secs_f64();
        let position = |moment: Instant| match moment.checked_duration_since(self.span.start) {
            Some(since) => since.as_secs_f64() * slices_per_second,
            None => -(self.span.start - moment).as_secs_f64() * slices_per_second,
        };
        // A coarse clock can make a call seem to take no time.
        let (from, to) =
            (position(call.start), position(call.end).max(position(call.start) + 1e-9));
        for at in from as usize..count.min(to.ceil() as usize) {
            let within = to.min(at as f64 + 1.0) - from.max(at as f64);
            self.slices[at] += ops as f64 * within / (to - from);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_part_of_a_call_within_the_span_counts() {
        let origin = Instant::now();
        let at = |millis| origin + Duration::from_millis(millis);
        let mut tally = Tally { span: Span { start: at(10), end: at(14) }, slices: vec![0.0; 4] };
        tally.add(at(0)..at(8), 1000);
        tally.add(at(8)..at(12), 400);
        tally.add(at(12)..at(22), 70);
        assert_eq!(
            tally.slices.iter().map(|ops| ops.round()).collect::<Vec<_>>(),
            [100., 100., 7., 7.]
        );
    }

    fn sample(slices: &[&[f64]], peers: Range<usize>) -> Sample {
        let slices: Vec<_> = slices.iter().map(|ops| ops.to_vec()).collect();
        Sample::of(Duration::from_millis(500), &slices, peers, true)
    }

    #[test]
    fn threads_that_take_turns_are_fair_but_do_not_overlap() {
        let sample = sample(&[&[10., 0.], &[0., 10.]], 0..2);
        assert_eq!((sample.fairness, sample.overlap), (Some(1.0), Some(0.0)));
        assert_eq!(sample.ops_per_sec(), 40.0);
    }

    #[test]
    fn a_starved_thread_lowers_fairness() {
        assert_eq!(sample(&[&[9., 9.], &[1., 1.]], 0..2).fairness, Some(0.2));
    }

    #[test]
    fn a_thread_with_another_job_is_left_out_of_fairness() {
        assert_eq!(sample(&[&[10.], &[5.], &[5.]], 1..3).fairness, Some(1.0));
        assert_eq!(sample(&[&[10.], &[10.]], 1..2).fairness, None);
    }
}
