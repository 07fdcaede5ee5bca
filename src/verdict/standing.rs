//! Who leads a contest, and whom the leader has beaten.

use super::eligibility::is_eligible;
use super::{Effect, Ratio, tie};
use crate::results::{ConstraintInfo, Contest, Margin, Measurement, View};

/// A tie is settled once the lead surely falls short of this.
const CLOSE: f64 = 1.06;

pub(super) struct Standing<'a> {
    pub leader: &'a Measurement,
    /// The closest first.
    leads: Vec<Lead<'a>>,
}

struct Lead<'a> {
    over: &'a str,
    is_finalist: bool,
    is_beaten: bool,
    ratio: Ratio,
}

impl<'a> Standing<'a> {
    /// `None` without a play-off, or if nobody meets the constraint.
    pub(super) fn of(
        view: &View<'a>,
        contest: Contest,
        constraint: &ConstraintInfo,
    ) -> Option<Self> {
        let finalists = &view.playoff(contest)?.contenders;
        let is_finalist = |row: &Measurement| finalists.contains(&row.id.contender);
        let (mut field, placement) = (view.rows(contest).to_vec(), view.placement_of(contest));
        field.retain(|row| {
            row.placement.is_none_or(|it| Some(it) == placement)
                && is_eligible(view, &row.id, constraint)
        });

        // Among many equals one of the seldom timed is often the fastest by luck, so it leads only
        // if that is sure.
        let over = |one: &Measurement, other: &Measurement| tie::compare(view, &one.id, &other.id);
        let fastest = *field.first()?;
        let finalist = field.iter().copied().find(|row| is_finalist(row));
        let leader = finalist.filter(|it| !over(fastest, it).is_some_and(|it| it.0.is_faster()));
        let leader = leader.unwrap_or(fastest);

        let lead = |row: &'a Measurement| {
            let (ratio, effect) = over(leader, row)?;
            let is_beaten = effect == Effect::Faster;
            Some(Lead { over: &row.id.contender, is_finalist: is_finalist(row), is_beaten, ratio })
        };
        let leads = field.into_iter().filter(|row| row.id != leader.id).filter_map(lead).collect();
        Some(Self { leader, leads })
    }

    /// The leader, then all that it has not beaten.
    pub(super) fn best(&self) -> Vec<String> {
        let tied = self.leads.iter().filter(|it| !it.is_beaten).map(|it| it.over);
        std::iter::once(&*self.leader.id.contender).chain(tied).map(str::to_owned).collect()
    }

    pub(super) fn margin(&self) -> Option<Margin> {
        let Lead { over, ratio, .. } = *self.leads.iter().find(|it| it.ratio.is_faster())?;
        Some(Margin { over: over.to_owned(), ratio: ratio.value, low: ratio.low, high: ratio.high })
    }

    /// False while some finalist is neither beaten nor shown to be close: more rounds may tell.
    pub(super) fn is_settled(&self) -> bool {
        self.leads.iter().all(|it| !it.is_finalist || it.is_beaten || it.ratio.high < CLOSE)
    }
}
