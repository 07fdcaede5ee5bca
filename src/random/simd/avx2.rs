//! The lanes in AVX2 registers: nine instructions and a store for eight victims.

use std::arch::asm;
use std::arch::x86_64::*;
use std::mem::transmute;

use super::lanes::{LANES, LOOP_MIX_ROTATION, Lanes, MIX_ROTATION, ROW, WEYL_INCREMENT};
use crate::FrameId;

type Registers = [__m256i; LANES / 4];

/// Gives the same rows as [`Lanes::fill_portably`].
#[target_feature(enable = "avx2")]
pub(super) fn fill(lanes: &mut Lanes, rows: &mut [[FrameId; ROW]]) {
    // SAFETY: both types are 256 bytes of plain integers.
    let [mut mixes, mut loop_mixes]: [Registers; 2] =
        unsafe { transmute([lanes.mix, lanes.loop_mix]) };
    let mut weyl = _mm256_set1_epi64x(lanes.weyl.cast_signed());
    let increment = _mm256_set1_epi64x(WEYL_INCREMENT.cast_signed());
    let frames = _mm256_set1_epi32(lanes.frames.get().cast_signed());
    let (mix_rotation, loop_rotation) =
        (rotation::<MIX_ROTATION>(), rotation::<LOOP_MIX_ROTATION>());

    for row in &mut *rows {
        let eights = row.as_chunks_mut::<8>().0;
        for ((eight, mix), loop_mix) in eights.iter_mut().zip(&mut mixes).zip(&mut loop_mixes) {
            let outputs = _mm256_add_epi64(*mix, *loop_mix);
            let rotated = _mm256_shuffle_epi8(*loop_mix, loop_rotation);
            *loop_mix = _mm256_xor_si256(weyl, *mix);
            *mix = _mm256_add_epi64(_mm256_shuffle_epi8(*mix, mix_rotation), rotated);
            // SAFETY: `eight` is 32 writable bytes, and any 32 bits are a `FrameId`.
            unsafe { _mm256_storeu_ps(eight.as_mut_ptr().cast(), reduce(outputs, frames)) };
        }
        weyl = _mm256_add_epi64(weyl, increment);
    }

    // SAFETY: both types are 256 bytes of plain integers.
    let words: [[u64; LANES]; 2] = unsafe { transmute([mixes, loop_mixes]) };
    [lanes.mix, lanes.loop_mix] = words;
    lanes.skip_weyl(rows.len());
}

/// The upper halves of the eight products of a 32-bit output and `frames`.
#[inline]
#[target_feature(enable = "avx2")]
fn reduce(outputs: __m256i, frames: __m256i) -> __m256 {
    let of_low_halves = _mm256_mul_epu32(outputs, frames);
    let of_high_halves = _mm256_mul_epu32(_mm256_shuffle_epi32::<0b11_11_01_01>(outputs), frames);
    let (low, high) = (_mm256_castsi256_ps(of_low_halves), _mm256_castsi256_ps(of_high_halves));
    _mm256_shuffle_ps::<0b11_01_11_01>(low, high)
}

/// The byte shuffle that rotates each 64-bit word left by `BITS`.
#[inline]
#[target_feature(enable = "avx2")]
fn rotation<const BITS: u32>() -> __m256i {
    let low = 0x0706_0504_0302_0100_i64.rotate_left(BITS);
    let high = low + 0x0808_0808_0808_0808;
    let mut shuffle = _mm256_set_epi64x(high, low, high, low);
    // Hides the constant: the compiler would split a rotation by 16 into two shuffles.
    // SAFETY: the template is only a comment.
    unsafe {
        asm!("/* {} */", inout(ymm_reg) shuffle, options(pure, nomem, nostack, preserves_flags))
    };
    shuffle
}
