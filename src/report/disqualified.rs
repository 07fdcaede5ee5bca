//! The mark on a contender that cannot be recommended, in all of its group's charts and rankings.

use crate::report::kit::Tone;
use crate::report::properties;
use crate::results::{BenchmarkId, View};
use crate::verdict::{Disqualification, disqualification_of};

pub(super) const LEGEND: &str =
    " A disqualified contender is never recommended, however fast it is.";

/// A contender may win a tight loop and still be disqualified in the workload that decides the
/// recommendation, so a disqualification there counts in every workload.
fn reason(view: &View, id: &BenchmarkId) -> Option<Disqualification> {
    disqualification_of(view, id).or_else(|| {
        let deciding = view.headline(id.group, view.group(id.group).choice()?.workload)?;
        // An earlier release may have recommended it under other rules.
        let is_recommended =
            view.recommendation(id.group).is_some_and(|it| it.contender == id.contender);
        disqualification_of(view, &deciding.id(&id.contender))
            .filter(|_| !is_recommended && !id.is_floor())
    })
}

pub(super) fn is(view: &View, id: &BenchmarkId) -> bool {
    reason(view, id).is_some()
}

pub(super) fn mark(view: &View, id: &BenchmarkId) -> Option<(Tone, String)> {
    let reason = reason(view, id)?;
    let is_original = reason == Disqualification::Cpp;
    let (tone, why) = properties::reason_words(reason);
    Some(match is_original {
        true => (tone, format!("{why}, for comparison only")),
        false => (tone, format!("disqualified: {why}")),
    })
}
