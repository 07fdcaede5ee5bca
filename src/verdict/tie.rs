//! The one rule for a tie, in the groups and in the pool.

use super::Ratio;
use super::ratio::LAYOUT;
use crate::results::{BenchmarkId, Measurement, View};

/// How one contender stands against another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    Faster,
    Slower,
    Tied,
}

impl Effect {
    /// Judges by the ratio's interval alone, where there is no third contender to go by.
    pub(crate) fn of(ratio: Ratio) -> Self {
        match ratio {
            _ if ratio.is_faster() => Self::Faster,
            _ if ratio.is_slower() => Self::Slower,
            _ => Self::Tied,
        }
    }
}

/// Two contenders of one contest. `None` if one has no row, or they ran in different placements.
pub(super) fn compare(
    view: &View,
    one: &BenchmarkId,
    other: &BenchmarkId,
) -> Option<(Ratio, Effect)> {
    let ratio = Ratio::within(view, one, other)?;
    let effect = match Effect::of(ratio) {
        Effect::Tied if beats_a_faster(view, one, ratio.rates.1) => Effect::Faster,
        Effect::Tied if beats_a_faster(view, other, ratio.rates.0) => Effect::Slower,
        effect => effect,
    };
    Some((ratio, effect))
}

/// Whether `winner` surely beats a contender that is clearly faster than `rate`. One wild sample
/// widens an interval without limit, and must not earn a tie that a faster contender is refused.
fn beats_a_faster(view: &View, winner: &BenchmarkId, rate: f64) -> bool {
    let is_beaten = |row: &&Measurement| {
        row.ops_per_sec > LAYOUT * rate
            && Ratio::within(view, winner, &row.id).is_some_and(|it| it.is_faster())
    };
    view.rows(winner.contest()).iter().rev().any(is_beaten)
}
