//! The group's description, and how a latch is entered in it.

use super::factory::LatchFactory;
use super::names::*;
use super::pages::{MOST_LEAVES, SCANNED_PAGES};
use crate::latch::Latch;
use crate::results::*;
use crate::suite::{Contender, Definition};

/// A side is starved if the other gets more than this many turns for each of its own.
const MOST_TURNS: f64 = 500.;
/// About 3% of a page. The workloads' few pages hide the cache misses of a larger latch.
const MOST_BYTES: f64 = 128.;
/// What sets `descend` apart from a pool whose requests spread over its pages.
const CONDITION: &str = "if all threads read one page, such as a tree's root";

pub(crate) struct PageLatches;

impl Definition for PageLatches {
    fn id(&self) -> GroupId {
        GROUP
    }

    fn contenders(&self) -> Vec<Contender> {
        super::list::contenders()
    }

    #[rustfmt::skip]
    fn describe(&self, settings: &RunSettings) -> GroupInfo {
        let (writes, frames) = (settings.write_percent.unwrap_or_default(), settings.frames as usize);
        let (leaves, scanned) = (frames.min(MOST_LEAVES), frames.min(SCANNED_PAGES));
        let reads = [Parameter::Frames, Parameter::WritePercent, Parameter::WorkNs, Parameter::Seed];
        GroupInfo {
            title: "Page latch".into(),
            heading: "Page latches".into(),
            about: "A latch lets a thread read or change a page, and an evictor find out that nobody does. \
                An optimistic read takes no lock: it checks afterwards that no writer came, and else restarts.".into(),
            workloads: vec![
                WorkloadInfo { most_frames: Some(MOST_LEAVES as u64), ..WorkloadInfo::new(DESCEND, "Descending a tree", format!("Each thread visits the root, an inner page and \
                    one of {leaves} leaves, each named by the page before. It changes {writes}% of the leaves, and with one \
                    change in 64 the inner page too. Each page is one request, but p50 to p99.9 time whole descents.")).priced(Measure::CostInLoop).reading(&reads) },
                WorkloadInfo { most_frames: Some(SCANNED_PAGES as u64), ..WorkloadInfo::new(SCAN, "Reading whole pages", format!("Each thread adds up one of {scanned} pages of 4 KiB, \
                    or in {writes}% of its requests changes one.")).priced(Measure::CostInLoop).reading(&reads) },
            ],
            kind: Kind::choice(Choice {
                workload: DESCEND,
                operation: ("a request".into(), "requests".into()),
                called: Called::EachRequest,
                baseline: "std-rwlock".into(),
                ours: "hybrid".into(),
                demands: vec![
                    PLAIN_PAGES.is(false).says("a writer gets no `&mut [u8]`, and a read must be safe to run again"),
                    Rule::Always.says("without a page that every thread reads, as in `pool/habits`, the latch matters much less"),
                    SHARES_AS_STD.is(true).says("only optimistic reads gain: in shared mode it saves nothing over std's `RwLock`"),
                ],
                condition: Some(CONDITION.into()),
                ..Choice::default()
            }),
            constraints: vec![ConstraintInfo::new(Constraint("plain-pages"), "Plain pages", "If pages must be plain memory", PLAIN_PAGES.is(true))],
            columns: vec![
                PLAIN_PAGES.column("Plain pages", Format::Words),
                BYTES_PER_FRAME.column("Bytes per frame", Format::Number).stands(Stands::Everywhere,
                    "A latch of over 128 bytes per frame is never recommended. The few pages here hide its cache misses, \
                    and a whole pool does not. Only glibc's allocator tells the size. Elsewhere the size that the latch was \
                    entered with counts, and a latch without one is disqualified: state it with `Contender::latch_bytes`."),
                READS_A_WRITE.column("Reads per write", Format::Number).stands(Stands::InProperties,
                    "Reads per write is how often a reader gets the latch for each time that a writer does, when both want one page all the time."),
                RESTARTS.column("Restarts", Format::Percent).stands(Stands::InEngineRankings,
                    "Restarts are the reads that ran again."),
                WRITERS_TAIL.column("Write p99", Format::Nanoseconds).stands(Stands::InEngineRankings,
                    "One write in a hundred takes longer than Write p99, which includes the way to its page and the clock."),
            ],
            engine_disqualifications: vec![
                READS_A_WRITE.below(1. / MOST_TURNS).says("starves readers"),
                READS_A_WRITE.above(MOST_TURNS).says("starves writers"),
                BYTES_PER_FRAME.above(MOST_BYTES).says("takes {} bytes per frame"),
            ],
            caveats: vec![PLAIN_PAGES.is(false).says("Pages are stored as atomic words. A read may see \
                one half written, and run again: it must change nothing, and check each offset before it follows it."),
                PLAIN_PAGES.is(true).says("For byte pages in one allocation, with guards that lend `&mut [u8]`, see `frames::PlainFrames`.")],
            ..GroupInfo::default()
        }
    }

    fn derive(&self, run: &mut Run) {
        run.choice_mut(GROUP).into_iter().for_each(|it| it.condition = Some(CONDITION.into()));
    }
}

impl Contender {
    /// Enters a latch in the group `page_latch`. Every run checks that it accepts no torn read and
    /// loses no update, whichever of its methods overlap.
    pub fn latch<L: Latch + 'static>(id: &str, description: &str) -> Self {
        Self::new(id, description, LatchFactory::of::<L>())
    }

    /// States a latch's size with all that it allocates, but without the page and the pointer to it.
    ///
    /// The stated size counts only where none can be measured, which takes glibc's allocator. There, a
    /// latch without a stated size is timed but never recommended.
    pub fn latch_bytes(self, bytes: usize) -> Self {
        self.with(BYTES_PER_FRAME, bytes as f64)
    }
}
