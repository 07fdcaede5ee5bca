//! The pool's workloads, and the sets that meet in each.

use super::backing::Medium;
use super::factory::{Background, Design, Listed, Pages, Policy, Set};
use super::habits;
use super::names::{GROUP, HABITS};
use crate::results::{GroupId, Origin, WholeKind, Workload};
use crate::suite::{
    Contender, Roster, eviction_policy, free_list, loop_eviction, page_latch, page_table,
    random_eviction,
};

pub(super) const NO_LIST: &str = "no-list";

#[derive(Clone, Copy)]
pub(crate) struct PoolWorkload {
    pub id: Workload,
    pub(super) title: &'static str,
    pub(super) medium: Medium,
    pub(super) field: Field,
    pub(super) miss_cost_us: Option<u64>,
    /// Slow storage gets longer samples, because chance in a few hundred hits and misses would
    /// drown a difference of 5%.
    pub(super) sample_millis: u64,
    /// One request in this many is timed: on slow storage all, since the clock costs it nothing.
    pub(super) stride: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Field {
    /// Each contender of a group in this set. Besides those that its card names, the usual ones take
    /// part unasked: the thesis's winner, and the best published crate. `None` for all.
    Varied {
        group: GroupId,
        base: Set<'static>,
        usual: Option<&'static [&'static str]>,
    },
    /// Experiments by their titles. In each, the others are set against the first.
    Listed(&'static [(&'static str, &'static [Listed])]),
    Habits,
}

const BASE: Set = Set::BASELINE;
const LRU: Set = Set { policy: Policy::Listed("lru"), ..BASE };
const WRITER: Option<Background> = Some(Background::Writer);

const fn set(policy: Policy<&'static str>, list: &'static str) -> Set<'static> {
    Set { policy, list: Some(list), ..BASE }
}

#[rustfmt::skip]
const BLIND: Field = Field::Listed(&[
    ("RANDOM", &[
        ("random-naive", "RANDOM on MT19937, with a mutex queue", set(Policy::Random("mt19937"), "std-mutex-deque")),
        ("random-thesis", "RANDOM on SplitMix32, with Vyukov's queue", set(Policy::Random("splitmix32"), "vyukov")),
        ("random-tuned", "RANDOM on the SIMD generator, with the sharded list", set(Policy::Random("simd"), "sharded")),
    ]),
    ("LOOP", &[
        ("loop-naive", "LOOP on a mutex counter, with a mutex queue", set(Policy::Loop("mutex"), "std-mutex-deque")),
        ("loop-thesis", "LOOP on a counter for each thread, with Vyukov's queue", set(Policy::Loop("local"), "vyukov")),
        ("loop-tuned", "LOOP on the batched counter, with the sharded list", set(Policy::Loop("batched"), "sharded")),
    ]),
]);

#[rustfmt::skip]
const LOCKS: &[Listed] = &[
    ("bucket-clock", "The baseline: bucket locks, and CLOCK on the batched counter", BASE),
    ("global-clock", "One lock for the whole page table", Set { table: "mutex-hashmap", ..BASE }),
    ("bucket-lru", "LRU under one lock", LRU),
];

#[rustfmt::skip]
const WRITES: &[Listed] = &[
    ("lru", "LRU with a background writer", Set { background: WRITER, ..LRU }),
    ("lru-c", "LRU-C with its background writer", Set { policy: Policy::LruC, background: WRITER, ..BASE }),
    ("lru-no-writer", "LRU in which every dirty victim stalls a read", LRU),
];

/// Any other table or latch would hide the part in question behind its own contention.
const QUIET: Set = Set { table: "open-addressing", pages: Pages::Boxed("hybrid"), ..BASE };
const IN_FRAMES: Set = Set { pages: Pages::Optimistic, ..QUIET };
const MUTEX_MAP: Set = Set { table: "mutex-hashmap", ..BASE };

#[rustfmt::skip]
const HIT_PATHS: &[Listed] = &[
    ("both-obvious", "A HashMap behind a mutex, and std's RwLock", MUTEX_MAP),
    ("latch-tuned", "A HashMap behind a mutex, and the hybrid latch", Set { pages: QUIET.pages, ..MUTEX_MAP }),
    ("table-tuned", "Open addressing, and std's RwLock", Set { table: QUIET.table, ..MUTEX_MAP }),
    ("both-tuned", "Open addressing, and the hybrid latch", QUIET),
];

const LISTS: &[&str] = &[NO_LIST, "vyukov", "crossbeam-array"];

#[rustfmt::skip]
pub(crate) const WORKLOADS: &[PoolWorkload] = &[
    PoolWorkload { medium: Medium::WholePages, ..mostly_hits(HABITS.0, "Whole requests, with common design choices", Field::Habits) },
    varied("lists", "Free lists, evicting inline", free_list::GROUP, BASE, LISTS),
    varied("lists-background", "Free lists, with a background evictor", free_list::GROUP,
        Set { background: Some(Background::Evictor), ..BASE }, LISTS),
    varied("generators", "Generators", random_eviction::GROUP, BASE, &["splitmix32"]),
    varied("counters", "Counters", loop_eviction::GROUP, BASE, &["local", "local-spread", "modulo"]),
    mostly_hits("tables", "Page tables, with the hybrid latch", Field::Varied { group: page_table::GROUP, base: IN_FRAMES, usual: None }),
    mostly_hits("latches", "Page latches, with open addressing", Field::Varied { group: page_latch::GROUP, base: QUIET, usual: None }),
    PoolWorkload { medium: Medium::PricedMisses, stride: 32, ..mostly_hits("policies", "Eviction policies", Field::Varied { group: eviction_policy::GROUP, base: IN_FRAMES, usual: None }) },
    mostly_hits("hit-path", "The baseline table and latch against ours", Field::Listed(&[("Hit path", HIT_PATHS)])),
    at_cost("miss-0us", 0),
    at_cost("miss-1us", 1),
    at_cost("miss-10us", 10),
    at_cost("miss-100us", 100),
    listed("locking", "A global lock against bucket locks, and LRU against CLOCK", Medium::Memory, Field::Listed(&[("Locks", LOCKS)])),
    listed("writes-model", "LRU against LRU-C, on a modelled device", Medium::Flash, Field::Listed(&[("Model", WRITES)])),
    listed("writes-file", "LRU against LRU-C, on a real file", Medium::File, Field::Listed(&[("File", WRITES)])),
];

const fn listed(
    id: &'static str,
    title: &'static str,
    medium: Medium,
    field: Field,
) -> PoolWorkload {
    let (sample_millis, stride) = if medium.is_slow() { (80, 1) } else { (20, 16) };
    let id = Workload(id);
    PoolWorkload { id, title, medium, field, miss_cost_us: None, sample_millis, stride }
}

const fn varied(
    id: &'static str,
    title: &'static str,
    group: GroupId,
    base: Set<'static>,
    usual: &'static [&'static str],
) -> PoolWorkload {
    PoolWorkload {
        sample_millis: 8,
        stride: 64,
        ..listed(id, title, Medium::Stamps, Field::Varied { group, base, usual: Some(usual) })
    }
}

const fn mostly_hits(id: &'static str, title: &'static str, field: Field) -> PoolWorkload {
    PoolWorkload { sample_millis: 8, stride: 256, ..listed(id, title, Medium::Hits, field) }
}

const fn at_cost(id: &'static str, micros: u64) -> PoolWorkload {
    let title = "At which miss cost does the choice of primitives matter?";
    PoolWorkload {
        miss_cost_us: Some(micros),
        sample_millis: if micros < 100 { 20 } else { 80 },
        stride: if micros < 10 { 16 } else { 1 },
        ..listed(id, title, Medium::Polled, BLIND)
    }
}

/// A set as it takes part in a workload.
pub(super) struct Entered<'a> {
    pub id: &'a str,
    pub description: &'a str,
    pub design: Design<'a>,
    pub whole: Option<WholeKind>,
    /// The title of the experiment, and the id of the set that it is compared with.
    pub experiment: &'static str,
    pub baseline: String,
    /// The listed contender that takes part: the varied part, or a user's whole pool.
    pub part: Option<&'a Contender>,
}

impl PoolWorkload {
    pub(super) fn of(workload: Workload) -> &'static Self {
        WORKLOADS.iter().find(|it| it.id == workload).expect("the workload is one of the pool's")
    }

    pub(super) fn entered<'a>(&self, roster: &'a Roster) -> Vec<Entered<'a>> {
        let entered = |experiment, baseline: &str, (id, description, set), part| Entered {
            id,
            description,
            design: Design::Parts(set),
            whole: None,
            experiment,
            baseline: baseline.into(),
            part,
        };
        match self.field {
            Field::Listed(experiments) => {
                let sets = experiments
                    .iter()
                    .flat_map(|&(title, sets)| sets.iter().map(move |&it| (title, sets[0].0, it)));
                sets.map(|(title, baseline, it)| entered(title, baseline, it, None)).collect()
            }
            Field::Habits => {
                let of_set = |set| entered(self.title, habits::TUNED_ID, set, None);
                let of_pool = |(id, description, design, kind)| Entered {
                    design,
                    whole: Some(kind),
                    ..of_set((id, description, BASE))
                };
                let users = roster.in_group(GROUP).filter_map(|it| {
                    let (info, design) = (&it.info, Design::Whole(it.factory()?));
                    let pool = (&*info.id, &*info.description, design, WholeKind::Other);
                    Some(Entered { part: Some(it), ..of_pool(pool) })
                });
                let ours = habits::WHOLE_POOLS.iter().map(|&it| of_pool(it));
                ours.chain(habits::ONE_CHANGE.iter().map(|&it| of_set(it))).chain(users).collect()
            }
            Field::Varied { group, base, usual } => {
                let Some(choice) = roster.choice(group) else { return Vec::new() };
                let without = usual
                    .is_some_and(|it| it.contains(&NO_LIST))
                    .then_some(((NO_LIST, "No free list: each miss evicts one page", BASE), None));
                let parts = roster.in_group(group).filter(|it| {
                    it.info.origin != Origin::Floor && it.info.workloads.contains(&choice.workload)
                });
                let parts = parts.map(|it| {
                    ((&*it.info.id, &*it.info.description, base.with(group, &it.info.id)), Some(it))
                });
                without
                    .into_iter()
                    .chain(parts)
                    .map(|(it, part)| entered(self.title, &choice.baseline, it, part))
                    .collect()
            }
        }
    }
}
