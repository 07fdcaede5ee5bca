//! Queues of pages in the order of their last request, as bits over a log of the requests.
//!
//! Where a page was last logged does not depend on what hits. So a whole batch is looked up first,
//! with its cache misses overlapping, and the policy then works on a few words of bits.

use super::BATCH;
use crate::replay::{PageId, Request};

pub(super) const WORD: usize = u64::BITS as usize;
/// Spare entries make sure that a small pool's log is seldom compacted.
const SPARE_ENTRIES: usize = 32 * BATCH;

/// Compaction changes the index of an entry, and `origin` with it.
pub(super) struct Log<const QUEUES: usize> {
    /// The first word of them is unused, and stands for all that are gone.
    pub entries: Vec<PageId>,
    /// For each queue, a bit for each entry that stands in it. A new one stands in queue 0.
    pub standing: Vec<[u64; QUEUES]>,
    /// For each queue, the index before which all entries are gone, whatever their bits say.
    pub starts: [usize; QUEUES],
    pub end: usize,
    /// For each page, `origin` plus the index of its last entry.
    times: Vec<u32>,
    origin: u32,
}

impl<const QUEUES: usize> Log<QUEUES> {
    /// A log for queues that together hold up to `held` of the pages.
    pub fn new(pages: usize, held: usize) -> Self {
        let words = (3 * held.min(pages) + SPARE_ENTRIES) / WORD;
        Self {
            entries: vec![PageId::new(0); words * WORD],
            standing: vec![Self::unused_word(); words],
            starts: [WORD; QUEUES],
            end: WORD,
            times: vec![0; pages],
            origin: 0,
        }
    }

    /// Adds the requests, and returns for each the index of its page's earlier entry.
    #[inline(always)]
    pub fn append(&mut self, requests: &[Request]) -> [u32; BATCH] {
        let (mut earlier, origin, times) = ([0; BATCH], self.origin, &mut self.times[..]);
        let entries = self.entries[self.end..].iter_mut().zip(origin + self.end as u32..);
        for ((request, earlier), (entry, time)) in requests.iter().zip(&mut earlier).zip(entries) {
            *entry = request.page();
            *earlier = std::mem::replace(&mut times[entry.index()], time).saturating_sub(origin);
        }
        self.end += requests.len();
        earlier
    }

    /// The first entry that stands in a queue, from this index on.
    #[inline(always)]
    pub fn next(&self, queue: usize, mut index: usize) -> usize {
        loop {
            match self.standing[index / WORD][queue] >> (index % WORD) {
                0 => index = (index / WORD + 1) * WORD,
                bits => return index + bits.trailing_zeros() as usize,
            }
        }
    }

    /// Makes room for a batch, and says whether that changed the indices.
    #[inline]
    pub fn make_room(&mut self) -> bool {
        let is_short = self.end + BATCH + WORD > self.entries.len();
        if is_short {
            self.compact();
        }
        is_short
    }

    /// Moves the entries that stand to the start. All other times then lie before `origin`.
    #[cold]
    fn compact(&mut self) {
        let from = |word: usize, index: usize| {
            u64::MAX.unbounded_shl(index.saturating_sub(word * WORD).min(WORD) as u32)
        };
        let mut end = WORD;
        for word in 1..self.end.div_ceil(WORD) {
            let mut queues = std::mem::replace(&mut self.standing[word], Self::unused_word());
            queues.iter_mut().zip(self.starts).for_each(|(bits, start)| *bits &= from(word, start));
            let mut left = queues.iter().fold(0, |all, bits| all | bits) & !from(word, self.end);
            while left != 0 {
                let offset = left.trailing_zeros() as usize;
                self.entries[end] = self.entries[word * WORD + offset];
                for (moved, bits) in self.standing[end / WORD].iter_mut().zip(queues) {
                    *moved = *moved & !bit(end) | (bits >> offset & 1) << (end % WORD);
                }
                (left, end) = (left & (left - 1), end + 1);
            }
        }
        self.origin += self.end as u32;
        if self.origin.checked_add(self.entries.len() as u32).is_none() {
            self.times.fill(0);
            self.origin = 0;
        }
        (self.starts, self.end) = ([WORD; QUEUES], end);
        for (page, time) in self.entries[WORD..end].iter().zip(self.origin + WORD as u32..) {
            self.times[page.index()] = time;
        }
    }

    fn unused_word() -> [u64; QUEUES] {
        std::array::from_fn(|queue| if queue == 0 { u64::MAX } else { 0 })
    }
}

/// An entry's bit in its word.
#[inline(always)]
pub(super) fn bit(index: usize) -> u64 {
    1 << (index % WORD)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_entries_that_stand_outlast_a_compaction_also_when_the_times_run_out() {
        let requests = [0, 1, 2].map(|page| Request::new(PageId::new(page), false));
        for is_late in [false, true] {
            let mut log = Log::<1>::new(3, 3);
            log.origin = if is_late { u32::MAX - log.entries.len() as u32 } else { 0 };
            log.append(&requests);
            log.standing[1][0] &= !bit(1);
            log.compact();
            assert_eq!(log.append(&requests)[..3], [64, 0, 65]);
        }
    }
}
