//! The pages of the workloads.
//!
//! A page's first word counts its changes, and its last word is the complement of that count. So a
//! torn read shows in the two ends, and in the sum of all words, which no whole change alters.

use crate::latch::{PageMut, PageRef};

/// `descend` touches only a page's ends and one word more, so a leaf leaves out the middle. The
/// ends of this many words never share a cache line, wherever the allocator puts them.
const LEAF_WORDS: usize = 16;
/// With their latches, these fit in a core's 1 MiB of cache. In a larger tree the time of the misses
/// varies by more than a latch costs.
pub(super) const MOST_LEAVES: usize = 4096;
/// Few, so that readers meet writers.
pub(super) const SCANNED_PAGES: usize = 16;
pub(super) const SCANNED_WORDS: usize = 512;
/// A prime above any number of leaves. It parts the popular ones, which would share cache lines.
const SCATTER: u64 = 2_654_435_761;

pub(super) type Page = Box<[u64]>;

/// Three levels: the root in frame 0, the inner pages, and the leaves, which name the root again.
#[derive(Clone, Copy)]
pub(super) struct Tree {
    pub leaves: usize,
    /// The root has two to the power of this many children.
    root_bits: u32,
}

impl Tree {
    pub(super) fn new(leaves: usize) -> Self {
        Self { leaves, root_bits: leaves.next_power_of_two().ilog2() / 2 }
    }

    /// Which child of the root, and which child of that, leads to the leaf of this rank.
    #[inline(always)]
    pub(super) fn path(self, rank: usize) -> [usize; 2] {
        [rank & ((1 << self.root_bits) - 1), rank >> self.root_bits]
    }

    pub(super) fn pages(self) -> Vec<Page> {
        let inner = 1 << self.root_bits;
        let leaf = |rank| (1 + inner) as u64 + rank as u64 * SCATTER % self.leaves as u64;
        let mut pages = vec![page_of(1..=inner as u64)];
        pages.extend((0..inner).map(|at| page_of((at..self.leaves).step_by(inner).map(leaf))));
        pages.extend(leaves(self.leaves));
        pages
    }
}

pub(super) fn leaves(count: usize) -> Vec<Page> {
    vec![page_of(0..1); count]
}

pub(super) fn scanned_pages(count: usize) -> Vec<Page> {
    // The ends add up to -1, so that a whole page adds up to 0.
    vec![page_of((2..SCANNED_WORDS).map(|at| u64::from(at == 2))); count]
}

fn page_of(middle: impl Iterator<Item = u64>) -> Page {
    let mut words: Vec<_> = [0].into_iter().chain(middle).collect();
    words.resize(words.len().max(LEAF_WORDS - 1), 0);
    words.push(!0);
    words.into()
}

/// What a page's first and last words say.
pub(super) struct Ends {
    pub changes: u64,
    /// `tear` is not 0 if the page was torn.
    pub tear: u64,
}

/// What a visit to a page found.
pub(super) struct Seen {
    pub child: u64,
    /// `tear` is not 0 if the page was torn.
    pub tear: u64,
}

#[inline(always)]
pub(super) fn follow(page: PageRef, child: usize) -> Seen {
    let (changes, child, end) = (page.get(0), page.get(1 + child), page.get(page.words() - 1));
    Seen { child, tear: changes ^ !end }
}

#[inline(always)]
pub(super) fn change(mut page: PageMut, child: usize) -> Seen {
    let (seen, changes) = (follow(page.as_ref(), child), page.get(0) + 1);
    page.set(0, changes);
    page.set(page.as_ref().words() - 1, !changes);
    seen
}

/// The sum is not 0 if the page was torn. All contenders share one copy of this code, so that none is
/// lucky in its alignment.
#[inline(never)]
pub(super) fn add_up(page: PageRef) -> u64 {
    page.fold(0, u64::wrapping_add)
}
