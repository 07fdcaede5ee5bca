//! The contenders of a lead chart: those that a reader came to compare.

use std::collections::BTreeSet;

use crate::report::disqualified;
use crate::results::{ContenderInfo, Contest, FAMILY, FLOOR, Origin, THESIS_WINNER, View};

/// A workload with no more contenders than this shows them all.
const SMALL_FIELD: usize = 10;
/// Where those that must be shown are fewer, the fastest others fill a chart up to this many.
const FEW_LINES: usize = 8;
const FEW_BARS: usize = 18;

pub(super) fn has_lines(view: &View, headline: Contest) -> bool {
    view.contests_of(headline.group, headline.workload).len() > 1
}

/// Every contender of the workload: the fastest at `headline` first, then those it lacks.
pub(super) fn field<'a>(view: &View<'a>, headline: Contest) -> Vec<&'a str> {
    let contests =
        [headline].into_iter().chain(view.contests_of(headline.group, headline.workload));
    let mut seen = BTreeSet::new();
    let names = contests.flat_map(|it| view.rows(it)).map(|&row| &*row.id.contender);
    names.filter(|&name| seen.insert(name)).collect()
}

/// Always the floor, the fastest, the recommendation, the baseline, framebench's own design, the
/// thesis's winners (all its contenders, if they are few), the user's own and the best entry of each
/// published crate. Then the winner under each constraint and, while there is room, the next best:
/// but none whose family is shown.
pub(super) fn chosen<'a>(view: &View<'a>, headline: Contest) -> BTreeSet<&'a str> {
    let field = field(view, headline);
    if field.len() <= SMALL_FIELD {
        return field.into_iter().collect();
    }
    let info = |name: &str| view.contender(&headline.id(name));
    let choice = view.group(headline.group).choice().into_iter();
    let named: Vec<&str> = ([FLOOR].into_iter())
        .chain(view.recommendation(headline.group).map(|it| &*it.contender))
        .chain(choice.flat_map(|it| [&*it.baseline, &it.ours]))
        .chain(field.iter().copied().find(|&it| it != FLOOR))
        .collect();
    let in_thesis = |it: &ContenderInfo| !it.thesis.is_empty() && it.origin != Origin::Cpp;
    let are_few = field.iter().filter(|it| info(it).is_some_and(in_thesis)).count() <= FEW_LINES;
    let is_due = |it: &ContenderInfo| {
        it.origin == Origin::User || it.get(THESIS_WINNER) == Some(true) || are_few && in_thesis(it)
    };
    let mut chosen: BTreeSet<&str> = field
        .iter()
        .copied()
        .filter(|it| named.contains(it) || info(it).is_some_and(is_due))
        .collect();

    // However fast it is, a disqualified contender stands for its crate or family only if no other can.
    let mut best_first = field;
    best_first.sort_by_cached_key(|it| disqualified::is(view, &headline.id(it)));
    let mut crates = BTreeSet::new();
    let leads_crate = |name: &&str| {
        info(name).and_then(ContenderInfo::published_crate).is_some_and(|it| crates.insert(it))
    };
    chosen.extend(best_first.iter().copied().filter(leads_crate));

    let family = |name: &str| info(name)?.get(FAMILY);
    let mut admit = |name: &'a str, most: usize| {
        let is_new = |own: String| chosen.iter().all(|it| family(it).as_ref() != Some(&own));
        if chosen.len() < most && best_first.contains(&name) && family(name).is_none_or(is_new) {
            chosen.insert(name);
        }
    };
    view.verdicts_on(headline).for_each(|it| admit(&it.best[0], usize::MAX));
    let contests = view.contests_of(headline.group, headline.workload).into_iter();
    let winners_elsewhere = contests.filter_map(|it| Some(&*view.verdict(it)?.best[0]));
    let most = if has_lines(view, headline) { FEW_LINES } else { FEW_BARS };
    winners_elsewhere.chain(best_first.iter().copied()).for_each(|it| admit(it, most));
    chosen
}
