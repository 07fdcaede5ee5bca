//! Figures with confidence intervals.
//!
//! Timings on a shared machine are skewed, many-humped and strewn with outliers. These intervals
//! need only that the values are independent.

/// The share of the samples that a rate leaves out at either end.
const TRIM: f64 = 0.2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Interval {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

impl Interval {
    /// The typical rate, which is the trimmed geometric mean, and its 95% interval (Tukey and
    /// McLaughlin 1963). Fewer than six rates give their whole range.
    ///
    /// Not the median: where a machine has two speeds, that jumps from one to the other with a
    /// single sample, and the ratio of two medians can then be far from that of any round.
    pub(super) fn of_rates(rates: &[f64]) -> Option<Self> {
        let logs = sorted(rates.iter().filter(|&&it| it > 0.).map(|it| it.ln()));
        let (count, cut) = (logs.len(), (TRIM * logs.len() as f64) as usize);
        let kept = &logs[cut..count - cut];
        let (least, most) = (*kept.first()?, *kept.last()?);
        let centre = kept.iter().sum::<f64>() / kept.len() as f64;
        if count < 6 {
            let [value, low, high] = [centre, logs[0], logs[count - 1]].map(f64::exp);
            return Some(Self { value, low: low.min(value), high: high.max(value) });
        }
        let winsorised = || logs.iter().map(|it| it.clamp(least, most));
        let mean = winsorised().sum::<f64>() / count as f64;
        let squares: f64 = winsorised().map(|it| (it - mean).powi(2)).sum();
        let freedom = kept.len() as f64 - 1.;
        // Student's quantile, to within 2% from three degrees of freedom up.
        let quantile = 1.96 + 2.37 / freedom + 3.6 / freedom.powi(2);
        let reach = quantile * (squares / (freedom * kept.len() as f64)).sqrt();
        let [value, low, high] = [centre, centre - reach, centre + reach].map(f64::exp);
        Some(Self { value, low, high })
    }

    /// The median, and the narrowest interval between two of the values that holds the true one with
    /// this `confidence`. `None` if there are too few for that: under 6 for 95%, under 8 for 99%.
    pub(super) fn of_median(
        values: impl IntoIterator<Item = f64>,
        confidence: f64,
    ) -> Option<Self> {
        let sorted = sorted(values);
        let trimmed = trimmed_each_side(sorted.len(), confidence)?;
        let (low, high) = (sorted[trimmed], sorted[sorted.len() - 1 - trimmed]);
        Some(Self { value: median(sorted)?, low, high })
    }
}

pub(super) fn sorted(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut sorted = Vec::from_iter(values);
    sorted.sort_by(f64::total_cmp);
    sorted
}

pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let sorted = sorted(values);
    let last = sorted.len().checked_sub(1)?;
    Some(sorted[last / 2].midpoint(sorted[last.div_ceil(2)]))
}

/// The largest `k` for which `k` or fewer heads in `count` tosses are still rare enough.
fn trimmed_each_side(count: usize, confidence: f64) -> Option<usize> {
    // In logarithms, because 2^-count underflows.
    let mut ln_chance = -(count as f64) * std::f64::consts::LN_2;
    let mut tail = 0.0;
    for heads in 0..count {
        tail += ln_chance.exp();
        if 2.0 * tail > 1.0 - confidence {
            return heads.checked_sub(1);
        }
        ln_chance += ((count - heads) as f64 / (heads + 1) as f64).ln();
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranks_match_the_sign_test_tables() {
        let ranks = |count: u32, confidence| {
            let interval = Interval::of_median((1..=count).map(f64::from), confidence)?;
            Some((interval.low, interval.value, interval.high))
        };
        assert_eq!([0, 1, 7].map(|count| ranks(count, 0.99)), [None; 3]);
        assert_eq!(ranks(8, 0.99), Some((1., 4.5, 8.)));
        assert_eq!(ranks(10, 0.95), Some((2., 5.5, 9.)));
        assert_eq!(ranks(20, 0.99), Some((4., 10.5, 17.)));
        assert_eq!(ranks(100, 0.95), Some((40., 50.5, 61.)));
    }

    #[test]
    fn a_rates_interval_holds_the_truth_nineteen_times_in_twenty() {
        let mut random = fastrand::Rng::with_seed(1);
        for count in [10, 20, 80] {
            let holds = |_: &u32| {
                let rates: Vec<_> =
                    (0..count).map(|_| (random.f64() - random.f64()).exp()).collect();
                Interval::of_rates(&rates).is_some_and(|it| it.low < 1. && 1. < it.high)
            };
            assert!((1860..1940).contains(&(0..2000).filter(holds).count()), "{count}");
        }
    }

    #[test]
    fn one_sample_moves_a_rate_little_on_a_machine_with_two_speeds() {
        let rate = |fast| {
            let rates: Vec<_> = (0..21).map(|at| if at < fast { 150. } else { 100. }).collect();
            Interval::of_rates(&rates).unwrap().value
        };
        assert!(rate(11) / rate(10) < 1.04);
    }
}
