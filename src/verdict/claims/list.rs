//! The claims of Gilbert 2019, section by section.

use super::claim::Field::{AllBut, Named};
use super::claim::Test::{
    Alike, AmongFastest, Drops, Faster, HitsLikeOneHand, HitsLikeRandom, HitsOutweighOverhead,
    Never, Scales,
};
use super::claim::Threads::{Every, From, Most, One, UpToTwo};
use super::claim::{Claim, Field, MANY, Topic, claim};
use super::claim::{EVICTION_POLICY, FREE_LIST, LOOP_EVICTION, RANDOM_EVICTION};
use crate::results::GroupId;

/// Every design of the thesis's 17 queues, each with the calls and the length that its author used.
pub(super) const QUEUES: &[&str] = &[
    "tagged-unbounded",
    "tagged-bounded",
    "basket",
    "flat-combining",
    "michael-scott",
    "moir",
    "two-lock",
    "optimistic",
    "segmented",
    "vyukov-counted",
    "ticket-cas",
    "ticket-counted",
    "micro-queues",
    "micro-queues-bounded",
];
pub(super) const COUNTERS: &[&str] =
    &["mutex", "spinlock", "modulo", "lock-free", "local", "local-modulo"];
/// How many generators the thesis measured. Their entries cite it.
pub(super) const GENERATORS: usize = 98;

const LINKED: Field = Named(&["optimistic", "michael-scott", "moir"]);
const TAGGED: Field = Named(&["tagged-unbounded", "tagged-bounded"]);
const VYUKOV: Field = Named(&["vyukov-counted"]);
const BEYOND_VYUKOV: &[&str] =
    &["ticket-cas", "ticket-counted", "two-lock", "micro-queues", "micro-queues-bounded"];
const LOCAL: Field = Named(&["local", "local-modulo"]);
const SLOWEST_GENERATORS: Field = Named(&[
    "hellekalek1995",
    "ranlux24",
    "ranlux48",
    "ranlux3",
    "ranlux4",
    "ranlux64-3",
    "ranlux64-4",
    "ranlux3-01",
    "ranlux4-01",
    "ranlux64-3-01",
    "ranlux64-4-01",
]);
const XOR_BASED: Field = Named(&[
    "xorshift32",
    "xorshift64-star",
    "xorwow",
    "xorshift128-plus",
    "xoshiro128-plus-32",
    "xoshiro128-starstar-32",
    "xoroshiro128-plus-32",
    "xoroshiro64-plus-32",
    "xoroshiro64-star-32",
    "xoroshiro64-starstar-32",
]);
const PCG: Field =
    Named(&["pcg32", "pcg32-unique", "pcg32-fast", "pcg32-k2", "pcg32-k2-fast", "pcg32-k64-fast"]);

const fn rest(group: GroupId) -> Field {
    AllBut(group, &[])
}

pub(crate) const TOPICS: &[Topic] = &[
    Topic { title: "Free lists (1.3.4)", group: FREE_LIST, claims: ON_QUEUES },
    Topic { title: "RANDOM as a policy (2.1)", group: EVICTION_POLICY, claims: ON_RANDOM },
    Topic { title: "Generators (2.3.3 and 2.4)", group: RANDOM_EVICTION, claims: ON_GENERATORS },
    Topic { title: "Counters (3.3.3)", group: LOOP_EVICTION, claims: ON_COUNTERS },
    Topic { title: "Conclusion on LOOP eviction (3.4)", group: LOOP_EVICTION, claims: ON_LOOP },
];

const ON_QUEUES: &[Claim] = &[
    claim(
        "`segmented` is the slowest queue at any number of threads.",
        Faster(rest(FREE_LIST), Named(&["segmented"]), 1., Every),
    ),
    claim(
        "On one thread `basket` is as slow as `segmented` (within 1.25×).",
        Alike(Named(&["basket", "segmented"]), 1.25, One),
    ),
    claim(
        "`optimistic`, `michael-scott` and `moir` perform alike (within 1.5×).",
        Alike(LINKED, 1.5, From(1)),
    ),
    claim(
        "With few threads `optimistic`, `michael-scott` and `moir` beat `basket`.",
        Faster(LINKED, Named(&["basket"]), 1., UpToTwo),
    ),
    claim(
        "With many threads `basket` beats those three.",
        Faster(Named(&["basket"]), LINKED, 1., Most),
    ),
    claim(
        "From 6 threads up, `flat-combining` has less than a third of its throughput at 2.",
        Drops { field: Named(&["flat-combining"]), from: 2, by: 3., at: From(MANY) },
    ),
    claim(
        "Boost's two designs do well on one thread and poorly on more (under half the throughput).",
        Drops { field: TAGGED, from: 1, by: 2., at: From(2) },
    ),
    claim(
        "Being unbounded costs Boost's design next to nothing (within 1.25×).",
        Alike(TAGGED, 1.25, From(1)),
    ),
    claim(
        "`vyukov-counted` beats Boost's designs, `flat-combining` and the lock-free linked queues.",
        Faster(VYUKOV, AllBut(FREE_LIST, BEYOND_VYUKOV), 1., From(1)),
    ),
    claim(
        "Vyukov's own code beats three other implementations of his design.",
        Never("The four share one design, and so one port: `vyukov-counted`."),
    ),
    claim(
        "On one thread `vyukov-counted` is the best queue, the two ticket rings aside.",
        Faster(VYUKOV, AllBut(FREE_LIST, &["ticket-cas", "ticket-counted"]), 1., One),
    )
    .supporting("the ring"),
    claim(
        "Folly's design, `ticket-cas`, is as good as `vyukov-counted` (within 1.5×).",
        Alike(Named(&["ticket-cas", "vyukov-counted"]), 1.5, From(1)),
    ),
    claim(
        "Rigtorp's design, `ticket-counted`, is as good as `vyukov-counted` (within 1.5×).",
        Alike(Named(&["ticket-counted", "vyukov-counted"]), 1.5, From(1)),
    ),
    claim(
        "`two-lock` and `micro-queues-bounded` perform alike (within 1.5×).",
        Alike(Named(&["two-lock", "micro-queues-bounded"]), 1.5, From(1)),
    ),
    claim(
        "Beyond 2 threads the best queue is TBB's design, `micro-queues`.",
        Faster(Named(&["micro-queues"]), rest(FREE_LIST), 1., From(3)),
    )
    .supporting("TBB's queue"),
];

const ON_GENERATORS: &[Claim] = &[
    claim(
        "`hellekalek1995` and the Ranlux generators that discard are the slowest.",
        Faster(rest(RANDOM_EVICTION), SLOWEST_GENERATORS, 1., One),
    ),
    claim(
        "Xorshift and its heirs are among the fastest (their best in the top quarter).",
        AmongFastest(XOR_BASED),
    ),
    claim("PCG is among the fastest (its best in the top quarter).", AmongFastest(PCG)),
    claim(
        "The 128-bit MCGs are among the fastest (their best in the top quarter).",
        AmongFastest(Named(&["mcg128", "mcg128-fast"])),
    ),
    claim(
        "`splitmix32` is by far the fastest (over 1.2× each of the others).",
        Faster(Named(&["splitmix32"]), rest(RANDOM_EVICTION), 1.2, One),
    ),
    claim(
        "`splitmix32` is the fastest, by any margin.",
        Faster(Named(&["splitmix32"]), rest(RANDOM_EVICTION), 1., One),
    )
    .supporting("the speed"),
];

const ON_COUNTERS: &[Claim] = &[
    claim(
        "With several threads `mutex` and `spinlock` are the slowest counters.",
        Faster(rest(LOOP_EVICTION), Named(&["mutex", "spinlock"]), 1., From(2)),
    ),
    claim(
        "With many threads a lock is over ten times slower than an atomic count.",
        Faster(Named(&["modulo", "lock-free"]), Named(&["spinlock"]), 10., Most),
    ),
    claim(
        "With many threads `mutex` uses the cores better than `spinlock`.",
        Faster(Named(&["mutex"]), Named(&["spinlock"]), 1., Most),
    ),
    claim(
        "With several threads `modulo` and `lock-free` are almost identical (within 1.25×).",
        Alike(Named(&["modulo", "lock-free"]), 1.25, From(2)),
    ),
    claim(
        "On one thread `modulo` is identical to `local-modulo` (within 1.25×).",
        Alike(Named(&["modulo", "local-modulo"]), 1.25, One),
    ),
    claim(
        "On one thread `lock-free` is slower than `modulo`.",
        Faster(Named(&["modulo"]), Named(&["lock-free"]), 1., One),
    ),
    claim(
        "`local` and `local-modulo` are the fastest counters.",
        Faster(LOCAL, rest(LOOP_EVICTION), 1., From(1)),
    ),
    claim(
        "The local counters scale with the hardware threads (each keeps over half its throughput).",
        Scales(LOCAL, 0.5),
    ),
    claim(
        "With many threads `local` leads the atomic counts by almost two orders of magnitude \
         (over 50×).",
        Faster(Named(&["local"]), Named(&["modulo", "lock-free"]), 50., Most),
    ),
    claim(
        "`local` is much faster than `local-modulo` (over 1.2×).",
        Faster(Named(&["local"]), Named(&["local-modulo"]), 1.2, From(1)),
    ),
];

const ON_LOOP: &[Claim] = &[
    claim(
        "Every LOOP counter costs less than any RANDOM generator.",
        Faster(rest(LOOP_EVICTION), rest(RANDOM_EVICTION), 1., One),
    ),
    claim(
        "`local` costs less than any RANDOM generator.",
        Faster(Named(&["local"]), rest(RANDOM_EVICTION), 1., One),
    )
    .supporting("the cost"),
    claim(
        "`local` has the lowest overhead of all the counters.",
        Faster(Named(&["local"]), rest(LOOP_EVICTION), 1., From(1)),
    )
    .supporting("the cost"),
    claim("LOOP's hit ratio is no worse than RANDOM's (within half a point).", HitsLikeRandom)
        .supporting("the hit ratio"),
    claim(
        "Local counters give the same hit ratio as a global one (within half a point).",
        HitsLikeOneHand("local"),
    )
    .supporting("the hit ratio"),
];

const ON_RANDOM: &[Claim] = &[claim(
    "RANDOM has a low overhead and poor hit rates (so poor that neither it nor LOOP is \
     recommended at this run's cost of a miss).",
    HitsOutweighOverhead,
)];
