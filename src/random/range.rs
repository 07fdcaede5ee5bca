//! Ways to bring a generator's 32-bit words into `0..frames`.
//!
//! ```
//! use framebench::FrameCount;
//! use framebench::random::range::{Lemire, Reducer};
//! use framebench::random::{Generator, SplitMix32};
//!
//! let frames = FrameCount::new(53_467)?;
//! let (mut rng, unbiased) = (SplitMix32::new(42), Lemire::new(frames));
//! assert!(frames.contains(unbiased.pick(&mut rng)));
//! # Ok::<(), framebench::FrameCountError>(())
//! ```

use rand_core::Rng;

use super::victims::truncate;
use crate::{FrameCount, FrameId};

/// A way to pick a frame with a generator's `next_u32`.
pub trait Reducer {
    /// Does once whatever depends only on the size of the pool.
    fn new(frames: FrameCount) -> Self;

    /// A random frame.
    fn pick(&self, rng: &mut impl Rng) -> FrameId;
}

/// The upper half of the product of a word and the frame count. Slightly biased.
#[derive(Clone, Copy, Debug)]
pub struct MultiplyShift(FrameCount);

impl Reducer for MultiplyShift {
    fn new(frames: FrameCount) -> Self {
        Self(frames)
    }

    #[inline(always)]
    fn pick(&self, rng: &mut impl Rng) -> FrameId {
        FrameId::new(((u64::from(rng.next_u32()) * u64::from(self.0.get())) >> 32) as u32)
    }
}

/// The remainder of a word divided by the frame count. Slightly biased.
#[derive(Clone, Copy, Debug)]
pub struct Modulo(FrameCount);

impl Reducer for Modulo {
    fn new(frames: FrameCount) -> Self {
        Self(frames)
    }

    #[inline(always)]
    fn pick(&self, rng: &mut impl Rng) -> FrameId {
        FrameId::new(rng.next_u32() % self.0.get())
    }
}

/// Multiply-and-shift that rejects the surplus words (Lemire, 2019). Unbiased.
#[derive(Clone, Copy, Debug)]
pub struct Lemire {
    frames: FrameCount,
    /// 2^32 modulo the frame count.
    surplus: u32,
}

impl Reducer for Lemire {
    fn new(frames: FrameCount) -> Self {
        Self { frames, surplus: frames.get().wrapping_neg() % frames.get() }
    }

    #[inline(always)]
    fn pick(&self, rng: &mut impl Rng) -> FrameId {
        loop {
            let product = u64::from(rng.next_u32()) * u64::from(self.frames.get());
            if product as u32 >= self.surplus {
                return FrameId::new((product >> 32) as u32);
            }
            std::hint::cold_path();
        }
    }
}

/// The low bits of a word, drawn again until they name a frame. Unbiased.
#[derive(Clone, Copy, Debug)]
pub struct Bitmask {
    frames: FrameCount,
    mask: u32,
}

impl Reducer for Bitmask {
    fn new(frames: FrameCount) -> Self {
        Self { frames, mask: frames.get().next_power_of_two() - 1 }
    }

    #[inline(always)]
    fn pick(&self, rng: &mut impl Rng) -> FrameId {
        loop {
            let candidate = FrameId::new(rng.next_u32() & self.mask);
            if self.frames.contains(candidate) {
                return candidate;
            }
        }
    }
}

/// A word as an `f64` in [0, 1), times the frame count. Slightly biased.
#[derive(Clone, Copy, Debug)]
pub struct FloatMultiply {
    frames_per_word: f64,
}

impl Reducer for FloatMultiply {
    fn new(frames: FrameCount) -> Self {
        Self { frames_per_word: f64::from(frames.get()) / (1u64 << 32) as f64 }
    }

    #[inline(always)]
    fn pick(&self, rng: &mut impl Rng) -> FrameId {
        truncate(f64::from(rng.next_u32()) * self.frames_per_word)
    }
}
