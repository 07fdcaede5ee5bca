//! The experiments and their contenders. To try another free list, generator or counter in the
//! pool, add an entry here.

use super::backing::Medium;
use crate::counter::{self, Batched, Local};
use crate::free_list::{Sharded, StdMutexDeque, Vyukov};
use crate::pool::{Eviction, Locking, Parts, Supply};
use crate::random::{Mt19937, Simd, SplitMix32, Victims};
use crate::results::Workload;

/// Contenders that are timed in the same rounds.
pub(super) struct Experiment {
    pub title: &'static str,
    pub workloads: &'static [Workload],
    pub medium: Medium,
    /// The first is the one that the others are set against.
    pub entries: &'static [Entry],
}

pub(super) struct Entry {
    pub id: &'static str,
    pub description: &'static str,
    pub parts: Parts,
    pub has_writer: bool,
}

const fn entry(id: &'static str, description: &'static str, parts: Parts) -> Entry {
    Entry { id, description, parts, has_writer: false }
}

/// Every contender differs from this only in what its description names.
const BASELINE: Parts = Parts {
    locking: Locking::PerBucket,
    supply: Supply::ON_DEMAND,
    eviction: Eviction::clock::<Batched>(),
};

const NAIVE: Parts = Parts { supply: Supply::list::<StdMutexDeque>(), ..BASELINE };
const THESIS: Parts = Parts { supply: Supply::list::<Vyukov>(), ..BASELINE };
const TUNED: Parts = Parts { supply: Supply::list::<Sharded>(), ..BASELINE };
const LRU: Parts = Parts { eviction: Eviction::LRU, ..BASELINE };
const LRU_C: Parts = Parts { eviction: Eviction::LRU_C, ..BASELINE };

const RANDOM: &[Entry] = &[
    entry(
        "random-naive",
        "RANDOM on MT19937, with a mutex queue",
        Parts { eviction: Eviction::random::<Victims<Mt19937>>(), ..NAIVE },
    ),
    entry(
        "random-thesis",
        "RANDOM on SplitMix32, with Vyukov's queue",
        Parts { eviction: Eviction::random::<Victims<SplitMix32>>(), ..THESIS },
    ),
    entry(
        "random-tuned",
        "RANDOM on the SIMD generator, with the sharded list",
        Parts { eviction: Eviction::random::<Simd>(), ..TUNED },
    ),
];

const LOOP: &[Entry] = &[
    entry(
        "loop-naive",
        "LOOP on a mutex counter, with a mutex queue",
        Parts { eviction: Eviction::looping::<counter::StdMutex>(), ..NAIVE },
    ),
    entry(
        "loop-thesis",
        "LOOP on a counter for each thread, with Vyukov's queue",
        Parts { eviction: Eviction::looping::<Local>(), ..THESIS },
    ),
    entry(
        "loop-tuned",
        "LOOP on the batched counter, with the sharded list",
        Parts { eviction: Eviction::looping::<Batched>(), ..TUNED },
    ),
];

const LOCKS: &[Entry] = &[
    entry("bucket-clock", "The baseline: bucket locks, and CLOCK on the batched counter", BASELINE),
    entry(
        "global-clock",
        "One lock for the whole page table",
        Parts { locking: Locking::Global, ..BASELINE },
    ),
    entry("bucket-lru", "LRU under one lock", LRU),
];

const WRITES: &[Entry] = &[
    Entry { has_writer: true, ..entry("lru", "LRU with a background writer", LRU) },
    Entry { has_writer: true, ..entry("lru-c", "LRU-C with its background writer", LRU_C) },
    entry("lru-no-writer", "LRU in which every dirty victim stalls a read", LRU),
];

const MISS_COSTS: &[Workload] =
    &[Workload::Miss0, Workload::Miss1, Workload::Miss10, Workload::Miss100];

pub(super) static EXPERIMENTS: [Experiment; 5] = [
    Experiment { title: "RANDOM", workloads: MISS_COSTS, medium: Medium::Polled, entries: RANDOM },
    Experiment { title: "LOOP", workloads: MISS_COSTS, medium: Medium::Polled, entries: LOOP },
    Experiment {
        title: "Locks",
        workloads: &[Workload::Locking],
        medium: Medium::Memory,
        entries: LOCKS,
    },
    Experiment {
        title: "Model",
        workloads: &[Workload::WritesModel],
        medium: Medium::Flash,
        entries: WRITES,
    },
    Experiment {
        title: "File",
        workloads: &[Workload::WritesFile],
        medium: Medium::File,
        entries: WRITES,
    },
];
