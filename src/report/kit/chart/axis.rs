//! Axes that take any values without a panic or an endless row of ticks.

use std::ops::Range;

use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint, Ranged};
use plotters::coord::types::RangedCoordf64;

/// Values beyond this, either way, are not drawn.
const LARGEST: f64 = 1e30;

#[derive(Clone, Debug)]
pub(crate) struct Axis {
    pub(super) title: String,
    pub(super) format: fn(f64) -> String,
    is_log: bool,
    ticks_at_values: bool,
}

impl Axis {
    /// An axis from zero. `format` writes the ticks and the tooltips: see
    /// [`number`](crate::report::kit::number).
    pub(crate) fn linear(title: &str, format: fn(f64) -> String) -> Self {
        Self { title: title.into(), format, is_log: false, ticks_at_values: false }
    }

    /// Leaves out the points at zero and below.
    pub(crate) fn log(title: &str, format: fn(f64) -> String) -> Self {
        Self { is_log: true, ..Self::linear(title, format) }
    }

    /// Ticks where the points are, as for thread counts, instead of at round values.
    pub(crate) fn with_ticks_at_values(self) -> Self {
        Self { ticks_at_values: true, ..self }
    }

    pub(super) fn can_show(&self, value: f64) -> bool {
        (if self.is_log { 1. / LARGEST } else { -LARGEST }..=LARGEST).contains(&value)
    }

    /// A scale around `values`, all of which it [can show](Self::can_show).
    pub(super) fn scale(&self, values: impl Iterator<Item = f64>, most_ticks: usize) -> Scale {
        let mut values: Vec<f64> = values.collect();
        values.sort_by(f64::total_cmp);
        values.dedup();
        let mut scale = Scale { is_log: self.is_log, span: 0.0..1.0, ticks: Vec::new() };
        let (Some(&least), Some(&most)) = (values.first(), values.last()) else { return scale };

        let (mut low, mut high) = (scale.straighten(least), scale.straighten(most));
        if !self.is_log {
            (low, high) = (low.min(0.), high.max(0.));
        }
        let least_padding = if self.is_log { 0.02 } else { 1e-9 + 1e-3 * high.abs() };
        let padding = (0.03 * (high - low)).max(least_padding);
        scale.span = if !self.is_log && low == 0. { 0. } else { low - padding }..high + padding;

        let candidates = if self.ticks_at_values { values } else { scale.round_values(most_ticks) };
        let gap = (scale.span.end - scale.span.start) / (most_ticks + 1) as f64;
        for tick in candidates {
            let after = |&last: &f64| scale.straighten(tick) - scale.straighten(last) >= 0.7 * gap;
            if scale.ticks.last().is_none_or(after) {
                scale.ticks.push(tick);
            }
        }
        scale
    }
}

#[derive(Clone)]
pub(super) struct Scale {
    is_log: bool,
    /// The range of the axis, in straightened values.
    span: Range<f64>,
    pub ticks: Vec<f64>,
}

impl Scale {
    fn straighten(&self, value: f64) -> f64 {
        if self.is_log { value.log10() } else { value }
    }

    fn round_values(&self, most: usize) -> Vec<f64> {
        let decades = self.span.end - self.span.start;
        if !self.is_log || decades < 1. {
            return RangedCoordf64::from(self.range()).key_points(most);
        }
        let steps: &[f64] = match most as f64 / decades {
            3.0.. => &[1., 2., 5.],
            2.0.. => &[1., 3.],
            _ => &[1.],
        };
        (self.span.start.floor() as i32..=self.span.end.ceil() as i32)
            .flat_map(|decade| steps.iter().map(move |step| step * 10f64.powi(decade)))
            .filter(|tick| self.range().contains(tick))
            .collect()
    }
}

impl Ranged for Scale {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, pixels: (i32, i32)) -> i32 {
        let value = self.straighten(*value).clamp(self.span.start, self.span.end);
        RangedCoordf64::from(self.span.clone()).map(&value, pixels)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks.clone() }
    }

    fn range(&self) -> Range<f64> {
        let Range { start, end } = self.span;
        if self.is_log { 10f64.powf(start)..10f64.powf(end) } else { start..end }
    }
}
