//! The one list of policies.

use super::names::ON_A_HIT;
use crate::counter::{Batched, Local};
use crate::policy::*;
use crate::random::{SplitMix32, Victims};
use crate::results::{FLOOR, Origin, RECORDS_HITS};
use crate::suite::Contender;

/// One of our public policies, whose line of usage follows from its type.
macro_rules! ours {
    ($policy:ty, $id:literal, $on_a_hit:expr, $description:literal) => {
        Contender::policy::<$policy>($id, $description)
            .origin(Origin::Framebench)
            .with(ON_A_HIT, $on_a_hit.to_owned())
            .with(RECORDS_HITS, $on_a_hit != NOTHING)
            .usage(&usage(stringify!($policy)))
    };
}

const NOTHING: &str = "records nothing";
const MARKS: &str = "marks its frame";
const LOCKS: &str = "takes a lock";
const BATCHES: &str = "is batched";

fn usage(policy: &str) -> String {
    let imports = match policy {
        _ if policy.contains("Batched>") => "{counter::Batched, policy::*}",
        _ if policy.contains("Victims") => "{policy::*, random::{SplitMix32, Victims}}",
        _ => "policy::*",
    };
    format!(
        "use framebench::{imports}; let policy = {}::new(frames); /* in each worker: */ \
         let mut handle = policy.handle(worker); let victim = handle.victim(&mut |frame| try_claim(frame));",
        policy.replacen('<', "::<", 1)
    )
}

#[rustfmt::skip]
pub(super) fn contenders() -> Vec<Contender> {
    const ONE_LOCK_ON_A_MISS: &str = "Every miss takes one lock twice, which can limit many cores at a low hit ratio.";
    vec![
        Contender::policy::<Loop<Local>>(FLOOR, "The same loop, in which every request hits and nothing is recorded")
            .origin(Origin::Floor),
        ours!(Random<Victims<SplitMix32>>, "random", NOTHING, "Evicts any frame, drawn by `splitmix32`").source("Gilbert 2019"),
        ours!(Loop<Batched>, "loop", NOTHING, "Evicts the frames in turn, on the counter `batched`").source("Gilbert 2019"),
        ours!(Clock<Batched>, "clock", MARKS, "CLOCK with one use bit, on the counter `batched`").source("Corbató"),
        ours!(UsageCount<Batched>, "usage-count", MARKS, "CLOCK with a count of up to 5, on the counter `batched`").source("PostgreSQL"),
        ours!(Sieve, "sieve", MARKS, "A queue in which pages with a use bit keep their places").source("Zhang et al.")
            .caveat(ONE_LOCK_ON_A_MISS),
        ours!(S3Fifo, "s3-fifo", MARKS, "A small FIFO that filters new pages, a main FIFO and a list of evicted pages").source("Yang et al.")
            .caveat(ONE_LOCK_ON_A_MISS),
        ours!(Lru, "lru", LOCKS, "One LRU list behind std's mutex").source("framebench"),
        ours!(LruSharded, "lru-sharded", LOCKS, "Up to 64 LRU lists, each behind a mutex").source("LevelDB, RocksDB"),
        ours!(TwoQ, "2q", LOCKS, "A FIFO for new pages, and an LRU list for those that return").source("Johnson and Shasha"),
        ours!(Lru2, "lru-2", LOCKS, "Evicts by the last request but one, and forgets evicted pages").source("O'Neil et al., as courses teach it")
            .caveat("It forgets a page on eviction, unlike the paper's algorithm, and adapts slowly when the hot pages change."),
        ours!(LruBatched, "lru-batched", BATCHES, "One LRU list, to which each worker applies 32 to 64 hits at a time").source("BP-Wrapper, Caffeine"),
    ]
}
