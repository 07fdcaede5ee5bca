//! Whether a recommendation holds at other settings.

use std::collections::BTreeSet;

use super::{Disqualification, Effect, disqualification_of, tie};
use crate::results::{
    Around, Contest, Measurement, Origin, Outcome, Point, PointCost, Recommendation, View,
};

/// A noisy run ties a hundred generators, and timing them all again would take minutes.
pub(crate) const MOST_TIES: usize = 24;

/// The recommendation and those that might overtake it: its fastest ties, the closest that it beat, the
/// baseline, and the user's own contenders unless they have failed.
pub(crate) fn field(view: &View, recommendation: &Recommendation) -> BTreeSet<String> {
    let contest = view.contest_of(recommendation);
    let closest = view.verdict(contest).and_then(|it| it.margin.as_ref()).map(|it| &it.over);
    let baseline = view.group(recommendation.group).choice().map(|it| &it.baseline);
    let own =
        view.contenders.iter().filter(|it| it.group == contest.group && it.origin == Origin::User);
    let ranked = view.rows(contest).iter().map(|row| &row.id.contender);
    let ties = ranked.filter(|it| recommendation.ties.contains(it)).take(MOST_TIES);
    let all = [&recommendation.contender].into_iter().chain(ties).chain(closest).chain(baseline);
    let has_failed =
        |name: &str| disqualification_of(view, &contest.id(name)) == Some(Disqualification::Failed);
    all.chain(own.map(|it| &it.id)).filter(|it| !has_failed(it)).cloned().collect()
}

/// Judges the recommendation by a run `there`. What disqualifies a contender in the run at `home` still does.
pub(crate) fn judge(
    home: &View,
    there: &View,
    contest: Contest,
    recommendation: &str,
    words: impl Fn(Disqualification) -> String,
) -> Point {
    let own = contest.id(recommendation);
    let fault = |id| disqualification_of(there, id).or_else(|| disqualification_of(home, id));
    let rows = || there.rows(contest).iter().copied().filter(|row| !row.id.is_floor());
    let against = |rival: &Measurement| match tie::compare(there, &own, &rival.id) {
        Some((_, Effect::Slower)) => Outcome::Slower,
        Some((_, Effect::Faster)) => Outcome::Faster,
        Some((_, Effect::Tied)) => Outcome::Tied,
        None => Outcome::Unknown,
    };
    let mut rivals = rows().filter(|row| row.id != own && fault(&row.id).is_none());
    let (outcome, rival) = match fault(&own) {
        Some(_) => (Outcome::Disqualified, rivals.next()),
        None => {
            let worst = rivals.map(|it| (against(it), Some(it))).min_by_key(|it| it.0);
            worst.unwrap_or_default()
        }
    };
    let costs = rows().filter_map(|row| {
        let contender = row.id.contender.clone();
        Some(PointCost { contender, cost: row.cost?, disqualification: fault(&row.id).map(&words) })
    });
    Point {
        outcome,
        rival: rival.map(|row| row.id.contender.clone()),
        placement: there.placement_of(contest),
        costs: costs.collect(),
        failures: there.failures.clone(),
        ..Point::default()
    }
}

/// At how many points the recommendation wins or ties, and at how many it was judged.
pub(crate) fn holds(around: &Around) -> (usize, usize) {
    let judged = || around.points.iter().filter(|it| it.outcome != Outcome::Unknown);
    (judged().filter(|it| it.outcome >= Outcome::Tied).count(), judged().count())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::results::{BenchmarkId, FLOOR, Failure, Run};
    use crate::suite::free_list::IDLE_SHARE;
    use crate::verdict::made_up::{self, FREE_LIST, PER_MISS};

    const CONTEST: Contest = Contest { group: FREE_LIST, workload: PER_MISS, threads: 1 };

    fn id(name: &str) -> BenchmarkId {
        CONTEST.id(name)
    }

    /// A made-up run, from each contender's nanoseconds a miss.
    fn run(costs: &[(&str, f64)]) -> Run {
        let series = |&(name, ns): &(&str, f64)| {
            made_up::series(id(name), 28, |_| (1e9 / (30. + ns), [0.; 2]))
        };
        made_up::empty(1).analysed(costs.iter().chain(&[(FLOOR, 0.)]).map(series).collect())
    }

    fn judged(home: &Run, there: &Run) -> (Outcome, String) {
        let point = judge(&home.view(), &there.view(), CONTEST, "own", |_| String::new());
        (point.outcome, point.rival.unwrap_or_default())
    }

    #[test]
    fn the_worst_result_against_any_rival_is_the_recommendations_outcome() {
        let outcome = |costs| judged(&run(&[]), &run(costs));
        let near = |outcome| (outcome, "near".to_owned());
        assert_eq!(outcome(&[("own", 10.), ("near", 20.), ("far", 90.)]), near(Outcome::Faster));
        assert_eq!(outcome(&[("own", 20.5), ("near", 20.), ("far", 90.)]), near(Outcome::Tied));
        assert_eq!(outcome(&[("own", 50.), ("near", 20.), ("far", 30.)]), near(Outcome::Slower));
        assert_eq!(outcome(&[("own", 10.)]).0, Outcome::Unknown);
        assert_eq!(outcome(&[("near", 10.)]).0, Outcome::Unknown);
    }

    #[test]
    fn a_disqualified_contender_beats_nobody_and_a_disqualified_recommendation_does_not_hold() {
        let costs = [("hoarder", 5.), ("own", 10.), ("plain", 40.)];
        let hoarding = |name| {
            let mut run = run(&costs);
            run.enter(&id(name)).set(IDLE_SHARE, 0.2);
            run
        };
        let wins = (Outcome::Faster, "plain".to_owned());
        assert_eq!(judged(&run(&costs), &hoarding("hoarder")), wins);
        assert_eq!(judged(&hoarding("hoarder"), &run(&costs)), wins);
        assert_eq!(
            judged(&run(&costs), &hoarding("own")),
            (Outcome::Disqualified, "hoarder".into())
        );
    }

    #[test]
    fn of_many_ties_only_the_fastest_are_timed_again() {
        let names = Vec::from_iter((0..2 * MOST_TIES).map(|at| format!("tie-{at}")));
        let costs = names.iter().zip(0..).map(|(name, at)| (&**name, 10. + 0.001 * f64::from(at)));
        let run = run(&Vec::from_iter(costs));
        let field = field(&run.view(), &run.shown.recommendations[0]);
        assert!(names[..=MOST_TIES].iter().all(|it| field.contains(it)), "{field:?}");
        assert!(!names[MOST_TIES + 1..].iter().any(|it| field.contains(it)), "{field:?}");
    }

    #[test]
    fn the_field_has_ties_the_next_best_the_baseline_choice_and_the_users_own() {
        let mut run = run(&[
            ("own", 10.),
            ("tie", 10.1),
            ("next", 20.),
            ("other", 30.),
            ("mine", 80.),
            ("broken", 90.),
        ]);
        run.enter(&id("mine")).origin = Origin::User;
        run.enter(&id("broken")).origin = Origin::User;
        run.failures.push(Failure { id: id("broken"), reason: String::new() });
        let field = field(&run.view(), &run.shown.recommendations[0]);
        assert!(field.iter().eq(["mine", "next", "own", "std-mutex-deque", "tie"]), "{field:?}");
    }
}
