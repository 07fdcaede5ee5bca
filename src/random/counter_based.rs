//! Threefry and Philox (Salmon, Moraes, Dror and Shaw, 2011): a counter through a keyed bijection.

use super::block::{Block, Buffered};
use super::named::named;
use super::word::Word;

named! {
    /// A counter through 20 rounds of a simplified Threefish, on two 32-bit words.
    Threefry2x32(Counted<Threefry<u32, 2>, 2>) -> u32 + Rng;
    /// A counter through 20 rounds of a simplified Threefish, on four 32-bit words.
    Threefry4x32(Counted<Threefry<u32, 4>, 4>) -> u32 + Rng;
    /// A counter through 20 rounds of a simplified Threefish, on two 64-bit words.
    Threefry2x64(Counted<Threefry<u64, 2>, 2>) -> u64 + Rng;
    /// A counter through 20 rounds of a simplified Threefish, on four 64-bit words.
    Threefry4x64(Counted<Threefry<u64, 4>, 4>) -> u64 + Rng;
    /// A counter through 10 rounds of wide multiplications, on two 32-bit words.
    Philox2x32(Counted<Philox<u32, 2>, 2>) -> u32 + Rng;
    /// A counter through 10 rounds of wide multiplications, on four 32-bit words.
    Philox4x32(Counted<Philox<u32, 4>, 4>) -> u32 + Rng;
    /// A counter through 10 rounds of wide multiplications, on two 64-bit words.
    Philox2x64(Counted<Philox<u64, 2>, 2>) -> u64 + Rng;
    /// A counter through 10 rounds of wide multiplications, on four 64-bit words.
    Philox4x64(Counted<Philox<u64, 4>, 4>) -> u64 + Rng;
}

/// The fractional bits of the golden ratio and of the square root of 3, by which Philox and ARS
/// step their keys.
pub(super) const KEY_STEPS: [u64; 2] = [super::splitmix::GOLDEN_GAMMA, 0xBB67_AE85_84CA_A73B];

const OUTPUTS: usize = 16;

type Counted<B, const N: usize> = Buffered<Counter<B, N>, OUTPUTS>;

/// A bijection on `N` words. The first word of its key is the seed, and the others are 0.
trait Bijection<const N: usize>: Clone {
    type Word: Word;

    fn keyed(key: Self::Word) -> Self;
    fn apply(&self, words: &mut [Self::Word; N]);
}

/// Random123's engine: it counts from 1, and gives each block's words last to first.
#[derive(Clone)]
struct Counter<B, const N: usize> {
    bijection: B,
    count: u64,
}

impl<B: Bijection<N>, const N: usize> Block<OUTPUTS> for Counter<B, N> {
    type Word = B::Word;

    fn new(seed: u64) -> Self {
        Self { bijection: B::keyed(B::Word::low(seed)), count: 0 }
    }

    #[inline(always)]
    fn generate(&mut self, out: &mut [B::Word; OUTPUTS]) {
        for outputs in out.as_chunks_mut::<N>().0 {
            self.count = self.count.wrapping_add(1);
            let mut words = [B::Word::default(); N];
            words[0] = B::Word::low(self.count);
            words[1] = B::Word::low(self.count.unbounded_shr(B::Word::BITS));
            self.bijection.apply(&mut words);
            *outputs = std::array::from_fn(|i| words[N - 1 - i]);
        }
    }
}

#[derive(Clone)]
struct Threefry<W, const N: usize>(W);

impl<W: Word, const N: usize> Threefry<W, N> {
    /// The rotation of each round, for the first pair of words and for the second.
    const ROTATIONS: [[u32; 8]; 2] = match (N, W::BITS) {
        (2, 32) => [[13, 15, 26, 6, 17, 29, 16, 24], [0; 8]],
        (2, _) => [[16, 42, 12, 31, 16, 32, 24, 21], [0; 8]],
        (_, 32) => [[10, 11, 13, 23, 6, 17, 25, 18], [26, 21, 27, 5, 20, 11, 10, 20]],
        (_, _) => [[14, 52, 23, 5, 25, 46, 58, 32], [16, 57, 40, 37, 33, 12, 22, 32]],
    };

    /// Adds the key, extended by a parity word and rotated by `turn` words.
    #[inline(always)]
    fn inject(&self, words: &mut [W; N], turn: usize) {
        let parity = self.0 ^ W::low(0x1BD1_1BDA_A9FC_1A22 >> (64 - W::BITS));
        for (i, word) in words.iter_mut().enumerate() {
            match (i + turn) % (N + 1) {
                0 => *word = word.wrapping_add(self.0),
                place if place == N => *word = word.wrapping_add(parity),
                _ => {}
            }
        }
        words[N - 1] = words[N - 1].wrapping_add(W::low(turn as u64));
    }

    #[inline(always)]
    fn four_rounds(&self, words: &mut [W; N], group: usize) {
        for round in 4 * group..4 * group + 4 {
            for pair in 0..N / 2 {
                let (sum, rotated) = (2 * pair, (2 * (pair + round) + 1) % N);
                words[sum] = words[sum].wrapping_add(words[rotated]);
                let bits = Self::ROTATIONS[pair][round % 8];
                words[rotated] = words[rotated].rotate_left(bits) ^ words[sum];
            }
        }
        self.inject(words, group + 1);
    }
}

impl<W: Word, const N: usize> Bijection<N> for Threefry<W, N> {
    type Word = W;

    fn keyed(key: W) -> Self {
        Self(key)
    }

    #[inline(always)]
    fn apply(&self, words: &mut [W; N]) {
        // Written out, so that every rotation is by a constant.
        self.inject(words, 0);
        self.four_rounds(words, 0);
        self.four_rounds(words, 1);
        self.four_rounds(words, 2);
        self.four_rounds(words, 3);
        self.four_rounds(words, 4);
    }
}

#[derive(Clone)]
struct Philox<W, const N: usize>(W);

impl<W: Word, const N: usize> Philox<W, N> {
    /// The multiplier of each pair of words.
    const MULTIPLIERS: [u64; 2] = match (N, W::BITS) {
        (2, 32) => [0xD256_D193, 0],
        (2, _) => [0xD2B7_4407_B1CE_6E93, 0],
        (_, 32) => [0xD251_1F53, 0xCD9E_8D57],
        (_, _) => [0xD2E7_470E_E14C_6C93, 0xCA5A_8263_9512_1157],
    };
}

impl<W: Word, const N: usize> Bijection<N> for Philox<W, N> {
    type Word = W;

    fn keyed(key: W) -> Self {
        Self(key)
    }

    #[inline(always)]
    fn apply(&self, words: &mut [W; N]) {
        let mut keys = [self.0, W::default()];
        for _ in 0..10 {
            let before = *words;
            for pair in 0..N / 2 {
                // With two pairs, each takes the other's product.
                let other = N / 2 - 1 - pair;
                let (high, low) = before[2 * other].multiply(W::low(Self::MULTIPLIERS[other]));
                words[2 * pair] = high ^ before[2 * pair + 1] ^ keys[pair];
                words[2 * pair + 1] = low;
                keys[pair] = keys[pair].wrapping_add(W::low(KEY_STEPS[pair] >> (64 - W::BITS)));
            }
        }
    }
}
