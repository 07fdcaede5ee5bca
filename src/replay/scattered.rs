//! A hash table from page numbers to ids, made for looking up many at once.
//!
//! A general table branches on what each look-up finds, so its cache misses come one after the
//! other. Here [`Scattered::glance`] has no branch, and the processor overlaps the misses of a
//! whole batch. The few numbers that are new or displaced then find their lines in the cache.

use std::hash::{BuildHasher, RandomState};

use super::memory::ensure_room;

const FIRST_SLOTS: usize = 1 << 12;

/// The two halves of a page's number, and its mark, which is anything but 0.
type Entry = [u32; 3];

pub(super) struct Scattered {
    /// The pages in the order of their first request, which keeps the hot ones close together. Entry
    /// 0 is blank.
    entries: Vec<Entry>,
    /// Open addressing with linear probing, at most half full. A slot holds an entry's index in
    /// the bits that would index the slots, and more of its hash in the others.
    slots: Vec<u32>,
    /// Random, so that no trace collides by design.
    seed: u64,
}

impl Default for Scattered {
    fn default() -> Self {
        let seed = RandomState::new().hash_one(0);
        Self { entries: vec![[0; 3]], slots: vec![0; FIRST_SLOTS], seed }
    }
}

impl Scattered {
    /// Gives each number's mark if it lies in the first slot that it could, and else 0.
    pub fn glance(&self, numbers: &[u64], marks: &mut [u32]) {
        let mask = self.slots.len() - 1;
        // The shorter a loop, the more of its loads are under way at once.
        for (mark, &number) in marks.iter_mut().zip(numbers) {
            *mark = self.hash(number);
        }
        for mark in &mut *marks {
            *mark = self.slots[*mark as usize & mask];
        }
        for (mark, &number) in marks.iter_mut().zip(numbers) {
            let entry = &self.entries[*mark as usize & mask];
            *mark = std::hint::select_unpredictable(number_in(entry) == number, entry[2], 0);
        }
    }

    /// The number's mark, which becomes `fresh` if it has none yet.
    #[inline]
    pub fn mark(&mut self, number: u64, fresh: u32) -> anyhow::Result<u32> {
        let (hash, mask) = (self.hash(number), self.slots.len() as u32 - 1);
        let mut position = hash & mask;
        while let slot @ 1.. = self.slots[position as usize] {
            if slot ^ hash <= mask
                && let entry = &self.entries[(slot & mask) as usize]
                && number_in(entry) == number
            {
                return Ok(entry[2]);
            }
            position = (position + 1) & mask;
        }
        self.slots[position as usize] = hash & !mask | self.entries.len() as u32;
        self.entries.push([number as u32, (number >> 32) as u32, fresh]);
        if 2 * self.entries.len() == self.slots.len() {
            self.grow()?;
        }
        Ok(fresh)
    }

    /// The multipliers are SplitMix64's (Steele, Lea and Flood, with Stafford's constants).
    #[inline(always)]
    fn hash(&self, number: u64) -> u32 {
        let product = u128::from(number ^ self.seed) * 0xbf58_476d_1ce4_e5b9;
        let folded = product as u64 ^ (product >> 64) as u64;
        (folded.wrapping_mul(0x94d0_49bb_1331_11eb) >> 32) as u32
    }

    #[cold]
    fn grow(&mut self) -> anyhow::Result<()> {
        let (entries, slots) = (self.entries.len(), 2 * self.slots.len());
        ensure_room(slots * size_of::<u32>() + entries * size_of::<Entry>())?;
        self.entries.reserve_exact(entries);
        self.slots = Vec::new();
        self.slots.resize(slots, 0);
        let mask = slots as u32 - 1;
        for (entry, index) in self.entries.iter().zip(0..).skip(1) {
            let hash = self.hash(number_in(entry));
            let mut position = hash & mask;
            while self.slots[position as usize] != 0 {
                position = (position + 1) & mask;
            }
            self.slots[position as usize] = hash & !mask | index;
        }
        Ok(())
    }
}

#[inline(always)]
fn number_in(entry: &Entry) -> u64 {
    u64::from(entry[0]) | u64::from(entry[1]) << 32
}
