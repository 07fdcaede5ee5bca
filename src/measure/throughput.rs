//! Counting a team's operations over a fixed span of time.
//!
//! A span of time, not a quota of operations: with a quota the last thread would finish alone, and
//! an uncontended tail would pass for contention.

use std::ops::Range;
use std::time::{Duration, Instant};

use super::instance::Span;
use super::{Calls, Fault, Instance, Team, Timings, Window, Worker};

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
    /// Where each call was timed alone. The rate is then of the time within the calls.
    pub calls: Option<Calls>,
    /// Where some operations were timed too, and the rate is still of the whole span.
    pub timings: Option<Timings>,
    /// See [`Instance::figures`].
    pub figures: Vec<(&'static str, f64)>,
    /// [`Instance::charged_seconds_per_op`], less what the workers waited. It changes the rate, and not
    /// the speed.
    pub charged_seconds_per_op: f64,
}

impl Sample {
    pub(crate) fn ops(&self) -> f64 {
        self.thread_ops.iter().sum()
    }

    /// The operations for each second of the span.
    pub(crate) fn speed(&self) -> f64 {
        self.ops() / self.length.as_secs_f64()
    }

    /// The rate to five digits, which is more than a sample can tell and keeps the results small.
    pub(crate) fn ops_per_sec(&self) -> f64 {
        let rate = self.calls.as_ref().map_or(self.speed(), Calls::per_second);
        // A charge can be far larger than the time, whose digits must not be lost in it.
        if self.charged_seconds_per_op != 0. {
            return (rate.recip() + self.charged_seconds_per_op).recip();
        }
        format!("{rate:.4e}").parse().unwrap_or(rate)
    }

    /// Makes a sample from each thread's operations in each slice of the span.
    pub(crate) fn of(length: Duration, slices: &[Vec<f64>], peers: Range<usize>) -> Self {
        let thread_ops: Vec<f64> = slices.iter().map(|ops| ops.iter().sum()).collect();
        let equal_share = thread_ops[peers.clone()].iter().sum::<f64>() / peers.len() as f64;
        let comparable = peers.len() > 1 && equal_share > 0.0;
        let slowest = thread_ops[peers.clone()].iter().copied().fold(f64::MAX, f64::min);
        Self {
            length,
            fairness: comparable.then(|| slowest / equal_share),
            overlap: comparable.then(|| overlap(&slices[peers])).flatten(),
            thread_ops,
            calls: None,
            timings: None,
            figures: Vec::new(),
            charged_seconds_per_op: 0.,
        }
    }
}

/// The share of the work that threads did within an equal share of its slice, scaled so that one
/// thread running alone gives 0. Unlike the slowest thread's share, it does not fall by mere chance
/// as the team grows. `None` if the slices are too few, or too empty to tell.
fn overlap(threads: &[Vec<f64>]) -> Option<f64> {
    let (count, slices) = (threads.len() as f64, threads[0].len());
    let in_slice = |at: usize| threads.iter().map(move |slices| slices[at]);
    let within_share = |at| {
        let share = in_slice(at).sum::<f64>() / count;
        in_slice(at).map(|ops| ops.min(share)).sum::<f64>()
    };
    let total: f64 = threads.iter().flatten().sum();
    let even = (0..slices).map(within_share).sum::<f64>() / total;
    let can_tell = slices > 1 && total >= 2.0 * count * slices as f64;
    can_tell.then(|| ((even * count - 1.0) / (count - 1.0)).clamp(0.0, 1.0))
}

impl Team {
    /// Times `instance`. A step known to take at least `step_time` keeps calls short even
    /// when a run of quick failed steps has made them long.
    pub(crate) fn throughput(
        &self,
        instance: &dyn Instance,
        window: Window,
        step_time: Duration,
    ) -> Result<Sample, Fault> {
        let side_by_side = !self.is_oversubscribed();
        let slices =
            if side_by_side { window.length.div_duration_f64(SLICE).round() as usize } else { 1 };
        let most_steps = CALL.end.div_duration_f64(step_time).clamp(1.0, 1e7) as u64;
        let outcomes = self.conduct(instance, window, |worker, span| {
            drive(worker, Tally::new(span, slices.max(1)), most_steps)
        })?;
        let (tallies, calls): (Vec<_>, Vec<_>) = outcomes.into_iter().unzip();
        let calls = calls.into_iter().flatten().reduce(Calls::joined);
        let waited: f64 = tallies.iter().map(|it| it.seconds_waited).sum();
        let slices = Vec::from_iter(tallies.into_iter().map(|it| it.slices));
        let sample = Sample::of(window.length, &slices, instance.peers(self.threads()));
        let waited_per_op = if waited > 0. { waited / sample.ops() } else { 0. };
        let charged_seconds_per_op = instance.charged_seconds_per_op() - waited_per_op;
        Ok(Sample { calls, figures: instance.figures(), charged_seconds_per_op, ..sample })
    }
}

fn drive(worker: &mut dyn Worker, mut tally: Tally, most_steps: u64) -> (Tally, Option<Calls>) {
    let mut steps = 1;
    let mut before = Instant::now();
    let mut is_leading_in = true;
    while before < tally.span.end {
        if is_leading_in && before >= tally.span.start {
            is_leading_in = false;
            worker.take_calls();
        }
        let ops = worker.run(steps);
        let after = Instant::now();
        tally.add(before..after, ops, worker.take_seconds_waited());
        match after - before {
            took if took < CALL.start => steps = most_steps.min(steps * 2),
            took if took > CALL.end => steps = steps.div_ceil(2),
            _ => {}
        }
        before = after;
    }
    (tally, worker.take_calls())
}

/// One thread's operations in each slice of the span.
struct Tally {
    span: Span,
    slices: Vec<f64>,
    seconds_waited: f64,
}

impl Tally {
    fn new(span: Span, slices: usize) -> Self {
        Self { span, slices: vec![0.0; slices], seconds_waited: 0.0 }
    }

    /// Spreads a call's operations and waits evenly over its time. What falls outside the span is
    /// dropped.
    fn add(&mut self, call: Range<Instant>, ops: u64, seconds_waited: f64) {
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
            self.seconds_waited += seconds_waited * within / (to - from);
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
        let mut tally = Tally::new(Span { start: at(10), end: at(14) }, 4);
        tally.add(at(0)..at(8), 1000, 0.008);
        tally.add(at(8)..at(12), 400, 0.002);
        tally.add(at(12)..at(22), 70, 0.01);
        assert!((tally.seconds_waited - 0.003).abs() < 1e-9);
        assert_eq!(
            tally.slices.iter().map(|ops| ops.round()).collect::<Vec<_>>(),
            [100., 100., 7., 7.]
        );
    }

    /// Each operation is charged 3 µs, of which its worker claims to have waited 1 µs.
    struct PartlyWaited(u64);

    impl Instance for PartlyWaited {
        fn worker(&self, _: usize) -> Box<dyn Worker + '_> {
            Box::new(Self(0))
        }

        fn charged_seconds_per_op(&self) -> f64 {
            3e-6
        }
    }

    impl Worker for PartlyWaited {
        fn run(&mut self, steps: u64) -> u64 {
            self.0 += steps;
            steps
        }

        fn take_seconds_waited(&mut self) -> f64 {
            1e-6 * std::mem::take(&mut self.0) as f64
        }
    }

    #[test]
    fn time_that_was_really_waited_is_not_charged_again() {
        let team = crate::measure::Topology::unpinned(2).team(2);
        let window = Window { lead_in: SLICE, length: Duration::from_millis(200) };
        let sample = team.throughput(&PartlyWaited(0), window, Duration::ZERO).unwrap();
        assert!((sample.charged_seconds_per_op / 2e-6 - 1.).abs() < 1e-6, "{sample:?}");
    }

    fn sample(slices: &[&[f64]], peers: Range<usize>) -> Sample {
        let slices: Vec<_> = slices.iter().map(|ops| ops.to_vec()).collect();
        Sample::of(Duration::from_millis(500), &slices, peers)
    }

    #[test]
    fn threads_that_take_turns_are_fair_but_do_not_overlap() {
        let sample = sample(&[&[10., 0.], &[0., 10.]], 0..2);
        assert_eq!((sample.fairness, sample.overlap), (Some(1.0), Some(0.0)));
        assert_eq!(sample.ops_per_sec(), 40.0);
    }

    /// 5 M operations a second, each by a thread that `pick` chooses, given the slice.
    fn overlap_of(threads: usize, mut pick: impl FnMut(usize) -> usize) -> f64 {
        let mut slices = vec![vec![0.0; 32]; threads];
        (0..32 * 1250).for_each(|op| slices[pick(op / 1250) % threads][op / 1250] += 1.0);
        overlap(&slices).unwrap()
    }

    #[test]
    fn a_fair_queue_overlaps_at_any_size_and_one_that_serialises_at_none() {
        let mut random = fastrand::Rng::with_seed(1);
        for threads in [2, 64, 384] {
            assert!(overlap_of(threads, |_| random.usize(..)) > 0.75, "{threads}");
            assert!(overlap_of(threads, |slice| slice) < 0.01, "{threads}");
        }
        assert!(overlap_of(384, |slice| 8 * slice + random.usize(..8)) < 0.05);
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
