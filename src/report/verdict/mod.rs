//! Play-off rounds to verdicts.

mod cautions;
mod drift;
mod interval;
mod standing;
#[cfg(test)]
mod tests;

pub(crate) use drift::machine_warnings;
pub(crate) use interval::{Interval, median};
pub(crate) use standing::Standing;

use crate::results::{ContenderInfo, Group, Need, Order, Origin, Playoff, Results, Sweep, Verdict};

impl Need {
    pub(crate) fn of(group: Group) -> &'static [Self] {
        match group {
            Group::FreeList => &[Self::Any, Self::Fifo, Self::PublishedCrate],
            Group::RandomEviction => &[Self::Any, Self::PublishedCrate],
            Group::LoopEviction => &[Self::Any, Self::ExactSweep, Self::PublishedCrate],
            Group::Pool => &[],
        }
    }

    fn is_met_by(self, info: &ContenderInfo) -> bool {
        match self {
            Self::Any => true,
            Self::Fifo => info.order == Some(Order::Fifo),
            Self::ExactSweep => info.sweep == Some(Sweep::Exact),
            Self::PublishedCrate => info.origin == Origin::Crate,
        }
    }
}

/// Whether a verdict for `need` may name the contender.
pub(crate) fn is_eligible(results: &Results, group: Group, contender: &str, need: Need) -> bool {
    results.contender(group, contender).is_some_and(|info| {
        need.is_met_by(info)
            && !matches!(info.origin, Origin::Floor | Origin::Cpp)
            && info.sweep != Some(Sweep::Skips)
            && !info.range_too_small(results.settings.frames)
            && !results.has_failed(group, contender)
    })
}

/// How the play-off stands among the finalists that meet each need.
pub(crate) fn standings(results: &Results, playoff: &Playoff) -> Vec<(Need, Standing)> {
    let standing = |&need| {
        let eligible = |contender: &str| is_eligible(results, playoff.group, contender, need);
        Some((need, Standing::of(playoff, eligible)?))
    };
    Need::of(playoff.group).iter().filter_map(standing).collect()
}

/// One verdict for each play-off and each need that some finalist meets.
pub(crate) fn verdicts(results: &Results) -> Vec<Verdict> {
    let of_playoff = |playoff: &Playoff| {
        let verdict = |(need, standing): (Need, Standing)| {
            let best = standing.best();
            Verdict {
                group: playoff.group,
                workload: playoff.workload,
                threads: playoff.threads,
                need,
                cautions: best
                    .iter()
                    .flat_map(|name| cautions::of(results, playoff, name))
                    .collect(),
                best,
                ops_per_sec: standing.ops_per_sec,
                margin: standing.margin(),
            }
        };
        standings(results, playoff).into_iter().map(verdict).collect::<Vec<_>>()
    };
    results.playoffs.iter().flat_map(of_playoff).collect()
}
