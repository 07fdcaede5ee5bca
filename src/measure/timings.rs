//! The times of single operations, in memory that does not grow with their number.

use hdrhistogram::Histogram;

use crate::results::Latency;

/// Rounding makes two readings of the same number of steps differ by this much.
const JITTER_NS: f64 = 2.0;

/// Nanoseconds, to within 1%.
#[derive(Clone, Debug)]
pub(crate) struct Timings(Histogram<u32>);

/// What a way of timing adds, and what it cannot tell.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Timer {
    /// The median time of nothing.
    pub cost_ns: f64,
    /// See [`Latency::tick_ns`].
    pub tick_ns: Option<f64>,
    /// See [`Latency::step_ns`].
    pub step_ns: Option<f64>,
}

impl Default for Timings {
    fn default() -> Self {
        Self(Histogram::new(2).expect("two digits are within the limit"))
    }
}

impl Timings {
    pub(crate) fn record(&mut self, nanos: u64) {
        // The histogram grows to fit any value below 2^62.
        let _ = self.0.record(nanos);
    }

    pub(crate) fn absorb(&mut self, other: &Self) {
        self.0.add(&other.0).expect("a histogram grows to fit");
    }

    pub(super) fn quantile(&self, share: f64) -> f64 {
        self.0.value_at_quantile(share) as f64
    }

    pub(super) fn count(&self) -> u64 {
        self.0.len()
    }

    /// `None` if there are too few times for a 99.9th percentile.
    pub(crate) fn latency(&self, timer: Timer) -> Option<Latency> {
        (self.count() >= 1000).then(|| Latency {
            p50_ns: self.quantile(0.5),
            p99_ns: self.quantile(0.99),
            p999_ns: self.quantile(0.999),
            timer_ns: timer.cost_ns,
            tick_ns: timer.tick_ns,
            step_ns: timer.step_ns,
        })
    }
}

impl Timer {
    /// Measures the timer by which `time` gives the nanoseconds of so many turns of [`spin`].
    pub(super) fn probe(time: impl Fn(u32) -> f64) -> Self {
        const SPANS: u32 = 10_000;
        let timer = Self::of((0..SPANS).map(|_| time(0)).collect());
        let step_ns = step_of((0..SPANS).map(|span| time(span % 512)).collect());
        Self { step_ns: step_ns.or(timer.tick_ns.filter(|&tick| tick > JITTER_NS)), ..timer }
    }

    /// Describes a timer from the nanoseconds of many empty spans. One that is read faster than it
    /// ticks often gives 0, and otherwise a tick.
    fn of(mut empty_spans: Vec<f64>) -> Self {
        empty_spans.sort_by(f64::total_cmp);
        let is_coarse = empty_spans.first() == Some(&0.0);
        Self {
            cost_ns: empty_spans.get(empty_spans.len() / 2).map_or(0.0, |it| it.round()),
            tick_ns: empty_spans
                .into_iter()
                .find(|&it| it > 0.0)
                .filter(|_| is_coarse)
                .map(f64::round),
            step_ns: None,
        }
    }
}

/// Takes about a cycle for each turn.
#[inline(always)]
pub(super) fn spin(turns: u32) {
    (0..turns).for_each(|turn| _ = std::hint::black_box(turn));
}

/// Over spans of every length, a fine timer gives every value, and a coarse one a few clumps.
fn step_of(mut spans: Vec<f64>) -> Option<f64> {
    spans.sort_by(f64::total_cmp);
    // The longest were interrupted, and lie far apart under any timer.
    spans.truncate(spans.len() * 9 / 10);
    let clumps: Vec<_> = spans.chunk_by(|a, b| b - a <= JITTER_NS).collect();
    let are_narrow = clumps.iter().all(|clump| clump[clump.len() - 1] - clump[0] <= JITTER_NS);
    let mut gaps: Vec<_> = clumps.windows(2).map(|pair| pair[1][0] - pair[0][0]).collect();
    gaps.sort_by(f64::total_cmp);
    gaps.get(gaps.len() / 2).filter(|_| are_narrow).map(|gap| gap.round())
}

/// Calls that were each timed alone.
#[derive(Clone, Debug, Default)]
pub(crate) struct Calls {
    /// Kept beside the histogram, whose rounding would blur a mean.
    nanos: f64,
    pub timings: Timings,
}

impl Calls {
    pub(crate) fn record(&mut self, nanos: f64) {
        self.nanos += nanos;
        self.timings.record(nanos.round() as u64);
    }

    /// The calls for each second spent within them. A coarse timer may have seen none of that time.
    pub(super) fn per_second(&self) -> f64 {
        1e9 * self.timings.count() as f64 / self.nanos.max(1.0)
    }

    pub(super) fn joined(mut self, other: Self) -> Self {
        self.nanos += other.nanos;
        self.timings.absorb(&other.timings);
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn percentiles_are_right_to_one_percent_and_need_a_thousand_times() {
        let mut timings = Timings::default();
        (1..1000).for_each(|nanos| timings.record(nanos));
        assert_eq!(timings.latency(Timer::default()), None);
        let mut later = Timings::default();
        (1000..=1_000_000).for_each(|nanos| later.record(nanos));
        timings.absorb(&later);
        let it = timings.latency(Timer::default()).unwrap();
        for (found, wanted) in [(it.p50_ns, 5e5), (it.p99_ns, 9.9e5), (it.p999_ns, 9.99e5)] {
            assert!((found / wanted - 1.0).abs() < 0.01, "{found}");
        }
        assert!(timings.0.distinct_values() < 4096);
    }

    #[test]
    fn a_timer_that_is_slow_to_read_is_known_by_its_steps_all_the_same() {
        let stepping = |step: f64| {
            let random = std::cell::RefCell::new(fastrand::Rng::with_seed(3));
            Timer::probe(|turns| {
                let [phase, luck] = [(); 2].map(|()| random.borrow_mut().f64());
                let interruption = if luck < 0.02 { 1e6 * luck } else { 0. };
                let (start, took) = (1e3 * phase, 50. + 0.3 * f64::from(turns) + interruption);
                let read = |moment: f64| ((moment / step).floor() * step).floor();
                read(start + took) - read(start)
            })
        };
        let timers = [0.3, 1., 10., 40.].map(stepping);
        assert_eq!(timers.map(|it| it.step_ns), [None, None, Some(10.), Some(40.)]);
        assert_eq!(timers.map(|it| it.tick_ns), [None; 4]);
        assert_eq!(stepping(1000.).step_ns, Some(1000.));
    }

    #[test]
    fn a_timer_that_ticks_more_slowly_than_it_is_read_is_known_by_its_zeros() {
        assert_eq!(Timer::of(vec![0., 41.7, 0., 83.3, 41.7]).tick_ns, Some(42.));
        let fine = Timer::of(vec![20., 30., 21.]);
        assert_eq!((fine.cost_ns, fine.tick_ns), (21., None));
    }
}
