//! The lanes in AVX2 registers: eleven instructions for eight victims.

use std::arch::x86_64::*;

use super::lanes::{LANES, Lanes, MULTIPLIER, Row};

/// The same as [`Lanes::fill_portably`].
#[target_feature(enable = "avx2")]
pub(super) fn fill(lanes: &mut Lanes, rows: &mut [Row]) {
    let multiplier = _mm256_set1_epi64x(MULTIPLIER.cast_signed());
    let frames = _mm256_set1_epi64x(lanes.frames.get().into());
    // Steps four lanes, and leaves their victims in the upper halves of the result.
    let step = |states: &mut __m256i| {
        let carries = _mm256_srli_epi64::<32>(*states);
        let outputs = _mm256_xor_si256(*states, carries);
        *states = _mm256_add_epi64(_mm256_mul_epu32(*states, multiplier), carries);
        _mm256_castsi256_ps(_mm256_mul_epu32(outputs, frames))
    };

    // The shuffle below takes two victims from each register in turn, so one register of a pair
    // holds lanes 0, 1, 4 and 5, and the other lanes 2, 3, 6 and 7.
    let quarters: &mut [[[u64; 2]; 4]] = lanes.states.as_chunks_mut().0.as_chunks_mut().0;
    let mut pairs: [[__m256i; 2]; LANES / 8] = std::array::from_fn(|pair| {
        let [a, b, c, d] = quarters[pair];
        // SAFETY: both types are 64 bytes of plain integers.
        unsafe { std::mem::transmute([a, c, b, d]) }
    });
    for row in rows {
        for (eight, [first, second]) in row.as_chunks_mut::<8>().0.iter_mut().zip(&mut pairs) {
            let victims = _mm256_shuffle_ps::<0b11_01_11_01>(step(first), step(second));
            // SAFETY: `eight` is 32 writable bytes, and any 32 bits are a `FrameId`.
            unsafe { _mm256_storeu_ps(eight.as_mut_ptr().cast(), victims) };
        }
    }
    for (quarters, pair) in quarters.iter_mut().zip(pairs) {
        // SAFETY: both types are 64 bytes of plain integers.
        let [a, c, b, d]: [[u64; 2]; 4] = unsafe { std::mem::transmute(pair) };
        *quarters = [a, b, c, d];
    }
}
