//! A pool size as the user gives it.

use crate::count::{self, List};
use crate::{FrameCount, FrameCountError};

/// Percentages are kept as whole numbers, so that 29% of 100 pages is 29 frames and not 28.
const PARTS_IN_A_PERCENT: f64 = 1e9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Size {
    Frames(FrameCount),
    /// A share of the distinct pages.
    Share {
        parts: u64,
    },
}

impl Size {
    pub(crate) const fn percent(percent: f64) -> Self {
        Self::Share { parts: (percent * PARTS_IN_A_PERCENT).round() as u64 }
    }

    /// A share is rounded down, but not below one frame.
    pub(crate) fn resolve(self, pages: u32) -> Result<FrameCount, FrameCountError> {
        match self {
            Self::Frames(frames) => Ok(frames),
            Self::Share { parts } => {
                let whole = 100 * PARTS_IN_A_PERCENT as u128;
                FrameCount::new((u128::from(pages) * u128::from(parts) / whole).max(1) as u64)
            }
        }
    }

    /// Sizes between commas. A message reads on from the name of the flag.
    pub(crate) fn list(text: &str) -> Result<List<Self>, String> {
        let List { items: parts, doubt } = count::split(text, FrameCount::MAX.get().into())?;
        let items = parts.iter().map(|part| Self::parse(part)).collect::<Result<Vec<_>, _>>()?;
        // `2,5%` may have a decimal comma, and `1,5,10%` one sign for all.
        let shares_sign = |pair: &[Self]| matches!(pair, [Self::Frames(it), Self::Share { .. }] if it.get() < 100);
        let unsigned = items.windows(2).position(shares_sign).map(|at| {
            let (count, share) = (parts[at], parts[at + 1]);
            format!(
                "reads `{count},{share}` as {count} frames and {share}; each percentage needs its \
                 own sign, and a point for decimals"
            )
        });
        Ok(List { items, doubt: doubt.or(unsigned) })
    }

    fn parse(text: &str) -> Result<Self, String> {
        if let Some(number) = text.trim().strip_suffix('%') {
            let percent = number.trim().parse().ok().filter(|&p: &f64| p > 0.0 && p.is_finite());
            let refusal = || format!("takes a percentage above 0, like 2.5%, not `{text}`");
            return percent.map(Self::percent).ok_or_else(refusal);
        }
        let frames = count::one(text, 1..=FrameCount::MAX.get().into()).map_err(|fault| {
            let bytes = count::frames_for_bytes(text, FrameCount::MAX.get().into());
            format!(
                "{fault} (a size is a count of frames, or a share of the pages like 2.5%){bytes}"
            )
        })?;
        FrameCount::new(frames).map(Self::Frames).map_err(|error| error.to_string())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_counts_or_shares_rounded_down_to_at_least_one_frame() {
        let sizes =
            [("7", 7), ("1_000", 1000), ("29%", 29), ("2.9%", 2), ("0.001%", 1), ("150%", 150)];
        for (text, frames) in sizes {
            assert_eq!(Size::parse(text).unwrap().resolve(100).unwrap().get(), frames, "{text}");
        }
    }

    #[test]
    fn other_sizes_are_refused() {
        for text in ["0", "0%", "-1", "-1%", "1.5", "nan%", "inf%", "", "%", "268435457"] {
            assert!(Size::parse(text).is_err(), "{text}");
        }
        assert!(Size::parse("1e30%").unwrap().resolve(100).is_err());
    }
}
