//! The generators of the rand ecosystem as [`Generator`]s.

use rand_core::{Rng, SeedableRng};

use super::Generator;

/// Any seedable `rand_core` generator, read through `next_u32`.
///
/// ```
/// use framebench::FrameCount;
/// use framebench::random::{Rng32, VictimSource, Victims};
///
/// let (frames, worker) = (FrameCount::new(1000)?, 0);
/// let mut victims = Victims::<Rng32<rand_chacha::ChaCha12Rng>>::for_worker(42, worker, frames);
/// assert!(frames.contains(victims.draw()));
/// # Ok::<(), framebench::FrameCountError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Rng32<R>(R);

impl<R: Rng + SeedableRng> Generator for Rng32<R> {
    type Output = u32;

    fn new(seed: u64) -> Self {
        Self(R::seed_from_u64(seed))
    }

    #[inline(always)]
    fn next_output(&mut self) -> u32 {
        self.0.next_u32()
    }
}

/// Any seedable `rand_core` generator, read through `next_u64`. It is used like [`Rng32`].
#[derive(Clone, Debug)]
pub struct Rng64<R>(R);

impl<R: Rng + SeedableRng> Generator for Rng64<R> {
    type Output = u64;

    fn new(seed: u64) -> Self {
        Self(R::seed_from_u64(seed))
    }

    #[inline(always)]
    fn next_output(&mut self) -> u64 {
        self.0.next_u64()
    }
}

/// Makes a crate's generator start where the thesis's implementation of it starts.
pub(super) trait Seeding {
    type Rng: Rng + Clone;
    /// Whether the generator makes blocks of words, which `fill_bytes` copies out whole.
    const IN_BLOCKS: bool = false;

    fn seeded(seed: u64) -> Self::Rng;
}

/// A crate's generator under the seeding rule `S`, read through `next_u32`.
#[derive(Clone)]
pub(super) struct Reseeded<S: Seeding>(S::Rng);

impl<S: Seeding> Generator for Reseeded<S> {
    type Output = u32;
    const IN_BLOCKS: bool = S::IN_BLOCKS;

    fn new(seed: u64) -> Self {
        Self(S::seeded(seed))
    }

    #[inline(always)]
    fn next_output(&mut self) -> u32 {
        self.0.next_u32()
    }

    #[inline]
    fn fill_outputs(&mut self, out: &mut [u32]) {
        match S::IN_BLOCKS {
            true => copy_words(&mut self.0, out),
            false => out.fill_with(|| self.next_output()),
        }
    }
}

/// The next words of a generator that makes them in blocks, through its own bulk call.
#[inline]
pub(crate) fn copy_words(rng: &mut impl Rng, out: &mut [u32]) {
    // SAFETY: words have no padding, and any bytes make one.
    rng.fill_bytes(unsafe {
        std::slice::from_raw_parts_mut(out.as_mut_ptr().cast(), size_of_val(out))
    });
    out.iter_mut().for_each(|word| *word = u32::from_le(*word));
}

/// The generator whose seed is `words`, each in little-endian order.
pub(super) fn from_words<R: SeedableRng>(words: &[u32]) -> R {
    let mut seed = R::Seed::default();
    for (bytes, word) in seed.as_mut().as_chunks_mut().0.iter_mut().zip(words) {
        *bytes = word.to_le_bytes();
    }
    R::from_seed(seed)
}
