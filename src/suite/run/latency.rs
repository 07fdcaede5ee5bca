//! The latency of an operation, for the finalists of the threaded groups.

use super::Session;
use super::benchmark::{Benchmark, Pace};
use crate::results::{Group, Latency};

/// A field's finalists take turns, as in their play-off.
pub(super) const TURNS: u32 = 4;

pub(super) fn measure(session: &mut Session, field: &[Benchmark]) {
    let threaded = field.iter().filter(|it| it.id.group != Group::RandomEviction);
    let mut timed: Vec<_> = threaded.map(|benchmark| (benchmark, Vec::new())).collect();
    for _ in 0..TURNS {
        for (benchmark, times) in &mut timed {
            let length = benchmark.length(Pace::Latency, session);
            session.progress.step("latencies", length);
            times.extend(
                session.attempt(&benchmark.id, || benchmark.step_times(length)).unwrap_or_default(),
            );
        }
    }
    for (benchmark, times) in timed {
        if let Some(row) = session.row_mut(&benchmark.id) {
            row.latency = Latency::of(times);
        }
    }
}
