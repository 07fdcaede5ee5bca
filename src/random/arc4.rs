//! The keystream of RC4 (Rivest, 1987), as O'Neill's port of `arc4random` sets it up.

use super::Generator;
use super::block::warmed_up;
use super::named::named;

named! {
    /// Four bytes at a time of the RC4 keystream.
    Arc4(Keystream) -> u32 + Rng;
}

#[derive(Clone)]
struct Keystream {
    permutation: [u8; 256],
    i: u8,
    j: u8,
}

impl Keystream {
    #[inline(always)]
    fn next_byte(&mut self) -> u32 {
        self.i = self.i.wrapping_add(1);
        let at_i = self.permutation[usize::from(self.i)];
        self.j = self.j.wrapping_add(at_i);
        let at_j = std::mem::replace(&mut self.permutation[usize::from(self.j)], at_i);
        self.permutation[usize::from(self.i)] = at_j;
        self.permutation[usize::from(at_i.wrapping_add(at_j))].into()
    }
}

impl Generator for Keystream {
    type Output = u32;

    fn new(seed: u64) -> Self {
        let key = seed_sequence(seed as u32).map(u32::to_le_bytes);
        let mut permutation: [u8; 256] = std::array::from_fn(|i| i as u8);
        let mut j = 0u8;
        for (i, &byte) in (0..256).zip(key.as_flattened().iter().cycle()) {
            j = j.wrapping_add(permutation[i]).wrapping_add(byte);
            permutation.swap(i, j.into());
        }
        warmed_up(Self { permutation, i: 255, j: 255 }, 1024 / 4)
    }

    #[inline(always)]
    fn next_output(&mut self) -> u32 {
        self.next_byte() | self.next_byte() << 8 | self.next_byte() << 16 | self.next_byte() << 24
    }
}

/// The 32 words that C++'s `std::seed_seq` generates from one value.
fn seed_sequence(seed: u32) -> [u32; 32] {
    let mut words = [0x8B8B_8B8B_u32; 32];
    let places = |k: usize| [k, k + 14, k + 17, k + 31].map(|place| place % 32);
    let scramble = |word: u32, multiplier| (word ^ (word >> 27)).wrapping_mul(multiplier);
    for k in 0..32 {
        let [here, near, far, before] = places(k);
        let first = scramble(words[here] ^ words[near] ^ words[before], 1_664_525);
        let second = first.wrapping_add(match k {
            0 => 1,
            1 => seed.wrapping_add(1),
            _ => k as u32,
        });
        words[near] = words[near].wrapping_add(first);
        words[far] = words[far].wrapping_add(second);
        words[here] = second;
    }
    for k in 0..32 {
        let [here, near, far, before] = places(k);
        let sum = words[here].wrapping_add(words[near]).wrapping_add(words[before]);
        let first = scramble(sum, 1_566_083_941);
        let second = first.wrapping_sub(k as u32);
        words[near] ^= first;
        words[far] ^= second;
        words[here] = second;
    }
    words
}
