//! Who meets in each play-off.

use std::collections::{BTreeMap, BTreeSet};

use super::eligibility::is_eligible;
use crate::results::{BenchmarkId, Contest, Playoff, Run, View};

/// For each constraint, this many of the fastest are finalists, and so is any within `CLOSE` of the first.
const FASTEST: usize = 3;
const CLOSE: f64 = 0.85;
const MOST: usize = 8;

/// Each contest's play-off, among those that lead it in any placement. The `qualifying` rounds
/// that chose them do not count in it; in an experiment nobody is chosen, so all rounds do.
pub(crate) fn playoffs(run: &Run, qualifying: u32) -> Vec<Playoff> {
    let mut finalists = BTreeMap::<_, BTreeSet<_>>::new();
    for view in run.view().in_every_placement() {
        for &contest in view.contests.keys() {
            finalists.entry(contest).or_default().extend(leading(&view, contest));
        }
    }
    finalists.retain(|_, chosen| !chosen.is_empty());
    for id in run.shown.measurements.iter().chain(&run.shown.unasked_floors).map(|row| &row.id) {
        if let Some(chosen) = finalists.get_mut(&id.contest()).filter(|_| always_plays(run, id)) {
            chosen.insert(id.contender.clone());
        }
    }
    let playoff = |(contest, names): (Contest, BTreeSet<String>)| Playoff {
        contest,
        contenders: names.into_iter().collect(),
        rounds: Vec::new(),
        first_round: Some(if run.is_experiment(contest) { 0 } else { qualifying }),
        looks: 1,
    };
    finalists.into_iter().map(playoff).collect()
}

fn leading(view: &View, contest: Contest) -> impl Iterator<Item = String> {
    view.group(contest.group).all_constraints().into_iter().flat_map(move |constraint| {
        let eligible =
            view.rows(contest).iter().filter(|row| is_eligible(view, &row.id, &constraint));
        leaders(eligible.map(|row| (row.id.contender.clone(), row.ops_per_sec)).collect())
    })
}

/// Some play whatever their rank, because the report sets them against others: the floor, all of
/// an experiment, those that a card names, and on one thread the C++ originals and their ports.
fn always_plays(run: &Run, id: &BenchmarkId) -> bool {
    let workload = run.workload(id.contest());
    let in_group = run.contenders.iter().filter(|info| info.group == id.group);
    let mut twins = in_group.filter_map(|info| Some([&info.id, info.twin_of.as_ref()?]));
    id.is_floor()
        || run.is_experiment(id.contest())
        || workload.imitates_engine && run.group(id.group).named().any(|it| it == id.contender)
        || id.threads == 1 && twins.any(|twins| twins.contains(&&id.contender))
}

fn leaders<T>(mut rates: Vec<(T, f64)>) -> impl Iterator<Item = T> {
    rates.sort_by(|a, b| b.1.total_cmp(&a.1));
    let threshold = rates.first().map_or(0.0, |first| CLOSE * first.1);
    let close = rates.iter().take_while(|(_, rate)| *rate > threshold).count();
    rates.into_iter().take(close.clamp(FASTEST, MOST)).map(|(who, _)| who)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_three_fastest_play_and_so_do_all_that_are_close() {
        let chosen = |rates: &[f64]| {
            leaders(rates.iter().copied().enumerate().collect()).collect::<Vec<_>>()
        };
        assert_eq!(chosen(&[1., 100., 2., 30.]), [1, 3, 2]);
        assert_eq!(chosen(&[86., 100., 84., 90., 95.]), [1, 4, 3, 0]);
        assert_eq!(chosen(&[5.; 20]).len(), MOST);
        assert_eq!(chosen(&[5.]), [0]);
    }
}
