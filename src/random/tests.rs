//! The edges of range reduction, which random draws would never reach, and the rand traits. Every
//! generator's stream is tested through the list of contenders.

use std::convert::Infallible;

use rand_core::{Rng, SeedableRng, TryRng};

use super::range::*;
use super::victims::reduce;
use super::*;
use crate::FrameCount;

fn pools() -> impl Iterator<Item = FrameCount> {
    [1, 2, 3, 1000, 1024, 53_467, (1 << 19) + 1].into_iter().map(|it| FrameCount::new(it).unwrap())
}

/// A range wider than 32 bits that is no power of two.
struct Mersenne61;

impl Generator for Mersenne61 {
    type Output = u64;
    const MIN: u64 = 1;
    const MAX: u64 = (1 << 61) - 2;

    fn new(_seed: u64) -> Self {
        Self
    }

    fn next_output(&mut self) -> u64 {
        Self::MIN
    }
}

/// Each frame must start at the first output that is its share of the way through the range.
fn assert_even_shares<G: Generator>(output: impl Fn(u64) -> G::Output) {
    for frames in pools() {
        let frame_of = |value| reduce::<G>(output(value), frames).get();
        let last = frames.get() - 1;
        assert_eq!([frame_of(G::MIN), frame_of(G::MAX)], [0, last]);
        for frame in [1, last / 2, last].into_iter().filter(|frame| (1..=last).contains(frame)) {
            let offset =
                (distinct_outputs::<G>() * u128::from(frame)).div_ceil(frames.get().into());
            let first = G::MIN + offset as u64;
            assert_eq!([frame_of(first - 1), frame_of(first)], [frame - 1, frame], "of {frames}");
        }
    }
}

#[test]
fn every_kind_of_native_range_is_shared_evenly() {
    assert_even_shares::<Kreutzer1986>(|value| value as u32);
    assert_even_shares::<Ranlux24>(|value| value as u32);
    assert_even_shares::<Rand48>(|value| value as u32);
    assert_even_shares::<Minstd>(|value| value as u32);
    assert_even_shares::<Hellekalek1995>(|value| value as u32);
    assert_even_shares::<Pcg32>(|value| value as u32);
    assert_even_shares::<Ranlux48>(|value| value);
    assert_even_shares::<Mersenne61>(|value| value);
    assert_even_shares::<Mcg128>(|value| value);
    assert_even_shares::<Ranlux3Float>(|value| value as f64 / f64::from(1 << 24));
}

#[test]
fn the_largest_float_stays_in_the_pool() {
    for frames in pools().chain([FrameCount::MAX, FrameCount::new((1 << 28) - 1).unwrap()]) {
        let victim = reduce::<LaggedFibonacci607>(1f64.next_down(), frames);
        assert_eq!(victim.get(), frames.get() - 1);
    }
}

struct Script<'a>(std::slice::Iter<'a, u32>);

impl TryRng for Script<'_> {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(*self.0.next().unwrap())
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        unreachable!("reducers read 32-bit words")
    }

    fn try_fill_bytes(&mut self, _: &mut [u8]) -> Result<(), Infallible> {
        unreachable!("reducers read 32-bit words")
    }
}

/// The frame that `R` picks, having read exactly `words`.
fn pick<R: Reducer>(frames: u64, words: &[u32]) -> u32 {
    let mut script = Script(words.iter());
    let frame = R::new(FrameCount::new(frames).unwrap()).pick(&mut script);
    assert_eq!(script.0.len(), 0);
    frame.get()
}

#[test]
fn lemire_gives_each_frame_equally_many_words() {
    let frames = FrameCount::new(200_000_001).unwrap();
    let (lemire, mut words_of) = (Lemire::new(frames), [0; 1000]);
    for word in 0..21_474 {
        let words = [word, u32::MAX];
        let mut script = Script(words.iter());
        let frame = lemire.pick(&mut script);
        if script.0.len() == 1 {
            words_of[frame.index()] += 1;
        }
    }
    assert!(words_of[..999].iter().all(|&words| words == u32::MAX / frames.get()));
}

#[test]
fn reducers_reach_the_last_frame_and_reject_what_they_must() {
    assert_eq!(pick::<MultiplyShift>(1000, &[u32::MAX]), 999);
    assert_eq!(pick::<FloatMultiply>(1 << 28, &[u32::MAX]), (1 << 28) - 1);
    assert_eq!(pick::<Modulo>(1000, &[4999]), 999);
    assert_eq!(pick::<Lemire>(1000, &[0, u32::MAX]), 999);
    assert_eq!(pick::<Lemire>(1024, &[0]), 0);
    assert_eq!(pick::<Bitmask>(1000, &[1000, u32::MAX, 1024 + 999]), 999);
    assert_eq!(pick::<Bitmask>(1024, &[u32::MAX]), 1023);
}

#[test]
fn the_rand_traits_read_the_native_stream() {
    let (mut native, mut rng) = (Sfc32::new(7), Sfc32::from_seed(7u64.to_le_bytes()));
    assert_eq!(rng.next_u32(), native.next_output());
    let (low, high) = (native.next_output(), native.next_output());
    assert_eq!(rng.next_u64(), u64::from(high) << 32 | u64::from(low));

    let (mut native, mut rng) = (Philox2x64::new(7), Philox2x64::seed_from_u64(7));
    assert_eq!(rng.next_u64(), native.next_output());
    assert_eq!(u64::from(rng.next_u32()), native.next_output() >> 32);
    let mut bytes = [0; 5];
    rng.fill_bytes(&mut bytes);
    assert_eq!(bytes, native.next_output().to_le_bytes()[..5]);
}
