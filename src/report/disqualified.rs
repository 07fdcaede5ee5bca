//! The mark on a contender that cannot be recommended, in all of its group's charts and rankings.

use crate::report::kit::Tone;
use crate::report::properties;
use crate::results::{BenchmarkId, View};
use crate::verdict::{Bar, bar_against};

pub(super) const LEGEND: &str =
    " A disqualified contender is never recommended, however fast it is.";

/// A contender may win a tight loop and still be barred from the workload that decides the
/// recommendation, so a bar there counts in every workload.
fn reason(view: &View, id: &BenchmarkId) -> Option<Bar> {
    bar_against(view, id).or_else(|| {
        let deciding = view.headline(id.group, view.group(id.group).choice()?.workload)?;
        // An earlier release may have recommended it under other rules.
        let is_recommended =
            view.recommendation(id.group).is_some_and(|it| it.contender == id.contender);
        bar_against(view, &deciding.id(&id.contender)).filter(|_| !is_recommended && !id.is_floor())
    })
}

pub(super) fn is(view: &View, id: &BenchmarkId) -> bool {
    reason(view, id).is_some()
}

pub(super) fn mark(view: &View, id: &BenchmarkId) -> Option<(Tone, String)> {
    let reason = reason(view, id)?;
    let is_original = reason == Bar::Cpp;
    let (tone, why) = properties::bar(reason);
    Some(match is_original {
        true => (tone, format!("{why}, for comparison only")),
        false => (tone, format!("disqualified: {why}")),
    })
}
