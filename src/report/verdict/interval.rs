//! A median and its confidence interval, by order statistics.
//!
//! Timings on a shared machine are skewed, many-humped and strewn with outliers. This interval
//! assumes none of that away: it needs only that the values are independent.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub median: f64,
    pub low: f64,
    pub high: f64,
}

impl Interval {
    /// The narrowest such interval that holds the true median with at least this `confidence`, or
    /// the whole range if there are too few values for that (under 6 for 95%, under 8 for 99%).
    pub(crate) fn of(values: impl IntoIterator<Item = f64>, confidence: f64) -> Option<Self> {
        let mut sorted: Vec<f64> = values.into_iter().collect();
        sorted.sort_by(f64::total_cmp);
        let last = sorted.len().checked_sub(1)?;
        let trimmed = trimmed_each_side(sorted.len(), confidence);
        Some(Self {
            median: sorted[last / 2].midpoint(sorted[last.div_ceil(2)]),
            low: sorted[trimmed],
            high: sorted[last - trimmed],
        })
    }

    /// The 99% interval for the ratio of two rates that were measured side by side, pair by pair.
    pub(crate) fn of_paired_ratios(pairs: impl IntoIterator<Item = (f64, f64)>) -> Option<Self> {
        Self::of(pairs.into_iter().map(|(first, second)| first / second), 0.99)
    }
}

pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    Interval::of(values, 1.0).map(|interval| interval.median)
}

/// The largest `k` for which `k` or fewer heads in `count` tosses are still rare enough.
fn trimmed_each_side(count: usize, confidence: f64) -> usize {
    // In logarithms, because 2^-count underflows.
    let mut ln_chance = -(count as f64) * std::f64::consts::LN_2;
    let mut tail = 0.0;
    for heads in 0..count {
        tail += ln_chance.exp();
        if 2.0 * tail > 1.0 - confidence {
            return heads.saturating_sub(1);
        }
        ln_chance += ((count - heads) as f64 / (heads + 1) as f64).ln();
    }
    0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranks_match_the_sign_test_tables() {
        let ranks = |count: u32, confidence| {
            let interval = Interval::of((1..=count).map(f64::from), confidence).unwrap();
            (interval.low, interval.median, interval.high)
        };
        assert_eq!(ranks(1, 0.99), (1., 1., 1.));
        assert_eq!(ranks(10, 0.95), (2., 5.5, 9.));
        assert_eq!(ranks(20, 0.99), (4., 10.5, 17.));
        assert_eq!(ranks(100, 0.95), (40., 50.5, 61.));
        assert_eq!(Interval::of([], 0.95), None);
    }
}
