//! A pool size as the user gives it.

use std::str::FromStr;

use crate::{FrameCount, FrameCountError};

/// Percentages are kept as whole numbers, so that 29% of 100 pages is 29 frames and not 28.
const PARTS_IN_A_PERCENT: f64 = 1e9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Size {
    Frames(FrameCount),
    /// Of the distinct pages.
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
}

impl FromStr for Size {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if let Some(number) = text.trim().strip_suffix('%') {
            let percent = number.trim().parse().ok().filter(|&p: &f64| p > 0.0 && p.is_finite());
            return percent.map(Self::percent).ok_or("a percentage is above 0, like 2.5%".into());
        }
        let frames = text.trim().replace('_', "").parse().map_err(|_| {
            "a size is a count of frames, like 1000, or a share of the distinct pages, like 2.5%"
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
            assert_eq!(text.parse::<Size>().unwrap().resolve(100).unwrap().get(), frames, "{text}");
        }
    }

    #[test]
    fn other_sizes_are_refused() {
        for text in ["0", "0%", "-1", "-1%", "1.5", "nan%", "inf%", "", "%", "268435457"] {
            assert!(text.parse::<Size>().is_err(), "{text}");
        }
        assert!("1e30%".parse::<Size>().unwrap().resolve(100).is_err());
    }
}
