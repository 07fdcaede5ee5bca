//! Who leads a play-off, and whom the leader has beaten.

use super::{Interval, median};
use crate::results::{Margin, Playoff};

/// A lead must surely exceed this to count. Code placement alone moves a loop by a few percent,
/// the same way in every round, and no number of rounds averages that out.
const DECISIVE: f64 = 1.03;
/// A tie is settled once the lead surely falls short of this.
const CLOSE: f64 = 1.10;

pub(crate) struct Standing {
    leader: String,
    /// The leader's median rate.
    pub ops_per_sec: f64,
    /// The leader's rate over each other contender's, the closest first.
    leads: Vec<(String, Interval)>,
}

impl Standing {
    /// `None` without a round, or without a finalist that is `eligible`.
    pub(crate) fn of(playoff: &Playoff, eligible: impl Fn(&str) -> bool) -> Option<Self> {
        let names = &playoff.contenders;
        let field: Vec<usize> = (0..names.len()).filter(|&at| eligible(&names[at])).collect();
        let rounds = || playoff.rounds.iter().map(|round| &round.ops_per_sec);

        // Each rate is set against its own round, which cancels whatever slowed the whole round.
        let score = |at: usize| {
            median(
                rounds()
                    .map(|rates| field.iter().map(|&other| (rates[at] / rates[other]).ln()).sum()),
            )
        };
        let scores = field.iter().filter_map(|&at| Some((at, score(at)?)));
        let (leader, _) = scores.max_by(|a, b| a.1.total_cmp(&b.1))?;

        let lead = |&at: &usize| {
            let ratio =
                Interval::of_paired_ratios(rounds().map(|rates| (rates[leader], rates[at])));
            Some((names[at].clone(), ratio?))
        };
        let mut leads: Vec<_> = field.iter().filter(|&&at| at != leader).filter_map(lead).collect();
        leads.sort_by(|a, b| a.1.median.total_cmp(&b.1.median));
        let ops_per_sec = median(rounds().map(|rates| rates[leader]))?;
        Some(Self { leader: names[leader].clone(), ops_per_sec, leads })
    }

    /// The leader, then all that it has not beaten.
    pub(crate) fn best(&self) -> Vec<String> {
        let tied = self.leads.iter().filter(|(_, lead)| lead.low <= DECISIVE);
        std::iter::once(&self.leader).chain(tied.map(|(name, _)| name)).cloned().collect()
    }

    pub(crate) fn margin(&self) -> Option<Margin> {
        let (over, lead) = self.leads.iter().find(|(_, lead)| lead.low > DECISIVE)?;
        Some(Margin { over: over.clone(), ratio: lead.median, low: lead.low, high: lead.high })
    }

    /// False while some contender is neither beaten nor shown to be close: more rounds may tell.
    pub(crate) fn is_settled(&self) -> bool {
        self.leads.iter().all(|(_, lead)| lead.low > DECISIVE || lead.high < CLOSE)
    }
}
