//! The hash of every page table: the folded multiplication of wyhash and foldhash.

use std::hash::{BuildHasher, BuildHasherDefault, Hasher};

use super::PageId;

/// 2^64 over the golden ratio.
const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;
/// The first 64 bits of the fraction of pi. It keeps a word of zeros from erasing its partner.
const OFFSET: u64 = 0x243F_6A88_85A3_08D3;

/// Gives a map a [`PageHasher`]: `HashMap<PageId, FrameId, BuildPageHasher>`.
pub type BuildPageHasher = BuildHasherDefault<PageHasher>;

/// A quick hash for [`PageId`]s and longer keys, whose high and low bits are both well mixed.
///
/// The hash has no secret key: whoever chooses the keys can make them collide.
#[derive(Clone, Copy, Debug, Default)]
pub struct PageHasher {
    state: u64,
    /// A word that waits for a second, so that the two share a multiplication.
    word: Option<u64>,
    /// A short field that waits for a second, so that the two make a word.
    half: Option<u32>,
}

#[inline]
fn fold(word: u64, factor: u64) -> u64 {
    let product = u128::from(word) * u128::from(factor);
    product as u64 ^ (product >> 64) as u64
}

impl Hasher for PageHasher {
    #[inline]
    fn write_u64(&mut self, word: u64) {
        match self.word.take() {
            Some(first) => self.state = fold(self.state ^ first ^ OFFSET, word ^ MULTIPLIER),
            None => self.word = Some(word),
        }
    }

    #[inline]
    fn write_u32(&mut self, field: u32) {
        match self.half.take() {
            Some(first) => self.write_u64(u64::from(field) << 32 | u64::from(first)),
            None => self.half = Some(field),
        }
    }

    #[inline]
    fn write_u16(&mut self, field: u16) {
        self.write_u32(field.into());
    }

    #[inline]
    fn write_u8(&mut self, field: u8) {
        self.write_u32(field.into());
    }

    #[inline]
    fn write_usize(&mut self, field: usize) {
        self.write_u64(field as u64);
    }

    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks();
        words.iter().for_each(|&word| self.write_u64(u64::from_le_bytes(word)));
        // The length tells apart texts that differ only in their zeros.
        let length = u64::from(bytes.len() as u8);
        self.write_u64(rest.iter().fold(length, |word, &byte| word << 8 | u64::from(byte)));
    }

    /// With one round alone, pages at some regular distances crowd into a few buckets.
    #[inline]
    fn finish(&self) -> u64 {
        let mut rest = *self;
        self.half.into_iter().for_each(|half| rest.write_u64(half.into()));
        let state = rest.word.map_or(rest.state, |word| fold(rest.state ^ word, MULTIPLIER));
        fold(state, MULTIPLIER)
    }
}

#[inline]
pub(super) fn hash(page: PageId) -> u64 {
    BuildPageHasher::new().hash_one(page)
}

/// A place in `0..buckets`, from the high bits of a hash.
#[inline]
pub(super) fn scale(hash: u64, buckets: usize) -> usize {
    ((u128::from(hash) * buckets as u128) >> 64) as usize
}

#[cfg(all(test, not(framebench_loom)))]
mod tests {
    use super::*;

    /// At random, 4,096 pages reach 63% of 4,096 buckets.
    #[test]
    fn regular_pages_spread_over_the_high_bits_and_the_low() {
        let strides = (0..52).map(|shift| 1 << shift).chain([3, 1000, 6765, 832_040]);
        for (stride, files) in strides.flat_map(|stride| [1, 64].map(|files| (stride, files))) {
            let pages = (0..4096).map(|n| PageId::new((n % files) << 58 | (n / files * stride)));
            for shift in [0, 32, 52] {
                let mut reached = [false; 4096];
                pages
                    .clone()
                    .for_each(|page| reached[(hash(page) >> shift) as usize % 4096] = true);
                let count = reached.iter().filter(|&&reached| reached).count();
                assert!(count > 2200, "{count} buckets: stride {stride}, {files} files, {shift}");
            }
        }
    }

    #[test]
    fn every_field_of_a_longer_key_counts() {
        let hasher = BuildPageHasher::new();
        let mut hashes = std::collections::HashSet::new();
        for n in 0..8_u32.pow(5) {
            let [a, b, c, d, e] = [0, 3, 6, 9, 12].map(|shift| n >> shift & 7);
            let name = format!("{}table{b}{c}", "\0".repeat(a as usize));
            assert!(hashes.insert(hasher.hash_one((a + 1, b as u8, c as u16, d, e))), "{n}");
            assert!(hashes.insert(hasher.hash_one((name, d as usize, e))), "{n}");
        }
    }
}
