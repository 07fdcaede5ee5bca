//! The thesis's three conclusions, each decided by the claims that it rests on.

use super::claim::{FREE_LIST, LOOP_EVICTION, RANDOM_EVICTION};
use super::judge::{Finding, Judge};
use super::list::TOPICS;
use crate::results::GroupId;

pub(crate) struct Conclusion {
    pub group: GroupId,
    /// The conclusion in our words, with ids between backticks.
    pub says: &'static str,
}

/// Sections 1.4, 2.4 and 3.4.
pub(crate) const CONCLUSIONS: [Conclusion; 3] = [
    Conclusion {
        group: FREE_LIST,
        says: "Of its queues, Vyukov's ring is the best on one thread, and TBB's beyond two.",
    },
    Conclusion {
        group: RANDOM_EVICTION,
        says: "Of its generators, SplitMix is the fastest, and so the one for RANDOM eviction.",
    },
    Conclusion {
        group: LOOP_EVICTION,
        says: "LOOP eviction with a counter for each thread costs least, and loses no hits.",
    },
];

impl Conclusion {
    /// Each part with its worst finding. The worst part comes first, and decides the conclusion.
    pub(crate) fn parts(&self, judge: &Judge) -> Vec<(&'static str, Finding)> {
        let claims = TOPICS.iter().filter(|it| it.group == self.group).flat_map(|it| it.claims);
        let mut parts: Vec<_> =
            claims.filter_map(|it| Some((it.supports?, judge.decide(self.group, it)))).collect();
        parts.sort_by_key(|(part, finding)| (*part, finding.outcome));
        parts.dedup_by_key(|(part, _)| *part);
        parts.sort_by_key(|(_, finding)| finding.outcome);
        parts
    }
}
