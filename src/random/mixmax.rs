//! MIXMAX (Savvidy and Ter-Arutyunyan-Savvidy, 1991): a congruential generator on a vector.
//!
//! The thesis's text differs from the code that it ran, which we follow. It gives the modulus as
//! 2^36 + 1, which is an entry of the matrix.

use super::block::{Block, Buffered};
use super::named::named;
use super::splitmix::GOLDEN_GAMMA;

named! {
    /// A vector of 17 numbers modulo 2^61 - 1, multiplied by a matrix.
    MixMax(Buffered<Vector, 16>) -> u32 + Rng;
}

const MODULUS: u64 = (1 << 61) - 1;

/// A number equal to `value` modulo 2^61 - 1, and at most 7 above that modulus.
#[inline(always)]
fn fold(value: u64) -> u64 {
    (value & MODULUS) + (value >> 61)
}

#[derive(Clone)]
struct Vector([u64; 17]);

impl Block<16> for Vector {
    type Word = u32;

    fn new(seed: u64) -> Self {
        // The original refuses a seed of 0, which would give the zero vector.
        let mut spread = if seed == 0 { GOLDEN_GAMMA } else { seed };
        Self(std::array::from_fn(|_| {
            spread = spread.wrapping_mul(6_364_136_223_846_793_005).rotate_left(32);
            spread & MODULUS
        }))
    }

    #[inline(always)]
    fn generate(&mut self, out: &mut [u32; 16]) {
        let sum: u128 = self.0.iter().map(|&element| u128::from(element)).sum();
        let mut running = fold((sum as u64 & MODULUS) + (sum >> 61) as u64);
        self.0[0] = running;
        let mut prefix = 0;
        for (element, output) in self.0[1..].iter_mut().zip(out) {
            let prefix_times_2_36 = (prefix << 36 & MODULUS) + (prefix >> 25);
            prefix = fold(prefix + *element);
            running = fold(running + prefix + prefix_times_2_36);
            *element = running;
            *output = running as u32;
        }
    }
}
