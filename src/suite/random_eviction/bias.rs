//! How unevenly a range reduction shares a generator's outputs among the frames, by exact count.

use crate::FrameCount;

#[derive(Clone, Copy, Debug)]
pub(super) enum Bias {
    /// Surplus outputs are rejected.
    None,
    /// This many outputs are shared out, and the surplus goes to some frames, one each.
    Surplus { outputs: u128 },
    /// The fractions `first..2^bits` over `2^bits` are multiplied as `f64`s, whose rounding can move
    /// the border between two frames by one output.
    Rounded { first: u64, bits: u32 },
}

impl Bias {
    /// How much likelier the likeliest frame is than the least likely, unless that one is never
    /// chosen.
    pub(super) fn worst(self, frames: FrameCount) -> Option<f64> {
        let frames = u128::from(frames.get());
        let (fewest, most) = match self {
            Self::None => return Some(0.0),
            Self::Surplus { outputs } => shares(outputs, frames),
            Self::Rounded { first, bits } => {
                rounded_shares(first.into(), bits, f64::MANTISSA_DIGITS, frames)
            }
        };
        (fewest > 0).then(|| (most - fewest) as f64 / fewest as f64)
    }
}

/// The fewest and the most outputs that a frame gets.
fn shares(outputs: u128, frames: u128) -> (u128, u128) {
    (outputs / frames, outputs.div_ceil(frames))
}

/// The fewest and the most outputs of a frame, where products are rounded to `precision` significant bits.
fn rounded_shares(first: u128, bits: u32, precision: u32, frames: u128) -> (u128, u128) {
    let first_output_of = |frame: u128| {
        if frame == 0 {
            return first;
        }
        // Products up to half a step below the border round up to it.
        let border = frame << bits;
        let step = 1 << ((border - 1).ilog2() + 1).saturating_sub(precision);
        (border - step / 2).div_ceil(frames)
    };
    // The step doubles just past each power of two. Between two such places the borders are evenly
    // spaced, so those frames share their outputs as evenly as can be.
    let powers = (0..=frames.ilog2()).flat_map(|exponent| [1 << exponent, (1 << exponent) + 1]);
    let mut places: Vec<u128> = [0].into_iter().chain(powers.filter(|&it| it < frames)).collect();
    places.push(frames);
    places.dedup();
    places.array_windows().fold((u128::MAX, 0), |(fewest, most), &[from, to]| {
        let (low, high) = shares(first_output_of(to) - first_output_of(from), to - from);
        (fewest.min(low), most.max(high))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn count(frames: u32, victims: impl Iterator<Item = u32>) -> (u128, u128) {
        let mut counts = vec![0; frames as usize];
        victims.for_each(|victim| counts[victim as usize] += 1);
        (*counts.iter().min().unwrap(), *counts.iter().max().unwrap())
    }

    #[test]
    fn multiplication_and_modulo_match_a_count_over_10_bit_words() {
        for frames in 1..1100 {
            let expected = shares(1 << 10, frames.into());
            assert_eq!(count(frames, (0..1 << 10).map(|word| (word * frames) >> 10)), expected);
            assert_eq!(count(frames, (0..1 << 10).map(|word| word % frames)), expected);
        }
    }

    /// `random_range` draws a second word when the first leaves the frame in doubt.
    #[test]
    fn canons_method_is_as_even_as_a_word_of_twice_the_width() {
        for frames in 1..64 {
            let victims = (0..1 << 12).map(|words: u32| {
                let (first, second) = ((words >> 6) * frames, words % 64 * frames);
                let in_doubt = first % 64 > 64 - frames;
                first / 64 + u32::from(in_doubt && first % 64 + second / 64 >= 64)
            });
            assert_eq!(count(frames, victims), shares(1 << 12, frames.into()));
        }
    }

    #[test]
    fn float_multiplication_matches_a_count_in_f32() {
        let mut rounding_mattered = false;
        for frames in [1, 2, 3, 5, 1000, 1024, 1025, 16_381, 19_410, 53_467, 65_521, 70_001] {
            for (first, bits) in [(0, 16), (1, 16), (0, 19)] {
                let scale = frames as f32 / (1 << bits) as f32;
                let victims = (first..1u32 << bits).map(|word| (word as f32 * scale) as u32);
                let actual =
                    rounded_shares(first.into(), bits, f32::MANTISSA_DIGITS, frames.into());
                assert_eq!(actual, count(frames, victims), "{frames} frames, {bits} bits");
                rounding_mattered |=
                    actual != shares((1 << bits) - u128::from(first), frames.into());
            }
        }
        assert!(rounding_mattered);
    }
}
