//! AES rounds in the processor's own instructions.

#[cfg(target_arch = "aarch64")]
use std::arch::{aarch64::*, is_aarch64_feature_detected as is_feature_detected};
#[cfg(target_arch = "x86_64")]
use std::arch::{is_x86_feature_detected as is_feature_detected, x86_64::*};

use super::OUTPUTS;

#[inline]
pub(super) fn is_present() -> bool {
    is_feature_detected!("aes")
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "aes")]
pub(super) fn generate<const KEYS: usize>(
    keys: &[u128; KEYS],
    first: u64,
    out: &mut [u32; OUTPUTS],
) {
    // SAFETY: both types are 16 bytes of plain integers.
    let key = |round: usize| unsafe { std::mem::transmute::<u128, __m128i>(keys[round]) };
    for (offset, outputs) in (0..).zip(out.as_chunks_mut::<4>().0) {
        let count = _mm_cvtsi64_si128(first.wrapping_add(offset).cast_signed());
        let mut block = _mm_xor_si128(count, key(0));
        for round in 1..KEYS - 1 {
            block = _mm_aesenc_si128(block, key(round));
        }
        let reversed =
            _mm_shuffle_epi32::<0b00_01_10_11>(_mm_aesenclast_si128(block, key(KEYS - 1)));
        // SAFETY: `outputs` is 16 writable bytes.
        unsafe { _mm_storeu_si128(outputs.as_mut_ptr().cast(), reversed) };
    }
}

/// Arm's instruction adds the key before a round, where x86's adds it after.
#[cfg(target_arch = "aarch64")]
#[target_feature(enable = "aes")]
pub(super) fn generate<const KEYS: usize>(
    keys: &[u128; KEYS],
    first: u64,
    out: &mut [u32; OUTPUTS],
) {
    super::generate_with(first, out, |count| {
        let mut block = vreinterpretq_u8_p128(count);
        for &key in &keys[..KEYS - 2] {
            block = vaesmcq_u8(vaeseq_u8(block, vreinterpretq_u8_p128(key)));
        }
        let last = vaeseq_u8(block, vreinterpretq_u8_p128(keys[KEYS - 2]));
        vreinterpretq_p128_u8(last) ^ keys[KEYS - 1]
    });
}

/// Without the AES instructions, the other tests pass on the software path alone.
#[test]
#[ignore = "needs a processor that has the AES instructions"]
fn the_aes_instructions_are_found() {
    assert!(is_present());
}
