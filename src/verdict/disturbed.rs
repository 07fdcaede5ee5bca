//! Which samples the machine disturbed.
//!
//! Our own figures trim such samples and need no rule. Criterion shows a mean, which one sample that
//! lost its CPU can multiply.

use crate::results::Measurement;

/// A disturbed sample took over this many times the benchmark's typical time. On a shared machine,
/// samples below this limit keep a mean within about a tenth of that time.
pub(crate) const DISTURBED_FROM: f64 = 1.5;
/// At most one sample in this many counts as disturbed. The typical time leaves out as many, and
/// what happens more often is the contender's own behaviour.
const ONE_IN: usize = 5;

/// The rates of a row's samples, in the order in which they were taken, without the disturbed ones.
pub(crate) fn undisturbed(row: &Measurement) -> Vec<f64> {
    let mut sorted: Vec<f64> = row.rounds.clone();
    sorted.sort_by(f64::total_cmp);
    let slowest_kept = sorted.get(sorted.len() / ONE_IN).copied().unwrap_or(0.);
    let limit = slowest_kept.min(row.ops_per_sec / DISTURBED_FROM);
    row.rounds.iter().copied().filter(|&rate| rate >= limit).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn kept(rounds: &[f64]) -> Vec<f64> {
        undisturbed(&Measurement { rounds: rounds.into(), ops_per_sec: 90., ..Default::default() })
    }

    #[test]
    fn only_a_rare_and_much_slower_sample_is_disturbed() {
        assert_eq!(kept(&[90., 1., 61., 900., 91.]), [90., 61., 900., 91.]);
        assert_eq!(kept(&[90., 62., 61., 92., 91.]).len(), 5);
        assert_eq!(kept(&[90., 2., 1., 92., 91.]), [90., 2., 92., 91.]);
    }
}
