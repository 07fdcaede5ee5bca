//! `pool/habits`: what the common ways of building a pool cost a whole request.

use super::crates_only::CratesOnly;
use super::factory::{Design, Listed, Pages, Policy, Set};
use super::library::Library;
use super::quick_cache::QuickCache;
use super::whole::PoolFactory;
use crate::pool::Chores;
use crate::results::WholeKind::{self, Other, PublishedCrates, Textbook};

pub(super) const TUNED_ID: &str = "tuned";

pub(super) const ABOUT: &str = "Each figure is a core's time for a whole request in a working pool with \
    pages of 4 KiB and no I/O. `tuned` has all of framebench's parts, and `textbook` all the common choices. \
    Both call their parts dynamically, while the other whole pools are inlined. Each of the remaining bars is \
    `tuned` with one common choice put back. Their costs do not add up, since threads that wait at one lock \
    contend less for the next.";

pub(super) const TUNED: Set = Set {
    table: "open-addressing",
    pages: Pages::Optimistic,
    list: Some("sharded"),
    policy: Policy::Listed("s3-fifo"),
    ..Set::BASELINE
};

const TEXTBOOK: Set = Set {
    table: "mutex-hashmap",
    pages: Pages::Boxed("std-rwlock"),
    list: Some("std-mutex-deque"),
    policy: Policy::Listed("lru"),
    chores: Chores::ALL,
    ..Set::BASELINE
};

const fn with_chores(chores: Chores) -> Set<'static> {
    Set { chores, ..TUNED }
}

/// A description's words before any colon label its bar.
#[rustfmt::skip]
pub(super) const WHOLE_POOLS: &[(&str, &str, Design, WholeKind)] = &[
    (TUNED_ID, "`tuned` (all our parts): open addressing, optimistic reads of frames in one allocation, S3-FIFO and the sharded list", Design::Parts(TUNED), Other),
    ("textbook", "`textbook` (all common choices): a map behind a mutex, std's `RwLock`, a box per page, LRU, a deque behind a mutex, pins, an `Arc` and a shared counter", Design::Parts(TEXTBOOK), Textbook),
    ("buffer-pool", "`buffer-pool` (our library's pool): `BufferPool`, whose reads hold a shared guard", Design::Whole(PoolFactory::of::<Library>()), Other),
    ("crates-only", "`crates-only` (none of our parts): scc's `HashIndex`, parking_lot's `RwLock`, CLOCK and a deque behind a mutex", Design::Whole(PoolFactory::of::<CratesOnly>()), PublishedCrates),
    ("quick-cache", "The crate `quick_cache`: a page is an `Arc` around parking_lot's `RwLock`, written back on eviction, in up to 1,024 shards", Design::Whole(PoolFactory::of::<QuickCache>()), Other),
];

/// Each set differs from `tuned` in one thing, and is labelled as a whole pool is.
#[rustfmt::skip]
pub(super) const ONE_CHANGE: &[Listed] = &[
    ("lru-list", "One LRU list: every request takes its mutex", Set { policy: TEXTBOOK.policy, ..TUNED }),
    ("mutex-map", "Map behind a mutex: std's `HashMap` as the page table", Set { table: TEXTBOOK.table, ..TUNED }),
    ("rwlock-map", "Map behind a `RwLock`: std's `HashMap` as the page table", Set { table: "rwlock-hashmap", ..TUNED }),
    ("rwlock-latch", "`RwLock` as the latch: std's, with the pages still in one allocation", Set { pages: Pages::Locked, ..TUNED }),
    ("pin-count", "Pin count: an atomic count in the frame, raised for each request", with_chores(Chores { pins: true, ..Chores::NONE })),
    ("arc-per-request", "`Arc` per request: the frame is reached through one that the request clones", with_chores(Chores { clones_arc: true, ..Chores::NONE })),
    ("shared-counter", "Shared statistics counter: every hit adds to one atomic count", with_chores(Chores { counts_requests: true, ..Chores::NONE })),
    ("mutex-deque-and-hand", "Free list behind a mutex: std's deque. Despite the id there is no hand to change, since S3-FIFO has none", Set { list: TEXTBOOK.list, ..TUNED }),
    ("box-per-page", "A box per page: each page in an allocation of its own, behind the same latch", Set { pages: Pages::Boxed("hybrid"), ..TUNED }),
];
