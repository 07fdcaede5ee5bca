//! AES-128 and its simplification ARS (Salmon, Moraes, Dror and Shaw, 2011) on a counter.
//!
//! The two differ only in their round keys. A block is a `u128` whose lowest byte is the cipher's
//! first.

#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
mod hardware;
mod software;

use super::block::{Block, Buffered};
use super::counter_based::KEY_STEPS;
use super::named::named;

named! {
    /// A counter through 7 AES rounds, with a Weyl sequence for the round keys.
    Ars4x32(Buffered<Encrypted<8>, OUTPUTS>) -> u32 + Rng;
    /// A counter through AES-128.
    Aes4x32(Buffered<Encrypted<11>, OUTPUTS>) -> u32 + Rng;
}

/// Enough blocks at a time to keep the processor's AES unit busy.
const BLOCKS: usize = 8;
const OUTPUTS: usize = 4 * BLOCKS;

#[derive(Clone)]
struct Encrypted<const KEYS: usize> {
    round_keys: [u128; KEYS],
    count: u64,
}

impl<const KEYS: usize> Block<OUTPUTS> for Encrypted<KEYS> {
    type Word = u32;

    fn new(seed: u64) -> Self {
        let next_key = if KEYS == 11 { software::next_round_key } else { next_ars_key };
        let mut round_keys = [u128::from(seed as u32); KEYS];
        for round in 1..KEYS {
            round_keys[round] = next_key(round_keys[round - 1], round);
        }
        Self { round_keys, count: 0 }
    }

    #[inline(always)]
    fn generate(&mut self, out: &mut [u32; OUTPUTS]) {
        let first = self.count.wrapping_add(1);
        self.count = self.count.wrapping_add(BLOCKS as u64);
        #[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
        if hardware::is_present() {
            // SAFETY: the processor has the AES instructions.
            return unsafe { hardware::generate(&self.round_keys, first, out) };
        }
        generate_with(first, out, |block| software::encrypt(&self.round_keys, block));
    }
}

/// Encrypts the counts from `first` on, and gives each block's words last to first.
#[inline(always)]
fn generate_with(first: u64, out: &mut [u32; OUTPUTS], encrypt: impl Fn(u128) -> u128) {
    for (offset, outputs) in (0..).zip(out.as_chunks_mut().0) {
        let block = encrypt(first.wrapping_add(offset).into());
        *outputs = [96, 64, 32, 0].map(|shift| (block >> shift) as u32);
    }
}

fn next_ars_key(key: u128, _round: usize) -> u128 {
    let low = (key as u64).wrapping_add(KEY_STEPS[0]);
    let high = ((key >> 64) as u64).wrapping_add(KEY_STEPS[1]);
    u128::from(high) << 64 | u128::from(low)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_one_stream<const KEYS: usize>(seed: u64, count: u64) {
        let mut chosen = Encrypted::<KEYS> { count, ..Encrypted::new(seed) };
        let (mut actual, mut expected) = ([0; OUTPUTS], [0; OUTPUTS]);
        for _ in 0..50 {
            let encrypt = |block| software::encrypt(&chosen.round_keys, block);
            generate_with(chosen.count + 1, &mut expected, encrypt);
            chosen.generate(&mut actual);
            assert_eq!(actual, expected, "{KEYS} keys, seed {seed}");
        }
    }

    #[test]
    fn the_stream_is_the_same_without_the_aes_instructions() {
        for (seed, count) in [(0, 0), (42, 0), (u64::MAX, (1 << 32) - 100)] {
            assert_one_stream::<8>(seed, count);
            assert_one_stream::<11>(seed, count);
        }
    }
}
