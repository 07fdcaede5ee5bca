//! What criterion is given: each benchmark's samples, and the contenders for its summary pages.

use super::plan::Plan;
use super::schedule::FEWEST_SAMPLES;
use super::session::Session;
use crate::report::kit::number;
use crate::results::{BenchmarkId, FLOOR, Origin};
use crate::verdict::{self, DISTURBED_FROM};

/// Criterion's line charts have this many colours.
const MOST_LINES: usize = 8;
/// At one thread count there are no lines, and this many violins still fit on a screen.
const MOST_VIOLINS: usize = 16;

/// A benchmark's samples, each as it was measured and none twice.
pub(super) struct Samples {
    pub rates: Vec<f64>,
    pub typical: f64,
    /// Remarks for the benchmark's page.
    pub remarks: Vec<String>,
}

impl Samples {
    /// The undisturbed samples of the placement that the report shows, or as many of them as were
    /// `asked` for. `None` if the benchmark failed.
    pub(super) fn of(id: &BenchmarkId, session: &Session, asked: Option<usize>) -> Option<Self> {
        let row = session.run.shown.measurements.iter().find(|row| row.id == *id)?;
        let series = session.series.iter().find(|it| it.blank.id == *id)?;
        let all = series.samples.iter().map(|it| it.what.ops_per_sec()).collect();
        let undisturbed = verdict::undisturbed(row);
        let (disturbed, usable) = (row.rounds.len() - undisturbed.len(), undisturbed.len());
        let count = asked.unwrap_or(usable.max(FEWEST_SAMPLES));
        let remark = match count.checked_sub(usable) {
            Some(borrowed @ 1..) => Some(format!(
                "Criterion needs {count} samples, so this page includes {borrowed} that framebench's \
                 own leaves out, because the machine moved the cores or disturbed the sample."
            )),
            _ => (disturbed > 0).then(|| {
                format!(
                    "This page leaves out {}, which took over {DISTURBED_FROM} times the typical \
                     time. Such samples are taken again, if they are at most a fifth.",
                    number::counted(disturbed, "disturbed sample")
                )
            }),
        };
        let rates = chosen(undisturbed, all, count)?;
        Some(Self { rates, typical: row.ops_per_sec, remarks: Vec::from_iter(remark) })
    }
}

/// `count` rates, evenly picked from `preferred`. If those are too few, the earliest of `all` that
/// are not among them follow.
fn chosen(mut preferred: Vec<f64>, mut all: Vec<f64>, count: usize) -> Option<Vec<f64>> {
    for rate in &preferred {
        all.remove(all.iter().position(|it| it == rate)?);
    }
    preferred.extend(all.get(..count.saturating_sub(preferred.len()))?);
    Some((0..count).map(|at| preferred[at * preferred.len() / count]).collect())
}

/// The contenders on a workload's summary pages. No result decides, so that every run with the same
/// settings shows the same ones: a user's own, those that the group names, and then the first others.
pub(super) fn summarised<'a>(ids: &[&'a BenchmarkId], plan: &Plan) -> Vec<&'a str> {
    let (first, mut names) = (ids[0], Vec::<&str>::new());
    for id in ids {
        if !names.contains(&&*id.contender) {
            names.push(&id.contender);
        }
    }
    let group = plan.group(first).varied_part(first.workload).unwrap_or(first.group);
    let is_users =
        |name| plan.suite.roster.find(group, name).is_some_and(|it| it.info.origin == Origin::User);
    let listed = plan.suite.definition(group).map_or(&[][..], |it| it.summarised());
    let is_named = |name| name == FLOOR || plan.group(first).named().any(|it| it == name);
    names.sort_by_key(|&name| (!is_users(name), !is_named(name), !listed.contains(&name)));
    let has_lines = ids.iter().any(|id| id.threads != first.threads);
    names.truncate(if has_lines { MOST_LINES } else { MOST_VIOLINS });
    names
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::counter::Cas;
    use crate::measure::{Options, Settings, Topology};
    use crate::suite::{Contender, Suite, Sweep};

    #[test]
    fn no_sample_is_given_twice() {
        let all = || vec![1., 2., 2., 3., 4., 5.];
        assert_eq!(chosen(vec![2., 4.], all(), 4), Some(vec![2., 4., 1., 2.]));
        assert_eq!(chosen(all(), all(), 3), Some(vec![1., 2., 4.]));
        assert_eq!(chosen(vec![2., 4.], all(), 7), None);
    }

    #[test]
    fn a_summary_holds_the_well_known_crates_and_a_users_own() {
        let suite = Suite::standard().with(Contender::counter::<Cas>("mine", "", Sweep::Exact));
        let topology = Topology::unpinned(2);
        let settings = Settings::new(Options::default(), &topology).unwrap();
        let plan = Plan::new(&suite, settings, topology).unwrap();
        for (workload, count, expected) in [
            (
                "evict",
                8,
                "crossbeam-array concurrent-queue-bounded flume-bounded parking-lot-deque std-mutex-deque sharded",
            ),
            ("draw", 16, "thread-rng small-rng xoshiro256-plusplus pcg32 chacha8 wyrand floor"),
            ("sweep", 8, "mine mutex spinlock modulo local batched"),
        ] {
            let mut ids = plan.ids();
            ids.retain(|id| id.workload.0 == workload);
            let names = summarised(&ids, &plan);
            assert_eq!(names.len(), count);
            assert!(expected.split(' ').all(|it| names.contains(&it)), "{names:?}");
        }
    }
}
