//! The contenders that need crates the primitives do not depend on, and the loop of the reducers.

use rand::distr::{Distribution, Uniform};
use rand::rngs::{StdRng, ThreadRng};
use rand::{Rng, RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::random::range::Reducer;
use crate::random::{Generator, VictimSource, copy_words};
use crate::{FrameCount, FrameId};

pub(super) struct Wyrand(fastrand::Rng);

impl Generator for Wyrand {
    type Output = u64;

    fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    #[inline(always)]
    fn next_output(&mut self) -> u64 {
        self.0.u64(..)
    }
}

/// Holds the handle, as rand advises, and so spares each draw the thread-local look-up.
pub(super) struct PerThread(ThreadRng);

impl Generator for PerThread {
    type Output = u32;
    /// Behind the handle lies a `StdRng`.
    const STATE_BYTES: usize = size_of::<Self>() + size_of::<StdRng>();
    const IN_BLOCKS: bool = true;

    fn new(_seed: u64) -> Self {
        Self(rand::rng())
    }

    #[inline(always)]
    fn next_output(&mut self) -> u32 {
        self.0.next_u32()
    }

    #[inline]
    fn fill_outputs(&mut self, out: &mut [u32]) {
        copy_words(&mut self.0, out);
    }
}

/// `Rng32` cannot know that this generator has a bulk call worth using.
pub(super) struct Standard(StdRng);

impl Generator for Standard {
    type Output = u32;
    const IN_BLOCKS: bool = true;

    fn new(seed: u64) -> Self {
        Self(StdRng::seed_from_u64(seed))
    }

    #[inline(always)]
    fn next_output(&mut self) -> u32 {
        self.0.next_u32()
    }

    #[inline]
    fn fill_outputs(&mut self, out: &mut [u32]) {
        copy_words(&mut self.0, out);
    }
}

/// A reducer on the one generator that all reducers are compared on.
pub(super) struct Reduced<R> {
    rng: Xoshiro256PlusPlus,
    reducer: R,
}

impl<R: Reducer> VictimSource for Reduced<R> {
    fn new(seed: u64, frames: FrameCount) -> Self {
        Self { rng: Xoshiro256PlusPlus::seed_from_u64(seed), reducer: R::new(frames) }
    }

    #[inline(always)]
    fn draw(&mut self) -> FrameId {
        self.reducer.pick(&mut self.rng)
    }
}

pub(super) struct RandomRange(FrameCount);

impl Reducer for RandomRange {
    fn new(frames: FrameCount) -> Self {
        Self(frames)
    }

    #[inline(always)]
    fn pick(&self, rng: &mut impl Rng) -> FrameId {
        FrameId::new(rng.random_range(0..self.0.get()))
    }
}

pub(super) struct RandUniform(Uniform<u32>);

impl Reducer for RandUniform {
    fn new(frames: FrameCount) -> Self {
        Self(Uniform::new(0, frames.get()).expect("a pool has at least one frame"))
    }

    #[inline(always)]
    fn pick(&self, rng: &mut impl Rng) -> FrameId {
        FrameId::new(self.0.sample(rng))
    }
}
