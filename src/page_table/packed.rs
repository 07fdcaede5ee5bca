//! Linear probing over single words, each of which holds a page and its frame.
//!
//! A word is read whole, so a lookup needs no version. No word moves, so a lookup cannot overlook a
//! page. A search ends at the first cache line that no page has spilled past.

use std::fmt;

use super::PageId;
use super::hash::{hash, scale};
use crate::sync::Locked;
use crate::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use crate::sync::atomic::{AtomicU32, AtomicU64};
use crate::{FrameCount, FrameId};

const WORDS_PER_LINE: usize = 8;
const WORDS_PER_FRAME: usize = 4;
/// A home is a multiple of this, and so many words are compared at once.
const GLANCE: usize = 4;
const FEWEST_FRAME_BITS: u32 = 24;
/// No pair looks like this, because no pool has a frame whose bits are all set.
const VACANT: u64 = u64::MAX;

/// A table for page numbers of at most 40 bits. Its lookups write nothing shared.
///
/// The table takes about 38 bytes per frame, and allocates only in `new`. A pool of 2^24 frames or
/// more leaves fewer bits for the page: see [`last_page`](Self::last_page).
pub struct Packed {
    lines: Box<[Line]>,
    /// One for each line, kept apart because most hits need none.
    ledgers: Box<[Ledger]>,
    frame_bits: u32,
}

#[repr(align(64))]
struct Line([AtomicU64; WORDS_PER_LINE]);

#[derive(Default)]
struct Ledger {
    /// Held to insert or remove a page whose home is in this line.
    lock: Locked<()>,
    /// How many pages have passed the line's end. Relaxed: a page counts for as long as it is in
    /// the table, so whoever knows of its insert sees its count.
    spilled: AtomicU32,
}

impl Packed {
    /// An empty table with room for a page in every frame of the pool. It does not grow.
    pub fn new(frames: FrameCount) -> Self {
        let lines = 0..(WORDS_PER_FRAME * frames.as_usize()).div_ceil(WORDS_PER_LINE);
        Self {
            ledgers: lines.clone().map(|_| Ledger::default()).collect(),
            lines: lines.map(|_| Line(std::array::from_fn(|_| AtomicU64::new(VACANT)))).collect(),
            frame_bits: FEWEST_FRAME_BITS.max(frames.get().ilog2() + 1),
        }
    }

    /// The highest page that fits: 2^40 - 1, and in the largest pool 2^35 - 1.
    #[inline]
    pub fn last_page(&self) -> PageId {
        PageId::new(u64::MAX >> self.frame_bits)
    }

    /// The page's frame. A page that is in the table throughout the call is always found.
    ///
    /// Nothing keeps the page there: *try* the latch, as a wait can deadlock, and check the page.
    #[inline]
    pub fn get(&self, page: PageId) -> Option<FrameId> {
        let home = self.home(page);
        // The usual width gets code of its own, because shifts by a constant are cheaper.
        let glanced = match self.frame_bits {
            FEWEST_FRAME_BITS => self.glance(home, page, FEWEST_FRAME_BITS),
            bits => self.glance(home, page, bits),
        };
        glanced.or_else(|| Some(self.search(home, page)?.1))
    }

    /// Enters the page, unless it is there. Of two inserts of one page, exactly one succeeds.
    ///
    /// # Errors
    /// The frame that the page already has. The table is unchanged.
    ///
    /// # Panics
    /// If the page is above [`last_page`](Self::last_page). It may also panic if the frame is not
    /// in the pool, or if the table has more pages than the pool has frames.
    pub fn insert(&self, page: PageId, frame: FrameId) -> Result<(), FrameId> {
        let (home, last) = (self.home(page), self.last_page());
        assert!(
            page <= last,
            "`Packed` takes pages up to {last}, not {page}: use `OpenAddressing`"
        );
        assert!(frame.get() < self.frame_mask(), "frame {frame} is not in the pool");
        let _lock = self.lock(home);
        self.search(home, page).map_or(Ok(()), |(_, held)| Err(held))?;
        let pair = page.get() << self.frame_bits | u64::from(frame.get());
        for at in self.lap(home) {
            // Release pairs with the Acquire in `read`.
            if self.word(at).compare_exchange(VACANT, pair, Release, Relaxed).is_ok() {
                return Ok(());
            }
            self.spills_past(at).inspect(|spilled| _ = spilled.fetch_add(1, Relaxed));
        }
        panic!("the page table has more pages than frames: remove a frame's page before reusing it")
    }

    /// Takes the page out, and gives the frame that it had.
    pub fn remove(&self, page: PageId) -> Option<FrameId> {
        let home = self.home(page);
        let _lock = self.lock(home);
        let (found, frame) = self.search(home, page)?;
        // Relaxed: a vacant word publishes nothing.
        self.word(found).store(VACANT, Relaxed);
        let passed = self.lap(home).take_while(|&at| at != found);
        passed.filter_map(|at| self.spills_past(at)).for_each(|it| _ = it.fetch_sub(1, Relaxed));
        Some(frame)
    }

    #[inline]
    fn home(&self, page: PageId) -> usize {
        scale(hash(page), self.lines.len() * WORDS_PER_LINE) & !(GLANCE - 1)
    }

    #[inline]
    fn word(&self, at: usize) -> &AtomicU64 {
        &self.lines[at / WORDS_PER_LINE].0[at % WORDS_PER_LINE]
    }

    #[inline]
    fn frame_mask(&self) -> u32 {
        (1 << self.frame_bits) - 1
    }

    /// Acquire pairs with the Release in `insert`: we see what the inserter did beforehand.
    #[inline]
    fn read(&self, at: usize, page: PageId) -> Option<FrameId> {
        let word = self.word(at).load(Acquire);
        let is_match = word >> self.frame_bits == page.get() && word != VACANT;
        is_match.then(|| FrameId::new(word as u32 & self.frame_mask()))
    }

    /// Searches the first words with one branch, since the processor could not guess one for each.
    /// Only the page's own word is left with nothing but a frame. The Acquires are those of `read`.
    #[inline]
    fn glance(&self, home: usize, page: PageId, frame_bits: u32) -> Option<FrameId> {
        let words = &self.lines[home / WORDS_PER_LINE].0[home % WORDS_PER_LINE..][..GLANCE];
        let wanted = page.get() << frame_bits;
        let least = words.iter().fold(VACANT, |least, word| least.min(word.load(Acquire) ^ wanted));
        let is_match = least < (1 << frame_bits) - 1 && page.get() <= u64::MAX >> frame_bits;
        is_match.then_some(FrameId::new(least as u32))
    }

    /// Poison is ignored: an insert that panics leaves only counts that are too high.
    fn lock(&self, home: usize) -> impl Sized {
        self.ledgers[home / WORDS_PER_LINE].lock.lock()
    }

    /// Every word once, starting at `home`.
    fn lap(&self, home: usize) -> impl Iterator<Item = usize> + use<> {
        (home..self.lines.len() * WORDS_PER_LINE).chain(0..home)
    }

    /// The count of a line, if this is its last word.
    #[inline]
    fn spills_past(&self, at: usize) -> Option<&AtomicU32> {
        (at + 1).is_multiple_of(WORDS_PER_LINE).then(|| &self.ledgers[at / WORDS_PER_LINE].spilled)
    }

    /// The page's place and frame.
    #[inline(never)]
    fn search(&self, home: usize, page: PageId) -> Option<(usize, FrameId)> {
        for at in self.lap(home) {
            if let Some(frame) = self.read(at, page) {
                return Some((at, frame));
            }
            if self.spills_past(at).is_some_and(|spilled| spilled.load(Relaxed) == 0) {
                break;
            }
        }
        None
    }

    /// Pages that have the last home, so that they spill into the first line.
    #[cfg(test)]
    pub(super) fn crowd(&self) -> impl Iterator<Item = PageId> {
        let last = self.lines.len() * WORDS_PER_LINE - GLANCE;
        (0..).map(PageId::new).filter(move |&page| self.home(page) == last)
    }

    #[cfg(test)]
    pub(super) fn spills(&self) -> u32 {
        self.ledgers.iter().map(|ledger| ledger.spilled.load(Relaxed)).sum()
    }
}

impl fmt::Debug for Packed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Packed").field("last_page", &self.last_page()).finish_non_exhaustive()
    }
}
