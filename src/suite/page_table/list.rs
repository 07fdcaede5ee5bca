//! The one list of page tables.

use super::crates::{DashMap, Papaya, SccIndex};
use super::factory::TableFactory;
use super::floor::Array;
use super::names::{DENSE_PAGES, KEYS, LOOKUP_WRITES, NARROW_PAGES};
use super::renumbered::{Dense, Narrow};
use super::wide_keys::{BufferTag, Keyed, Wide};
use crate::page_table::{BucketLocks, MutexHashMap, OpenAddressing, Partitioned, RwLockHashMap};
use crate::results::{FLOOR, ONLY_FOR, Origin};
use crate::suite::Contender;
use crate::suite::Preemption::{BlocksAll, BlocksSome, Harmless};

const GUARDED: &str = "It was timed with one guard for up to 256 lookups, which is faster than one \
    for each. Drop the guard before a worker waits, or removed entries pile up.";

/// One of our public tables, whose line of usage follows from its name.
macro_rules! ours {
    ($table:ident, $id:literal, $description:literal) => {
        Contender::new($id, $description, TableFactory::of::<$table>())
            .origin(Origin::Framebench)
            .preemption(BlocksSome)
            .with(KEYS, "64 bits")
            .usage(concat!(
                "use framebench::page_table::*; let table = ", stringify!($table), "::new(frames); ",
                "/* in each worker: */ let mut handle = table.handle(); let frame = handle.get(PageId::new(7));"
            ))
    };
}

/// A map that is given the hasher with which it was timed.
macro_rules! map {
    ($make:literal, $lookup:literal) => {
        concat!(
            "let hasher = framebench::page_table::BuildPageHasher::new(); let table = ",
            $make,
            "; /* in each worker: */ ",
            $lookup
        )
    };
}

#[rustfmt::skip]
pub(super) fn contenders() -> Vec<Contender> {
    vec![
        Contender::new(FLOOR, "The loop alone, on an array in which the hottest pages lie together", TableFactory::of_both::<Array, Array>()).origin(Origin::Floor),
        Contender::new("mutex-hashmap", "std's HashMap behind its mutex", TableFactory::of::<MutexHashMap>())
            .origin(Origin::Crate).with(KEYS, "any").source("std").preemption(BlocksAll).with(LOOKUP_WRITES, true)
            .usage(map!(
                "std::sync::Mutex::new(std::collections::HashMap::<u64, u32, _>::with_capacity_and_hasher(frames, hasher))",
                "let frame = table.lock().unwrap().get(&7).copied();"
            )),
        Contender::new("rwlock-hashmap", "std's HashMap behind its read-write lock", TableFactory::of::<RwLockHashMap>())
            .origin(Origin::Crate).with(KEYS, "any").source("std").preemption(BlocksAll).with(LOOKUP_WRITES, true)
            .usage(map!(
                "std::sync::RwLock::new(std::collections::HashMap::<u64, u32, _>::with_capacity_and_hasher(frames, hasher))",
                "let frame = table.read().unwrap().get(&7).copied();"
            )),
        ours!(Partitioned, "partitioned", "128 maps, each behind a read-write lock")
            .source("PostgreSQL").with(LOOKUP_WRITES, true),
        ours!(BucketLocks, "bucket-locks", "Chains through the frames, with a mutex for each bucket")
            .source("MIT's lab on locks for xv6").with(LOOKUP_WRITES, true),
        Contender::new("dashmap", "DashMap, with 1,024 shards", TableFactory::of_both::<DashMap, DashMap<BufferTag>>())
            .origin(Origin::Crate).with(KEYS, "any").source("dashmap").preemption(BlocksSome).with(LOOKUP_WRITES, true)
            .usage(map!(
                "dashmap::DashMap::<u64, u32, _>::with_capacity_and_hasher_and_shard_amount(frames, hasher, 1024)",
                "let frame = table.get(&7).map(|entry| *entry);"
            )),
        Contender::new("scc", "scc's HashIndex, whose lookups take no lock", TableFactory::of_both::<SccIndex, SccIndex<BufferTag>>())
            .origin(Origin::Crate).with(KEYS, "any").source("scc").preemption(BlocksSome).with(LOOKUP_WRITES, false)
            .caveat(GUARDED)
            .usage(map!(
                "scc::HashIndex::<u64, u32, _>::with_capacity_and_hasher(2 * frames, hasher)",
                "let guard = scc::Guard::new(); let frame = table.peek(&7, &guard).copied();"
            )),
        Contender::new("papaya", "papaya's HashMap, which allocates each entry, and whose resizes block all writers", TableFactory::of_both::<Papaya, Papaya<BufferTag>>())
            .origin(Origin::Crate).with(KEYS, "any").source("papaya").preemption(BlocksAll).with(LOOKUP_WRITES, false)
            .caveat(GUARDED)
            .usage(map!(
                "papaya::HashMap::<u64, u32>::builder().hasher(hasher).capacity(2 * frames).resize_mode(papaya::ResizeMode::Blocking).build()",
                "let guard = table.guard(); let frame = table.get(&7, &guard).copied();"
            )),
        ours!(OpenAddressing, "open-addressing", "Buckets of one cache line, read under a version")
            .source("framebench").with(LOOKUP_WRITES, false)
            .usage("use framebench::page_table::*; let table = OpenAddressing::new(frames); /* in each worker: */ let frame = table.get(PageId::new(7));")
            .caveat("Its size is fixed. A lookup does not keep the page in its frame: check the page under the frame's latch."),
        Contender::new("wide", "The same buckets for a key of several 32-bit fields, which they store whole", TableFactory::of_wide::<Wide>())
            .origin(Origin::Framebench).with(KEYS, "integers").source("framebench").preemption(BlocksSome).with(LOOKUP_WRITES, false)
            .caveat("Its size is fixed. A lookup does not keep the page in its frame: check the page under the frame's latch.")
            .usage("use framebench::page_table::*; let table = WideTable::<5>::new(frames); /* in each worker: */ let frame = table.get([1663, 5, 16384, 0, 7]);"),
        Contender::new("keyed", "The same buckets for any key, which a hit compares in the frame's header", TableFactory::of_wide::<Keyed>())
            .origin(Origin::Framebench).with(KEYS, "any").source("framebench").preemption(BlocksSome).with(LOOKUP_WRITES, false)
            .caveat("Its size is fixed. It was timed with `find`: `get` takes a lock.")
            .usage("use framebench::page_table::*; let table = KeyedTable::<(String, u32)>::new(frames); /* in each worker: */ \
                let frame = table.find(&(\"orders\".into(), 7), |frame| Some(frame)); /* In place of Some(frame), try the latch and check the key. To wait for it can deadlock. */"),
        Contender::new("packed", "Linear probing over words of 40 bits of page and 24 bits of frame", TableFactory::of::<Narrow>())
            .origin(Origin::Framebench).with(KEYS, "40 bits").source("framebench").preemption(BlocksSome).with(LOOKUP_WRITES, false)
            .with(ONLY_FOR, vec![NARROW_PAGES, DENSE_PAGES])
            .caveat("Its size is fixed. From 2^24 frames on, each doubling of the pool leaves one bit less for the page.")
            .usage("use framebench::page_table::*; let table = Packed::new(frames); /* in each worker: */ let frame = table.get(PageId::new(7));"),
        Contender::new("array", "An array with an entry for every page in storage", TableFactory::of::<Dense>())
            .origin(Origin::Framebench).with(KEYS, "dense").source("after vmcache").preemption(Harmless).with(LOOKUP_WRITES, false)
            .with(ONLY_FOR, vec![DENSE_PAGES])
            .caveat("It takes 4 bytes per page in storage, and was timed with a database four to eight times as large as the pool.")
            .usage("use framebench::page_table::*; let pages = 1 << 20; let table = PageArray::new(pages); /* in each worker: */ let frame = table.get(PageId::new(7));"),
    ]
}
