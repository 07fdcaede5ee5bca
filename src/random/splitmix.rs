//! SplitMix (Steele, Lea and Flood, 2014): a Weyl sequence through a hash.

use rand_core::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::adapter::{Reseeded, Seeding};
use super::named::named;

named! {
    /// A 64-bit Weyl sequence through two multiplications: the thesis's winner.
    SplitMix32(Reseeded<MixFirst>) -> u32 + Rng;
}

pub(super) const GOLDEN_GAMMA: u64 = 0x9E37_79B9_7F4A_7C15;

/// The crate steps and then mixes, the thesis mixes and then steps: start one step back.
#[derive(Clone)]
struct MixFirst;

impl Seeding for MixFirst {
    type Rng = SplitMix64;

    fn seeded(seed: u64) -> SplitMix64 {
        SplitMix64::seed_from_u64(seed.wrapping_sub(GOLDEN_GAMMA))
    }
}

/// The first outputs of SplitMix64, which spread a seed over a larger state. No two are equal.
pub(super) fn spread<const N: usize>(seed: u64) -> [u64; N] {
    let mut mixer = SplitMix64::seed_from_u64(seed);
    std::array::from_fn(|_| mixer.next_u64())
}
