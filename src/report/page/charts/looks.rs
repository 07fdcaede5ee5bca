//! One look for each contender, in all charts of its group and in every placement.

use std::collections::{BTreeMap, BTreeSet};

use super::lead;
use crate::report::kit::COLOURS;
use crate::results::{FAMILY, FLOOR, GroupId, Run};

/// Contenders that meet in a lead chart get different colours, as far as the palette goes. In a
/// group that has only bars, which need no colour to tell them apart, a family shares one.
pub(super) fn of(run: &Run, group: GroupId) -> BTreeMap<String, usize> {
    let shown = run.view();
    let others: Vec<_> = shown.in_other_placements().map(|it| it.1).collect();
    let views = || [&shown].into_iter().chain(&others);
    let charts =
        || views().flat_map(|view| view.headlines(group).into_iter().map(move |it| (view, it)));
    let has_lines = charts().any(|(view, it)| lead::has_lines(view, it));
    let wearer = |name: &str| {
        let info = run.contenders.iter().find(|it| it.group == group && it.id == name);
        info.filter(|_| !has_lines).and_then(|it| it.get(FAMILY)).unwrap_or_else(|| name.into())
    };
    let leads: Vec<_> = charts().map(|(view, it)| lead::chosen(view, it)).collect();
    let meetings: Vec<BTreeSet<String>> =
        leads.iter().map(|lead| lead.iter().map(|it| wearer(it)).collect()).collect();

    // Our design and the baseline come first, so that they keep their colours from one run to the next.
    let fixed = run.group(group).choice().into_iter().flat_map(|it| [&*it.ours, &it.baseline]);
    let names = fixed
        .chain(leads.iter().flatten().copied())
        .chain(charts().flat_map(|(view, it)| lead::field(view, it)));
    let (mut worn, mut looks) = (BTreeMap::<String, usize>::new(), BTreeMap::new());
    for name in names.filter(|&it| it != FLOOR) {
        let wearer = wearer(name);
        let look = worn.get(&wearer).copied().unwrap_or_else(|| {
            let met = meetings.iter().filter(|it| it.contains(&wearer)).flatten();
            let taken: Vec<usize> = met.filter_map(|it| Some(worn.get(it)? % COLOURS)).collect();
            let clashes = |look: &usize| taken.iter().filter(|&&it| it == look % COLOURS).count();
            // Beyond the last look in use, every colour comes up once more.
            let end = worn.values().max().map_or(0, |it| it + 1) + COLOURS;
            let unused = (0..end).filter(|look| worn.values().all(|it| it != look));
            unused.min_by_key(clashes).unwrap_or(end)
        });
        worn.insert(wearer, look);
        looks.insert(name.to_owned(), look);
    }
    looks
}
