//! The group's description, and how a table is entered in it.

use super::factory::TableFactory;
use super::names::*;
use crate::measure::Settings;
use crate::page_table::PageTable;
use crate::results::*;
use crate::suite::{Contender, Definition, PREEMPTION, Preemption};

pub(crate) struct PageTables;

impl Definition for PageTables {
    fn id(&self) -> GroupId {
        GROUP
    }

    fn contenders(&self) -> Vec<Contender> {
        super::list::contenders()
    }

    #[rustfmt::skip]
    fn describe(&self, settings: &RunSettings) -> GroupInfo {
        let hits = settings.hit_percent.unwrap_or_default();
        let lookup = format!("Each thread asks for pages, of which {hits}% are in the table and a few are far more \
            popular than the rest. A miss removes one page and inserts another. The table has been turned over \
            several times beforehand. An operation is one request. `packed` and `array` take only some page \
            numbers, and so are recommended only under their conditions.");
        let reads = [Parameter::Frames, Parameter::HitPercent, Parameter::WorkNs, Parameter::Seed];
        GroupInfo {
            title: "Page table".into(),
            heading: "Page tables".into(),
            about: "A page table says which frame holds a page. Every request looks its page up there.".into(),
            workloads: vec![
                WorkloadInfo::new(LOOKUP, "Looking pages up", lookup).priced(Measure::CostInLoop).reading(&reads),
                WorkloadInfo::new(CHAINED, "One lookup at a time", "As `lookup`, but each hit waits for the \
                    frame of the hit before, as on the way down a tree. So the processor cannot overlap them.")
                    .priced(Measure::CostInLoop).on_request().reading(&reads),
                WorkloadInfo::new(WIDE_KEYS, "With a 20-byte key", "As `lookup`, but a page is named by five 32-bit fields, \
                    as in PostgreSQL. Every hit compares the whole key: `keyed` in the frame's header, under an optimistic \
                    latch, and the others in their own entries. An engine reads that header anyway, but only `keyed` pays for it here.").priced(Measure::CostInLoop).reading(&reads),
            ],
            constraints: vec![
                ConstraintInfo::admitting(NARROW_PAGES, "40-bit pages", "If page numbers fit 40 bits"),
                ConstraintInfo::admitting(DENSE_PAGES, "Dense pages", "If page numbers are dense and have a known limit"),
            ],
            kind: Kind::choice(Choice {
                workload: LOOKUP,
                operation: ("a request".into(), "requests".into()),
                called: Called::EachRequest,
                baseline: "mutex-hashmap".into(),
                ours: "open-addressing".into(),
                ..Choice::default()
            }),
            columns: vec![
                KEYS.column("Keys", Format::Words).stands(Stands::Everywhere,
                    "A table that does not take every 64-bit page number is recommended only under its condition."),
                LOOKUP_WRITES.column("Lookup writes", Format::Words).stands(Stands::Everywhere,
                    "A lookup that writes shared memory, such as a lock, takes a cache line from the other cores."),
                Preemption::column(),
                BYTES_PER_FRAME.column("Bytes per frame", Format::Number).stands(Stands::Everywhere,
                    "Memory is measured with 64-bit keys. For `wide` and `keyed` it is measured with 20-byte keys, and for `keyed` it includes 64 bytes of frame header."),
            ],
            caveats: vec![
                PREEMPTION.is(Preemption::BlocksAll).says("A preempted thread can block all others."),
                LOOKUP_WRITES.is(true).says("Lookups of a hot page contend for its lock."),
            ],
            ..GroupInfo::default()
        }
    }

    fn check(&self, ids: &[&BenchmarkId], settings: &Settings) -> Result<(), String> {
        let (frames, flag) = (settings.frames, Settings::name_of("frames"));
        match ids.iter().map(|id| id.threads).max().filter(|&it| it >= frames.as_usize()) {
            Some(threads) => Err(format!(
                "`{GROUP}` needs a frame for each thread's misses and one for the hits: at {threads} \
                 threads, {flag} must be above {threads}, not {frames}"
            )),
            None => Ok(()),
        }
    }
}

impl Contender {
    /// Enters a page table in the group `page_table`.
    pub fn page_table<T: PageTable + 'static>(id: &str, description: &str) -> Self {
        Self::new(id, description, TableFactory::of::<T>())
    }
}
