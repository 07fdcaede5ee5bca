//! Linear, multiplicative and inversive congruential generators.
//!
//! The thesis's text differs from the code that it ran, which we follow. It prints the multiplier
//! of `kreutzer1986` as `0x5556` for `0x556`. It gives `mcg128` and `mcg128-fast` the modulus
//! 2^64 - 1 for 2^128, and garbles the first one's multiplier. Three constants of `ranecu` have one `F`
//! too many.

use super::Generator;
use super::named::named;

named! {
    /// The 48-bit congruential generator of `lrand48`.
    Rand48(Lcg48) -> u32;
    /// A small congruential generator, shuffled through 97 slots.
    Kreutzer1986(Shuffled<Lcg<1366, 150_889, 714_025>, 97>) -> u32;
    /// The upper half of a 128-bit multiplicative generator.
    Mcg128(Lehmer128<0x45A3_1EFC_5A35_D971_261F_D040_7A96_8ADD>) -> u64 + Rng;
    /// The upper half of a 128-bit multiplicative generator with a 64-bit multiplier.
    Mcg128Fast(Lehmer128<0xDA94_2042_E4DD_58B5>) -> u64 + Rng;
    /// The difference of two multiplicative generators with prime moduli.
    Ranecu(Difference) -> u32;
    /// Park and Miller's minimal standard generator.
    Minstd0(Lcg<16_807, 0, MERSENNE_31>) -> u32;
    /// The minimal standard generator with its revised multiplier.
    Minstd(Lcg<48_271, 0, MERSENNE_31>) -> u32;
    /// The minimal standard generator, shuffled through 256 slots.
    KnuthB(Shuffled<Minstd0, 256>) -> u32;
    /// An inversive generator: one modular inverse for each output.
    Hellekalek1995(Inversive) -> u32;
}

const MERSENNE_31: u64 = (1 << 31) - 1;

/// `value % M`, for a value below `M * M`.
#[inline(always)]
fn modulo<const M: u64>(value: u64) -> u64 {
    if M != MERSENNE_31 {
        return value % M;
    }
    let folded = (value & M) + (value >> 31);
    if folded >= M { folded - M } else { folded }
}

/// Steps `x` to `(A * x + C) % M`, with `M` below 2^32.
#[derive(Clone)]
pub(super) struct Lcg<const A: u64, const C: u64, const M: u64>(u32);

impl<const A: u64, const C: u64, const M: u64> Generator for Lcg<A, C, M> {
    type Output = u32;
    /// Without an increment, 0 would be a fixed point.
    const MIN: u64 = (C == 0) as u64;
    const MAX: u64 = M - 1;

    fn new(seed: u64) -> Self {
        Self((seed % M).max(Self::MIN) as u32)
    }

    #[inline(always)]
    fn next_output(&mut self) -> u32 {
        self.0 = modulo::<M>(A * u64::from(self.0) + C) as u32;
        self.0
    }
}

/// The first component of RANECU, which also seeds RANLUX.
pub(super) type Ecuyer = Lcg<40_014, 0, 2_147_483_563>;

#[derive(Clone)]
struct Difference(Ecuyer, Lcg<40_692, 0, 2_147_483_399>);

impl Generator for Difference {
    type Output = u32;
    const MIN: u64 = 1;
    const MAX: u64 = Ecuyer::MAX;

    fn new(seed: u64) -> Self {
        Self(Lcg::new(seed), Lcg::new(seed))
    }

    #[inline(always)]
    fn next_output(&mut self) -> u32 {
        let (first, second) = (self.0.next_output(), self.1.next_output());
        let wrap = std::hint::select_unpredictable(second < first, 0, Self::MAX as u32);
        first + wrap - second
    }
}

#[derive(Clone)]
struct Lcg48(u64);

impl Generator for Lcg48 {
    type Output = u32;
    const MAX: u64 = (1 << 31) - 1;

    fn new(seed: u64) -> Self {
        Self(seed << 16 | 0x330E)
    }

    #[inline(always)]
    fn next_output(&mut self) -> u32 {
        // The bits above the 48th never reach those below, so only the output is masked.
        self.0 = self.0.wrapping_mul(0x5_DEEC_E66D).wrapping_add(0xB);
        (self.0 >> 17 & Self::MAX) as u32
    }
}

#[derive(Clone)]
struct Lehmer128<const A: u128>(u128);

impl<const A: u128> Generator for Lehmer128<A> {
    type Output = u64;

    fn new(seed: u64) -> Self {
        Self(u128::from(seed | 1))
    }

    #[inline(always)]
    fn next_output(&mut self) -> u64 {
        self.0 = self.0.wrapping_mul(A);
        (self.0 >> 64) as u64
    }
}

/// Bays and Durham's shuffle: each output chooses the slot that the next comes from.
#[derive(Clone)]
struct Shuffled<G, const SLOTS: usize> {
    base: G,
    slots: [u32; SLOTS],
    last: u32,
}

impl<G: Generator<Output = u32>, const SLOTS: usize> Generator for Shuffled<G, SLOTS> {
    type Output = u32;
    const MIN: u64 = G::MIN;
    const MAX: u64 = G::MAX;

    fn new(seed: u64) -> Self {
        let mut base = G::new(seed);
        let slots = std::array::from_fn(|_| base.next_output());
        Self { slots, last: base.next_output(), base }
    }

    #[inline(always)]
    fn next_output(&mut self) -> u32 {
        let slot = (u64::from(self.last) - G::MIN) * SLOTS as u64 / (G::MAX - G::MIN + 1);
        self.last = std::mem::replace(&mut self.slots[slot as usize], self.base.next_output());
        self.last
    }
}

#[derive(Clone)]
struct Inversive(u32);

impl Generator for Inversive {
    type Output = u32;
    const MAX: u64 = MERSENNE_31 - 1;

    fn new(seed: u64) -> Self {
        Self((seed % MERSENNE_31) as u32)
    }

    #[inline]
    fn next_output(&mut self) -> u32 {
        self.0 = modulo::<MERSENNE_31>(9102 * inverse(self.0.into()) + 0x7DCD_313A) as u32;
        self.0
    }
}

/// The inverse of `x` by Fermat, which is `x` to the power of 2^31 - 3: 29 one bits, then 01. It
/// takes 0 to 0, as the generator needs.
fn inverse(x: u64) -> u64 {
    let times = |a: u64, b: u64| modulo::<MERSENNE_31>(a * b);
    // Appends the `bits` bits of the exponent of `low` to the exponent of `high`.
    let append = |high, bits, low| times((0..bits).fold(high, |power, _| times(power, power)), low);
    let ones_2 = append(x, 1, x);
    let ones_3 = append(ones_2, 1, x);
    let ones_6 = append(ones_3, 3, ones_3);
    let ones_12 = append(ones_6, 6, ones_6);
    let ones_24 = append(ones_12, 12, ones_12);
    let ones_29 = append(append(ones_24, 3, ones_3), 2, ones_2);
    append(ones_29, 2, x)
}
