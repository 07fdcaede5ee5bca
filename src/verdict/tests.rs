//! The verdict logic on made-up samples.

use super::check::Check;
use super::experiment::fields;
use super::likeness::Difference;
use super::made_up::{self, FREE_LIST, LOOP_EVICTION, PER_MISS, RANDOM_EVICTION, series};
use super::worth::{Answer, Evidence, Saving, Worth};
use super::*;
use crate::results::*;
use crate::suite::free_list::{EVICT, IDLE_SHARE, ORDER};
use crate::suite::loop_eviction::SWEEP;
use crate::suite::random_eviction::MAX_FRAMES;
use crate::suite::{HIT_RATIO, Order, Suite, Sweep, eviction_policy, page_table, pool};

const NEAR: f64 = 35.;
const FAR: f64 = 200.;

fn id(contender: &str, threads: usize) -> BenchmarkId {
    made_up::id(FREE_LIST, contender, threads)
}

/// 40 rounds at 2 threads. `sample` gives each contender's rate in each round, on top of which goes
/// 4% of noise, and the latencies around it.
fn sampled(
    run: Run,
    workload: Workload,
    names: &[&str],
    sample: impl Fn(usize, u32) -> (f64, [f64; 2]),
) -> Run {
    let mut random = fastrand::Rng::with_seed(1);
    let of_contender = |(at, name): (usize, &&str)| {
        series(BenchmarkId { workload, ..id(name, 2) }, 40, |round| {
            let (rate, latencies) = sample(at, round);
            (
                rate * (0.98 + 0.04 * random.f64()),
                latencies.map(|ns| ns * (0.9 + 0.2 * random.f64())),
            )
        })
    };
    run.analysed(names.iter().enumerate().map(of_contender).collect())
}

fn run(names: &[&str], rate: impl Fn(usize, u32) -> f64) -> Run {
    sampled(made_up::empty(2), EVICT, names, |at, round| (rate(at, round), [NEAR; 2]))
}

fn again(mut results: Run) -> Run {
    conclusion::decide(&mut results);
    results
}

fn sorted_best(results: &Run) -> Vec<String> {
    let mut best = results.shown.verdicts[0].best.clone();
    best.sort();
    best
}

fn settled(results: &Run) -> bool {
    is_settled(&results.view(), id("", 2).contest())
}

#[track_caller]
fn assert_near(found: f64, wanted: f64) {
    assert!((found / wanted - 1.).abs() < 0.03, "{found} for {wanted}");
}

#[test]
fn equals_tie_and_the_margin_is_over_the_rest() {
    let results = run(&["a", "slow", "b"], |at, _| [100., 50., 100.][at]);
    assert_eq!(sorted_best(&results), ["a", "b"]);
    assert_eq!(results.shown.verdicts[0].margin.as_ref().unwrap().over, "slow");
    assert!(settled(&results));
}

#[test]
fn a_clear_win_has_an_interval_round_the_true_ratio() {
    let verdict =
        run(&["slow", "fast", "slower"], |at, _| [100., 120., 10.][at]).shown.verdicts.remove(0);
    let margin = verdict.margin.unwrap();
    assert_eq!((verdict.best, margin.over), (vec!["fast".to_owned()], "slow".to_owned()));
    assert!(1.15 < margin.low && margin.low < 1.2 && 1.2 < margin.high && margin.high < 1.25);
}

#[test]
fn a_steady_lead_of_two_percent_is_a_tie() {
    assert_eq!(sorted_best(&run(&["a", "b"], |at, _| [102., 100.][at])), ["a", "b"]);
}

#[test]
fn threefold_drift_neither_hides_a_win_nor_makes_one() {
    let drift = |round| 1. + f64::from(round) / 20.;
    assert_eq!(sorted_best(&run(&["a", "b"], |at, round| [100., 85.][at] * drift(round))), ["a"]);
    assert_eq!(sorted_best(&run(&["a", "b"], |_, round| 100. * drift(round))), ["a", "b"]);
}

#[test]
fn an_outlier_changes_nothing() {
    let spike = |at, round| if (at, round) == (1, 17) { 1000. } else { 1. };
    assert_eq!(
        sorted_best(&run(&["a", "b"], |at, round| [100., 80.][at] * spike(at, round))),
        ["a"]
    );
    assert_eq!(sorted_best(&run(&["a", "b"], |at, round| 100. * spike(at, round))), ["a", "b"]);
}

#[test]
fn one_wild_sample_earns_no_tie_while_faster_contenders_lose() {
    // Ten rounds of a real run, in millions of operations a second.
    let rounds = [
        ("array", [9.4, 14.1, 11.1, 19.3, 13.7, 8.5, 12.5, 17.8, 17.9, 6.6]),
        ("seg", [13.7, 21.9, 24.1, 22.5, 15.7, 36.3, 61.1, 52.5, 45.4, 64.5]),
        ("deque", [10.1, 9.5, 12.5, 9.3, 11.2, 12.3, 12.4, 11.6, 8.8, 13.7]),
        ("stack", [6.1, 7.3, 74.3, 6.9, 11.6, 5.9, 8.7, 6.1, 8.4, 6.8]),
    ];
    let of_contender = |(name, rates): (&str, [f64; 10])| {
        series(id(name, 1), 10, |round| (1e6 * rates[round as usize], [NEAR; 2]))
    };
    let mut results = made_up::empty(2).analysed(rounds.map(of_contender).into());
    results.playoffs[0].first_round = Some(0);
    let (results, [seg, stack]) = (again(results), ["seg", "stack"].map(|it| id(it, 1)));
    assert_eq!(sorted_best(&results), ["seg"]);
    let (ratio, effect) = tie::compare(&results.view(), &stack, &seg).unwrap();
    assert_eq!((Effect::of(ratio), effect), (Effect::Tied, Effect::Slower));
}

#[test]
fn a_lead_that_changes_hands_is_an_unsettled_tie() {
    let results = run(&["a", "b"], |at, round| if (round < 26) == (at == 0) { 200. } else { 100. });
    assert_eq!(sorted_best(&results), ["a", "b"]);
    assert!(!settled(&results));
}

#[test]
fn the_rounds_that_chose_the_finalists_do_not_decide_between_them() {
    // `a` leads in 30 rounds of 40, which is sure, but in only 22 of the last 32, which is not.
    let results = run(&["a", "b"], |at, round| {
        if at == 1 {
            100.
        } else if round < 30 {
            120.
        } else {
            90.
        }
    });
    assert_eq!(sorted_best(&results), ["a", "b"]);
    let mut unguarded = results;
    unguarded.playoffs[0].first_round = Some(0);
    assert_eq!(sorted_best(&again(unguarded)), ["a"]);
}

#[test]
fn stopping_at_the_first_sure_look_still_errs_under_once_in_a_hundred() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut results = run(&["a", "b"], |_, _| 1.);
    let mut errors = |looks: u32| {
        results.playoffs[0].looks = looks;
        let errs = |_: &u32| {
            let all: Vec<f64> = (0..80).map(|_| (random.f64() - 0.5).exp()).collect();
            [32, 56, 80].into_iter().any(|rounds| {
                for (row, rates) in results.shown.measurements.iter_mut().zip([&all[..], &[1.; 80]])
                {
                    (row.rounds, row.round_numbers) = (rates[..rounds].into(), Vec::new());
                    // The mean is taken out of play: it could only widen the interval.
                    row.ops_per_sec = median(row.rounds.iter().copied()).unwrap();
                }
                let ratio = Ratio::within(&results.view(), &id("a", 2), &id("b", 2)).unwrap();
                ratio.low > 1. || ratio.high < 1.
            })
        };
        (0..10_000).filter(errs).count()
    };
    assert!(errors(3) < 100);
    assert!(errors(1) > 100, "without the correction the test must fail");
}

/// `a` wins with the cores near, and `b` with them far. They are far in two rounds of five, and move
/// during every tenth sample.
fn flipping() -> Run {
    sampled(made_up::empty(2), EVICT, &["a", "b"], |at, round| match round % 10 {
        0 => (1e4, [NEAR, FAR]),
        1..=5 => ([300., 150.][at], [NEAR; 2]),
        _ => ([40., 60.][at], [FAR; 2]),
    })
}

#[test]
fn a_machine_that_flips_between_two_states_gets_both_answers() {
    let run = flipping();
    let (near, others) = (run.view(), run.view().in_other_placements().collect::<Vec<_>>());
    let [(Placement::Far, far)] = &others[..] else { panic!("{run:?}") };
    for (view, placement, leader, rate, lead) in
        [(&near, Placement::Near, "a", 300., 2.), (far, Placement::Far, "b", 60., 1.5)]
    {
        let (verdict, row) =
            (&view.findings.verdicts[0], view.measurement(&id(leader, 2)).unwrap());
        let margin = verdict.margin.as_ref().unwrap();
        let beaten = view.measurement(&id(&margin.over, 2)).unwrap();
        assert_eq!((&verdict.best[..], row.placement), (&[leader.to_owned()][..], Some(placement)));
        assert_eq!(verdict.ops_per_sec, row.ops_per_sec);
        assert_eq!(margin.ratio, row.ops_per_sec / beaten.ops_per_sec);
        assert_near(row.ops_per_sec, rate);
        assert_near(margin.ratio, lead);
        assert_eq!(row.discarded, 4);
        assert!(row.rounds.iter().all(|&rate| rate < 1e3));
    }
    let elsewhere: Vec<_> = winner_elsewhere(&near, &near.shown.verdicts[0], "a").collect();
    assert_eq!(elsewhere, [(Placement::Far, &far.findings.verdicts[0])]);
    assert_eq!(near.playoffs[0].rounds.len(), 29);
}

#[test]
fn a_machine_with_one_placement_has_no_word_of_others() {
    let results = run(&["a", "b"], |at, _| [100., 50.][at]);
    assert!(results.other_placements.is_empty());
    assert!(
        results.shown.measurements.iter().all(|row| row.placement.is_none() && row.samples == 40)
    );
}

#[test]
fn the_unrecommendable_never_win() {
    let mut results =
        run(&[FLOOR, "cpp", "failed", "plain"], |at, _| if at == 3 { 1. } else { 100. });
    results.contenders[1].origin = Origin::Cpp;
    results.failures.push(Failure { id: id("failed", 64), reason: String::new() });
    assert_eq!(sorted_best(&again(results)), ["plain"]);

    let mut results = made_up::empty(2);
    results.add(made_up::id(LOOP_EVICTION, "skips", 1), 100.).set(SWEEP, Sweep::Skips);
    results.add(made_up::id(RANDOM_EVICTION, "narrow", 1), 100.).set(MAX_FRAMES, 999);
    for group in [LOOP_EVICTION, RANDOM_EVICTION] {
        results.add(made_up::id(group, "plain", 1), 1.);
    }
    let verdicts = results.decided().shown.verdicts;
    assert!(verdicts.len() == 4 && verdicts.iter().all(|it| it.best == ["plain"]), "{verdicts:?}");
}

#[test]
fn each_constraint_has_its_own_winner() {
    let mut results = run(&["relaxed", "fifo", "crate"], |at, _| [300., 200., 100.][at]);
    results.contenders[..2].iter_mut().for_each(|it| it.origin = Origin::Framebench);
    results.contenders[1].set(ORDER, Order::Fifo);
    let winners: Vec<_> = again(results)
        .shown
        .verdicts
        .iter()
        .map(|it| format!("{}: {}", it.constraint, it.best[0]))
        .collect();
    assert_eq!(winners, ["any: relaxed", "fifo: fifo", "published-crate: crate"]);
}

#[test]
fn unfairness_and_collapse_stand_beside_the_name() {
    let mut results = run(&["a"], |_, _| 100.);
    results.add(id("a", 4), 90.);
    assert_eq!(again(results.clone()).shown.verdicts[0].cautions, []);

    results.shown.measurements[0].overlap = Some(0.1);
    results.shown.measurements[1].ops_per_sec = 10.;
    let cautions = again(results).shown.verdicts.remove(0).cautions;
    assert!(cautions[0].text.contains("take turns"), "{cautions:?}");
    assert!(cautions[1].text.contains("keeps 10%"), "{cautions:?}");
}

#[test]
fn cores_that_moved_are_no_collapse() {
    let of_team = |(threads, near_rounds)| {
        let sample = |round| if round < near_rounds { (60., [NEAR; 2]) } else { (20., [FAR; 2]) };
        Series { cpus: 2, ..series(id("a", threads), 20, sample) }
    };
    let results = made_up::empty(2).analysed([(2, 11), (4, 9)].map(of_team).into());
    assert_eq!(results.shown.verdicts[0].cautions, []);
}

/// Free lists that cost these nanoseconds a miss above a floor of 30.
fn per_miss(costs: &[(&str, f64)]) -> Run {
    let costs: Vec<_> = [(FLOOR, 0.)].iter().chain(costs).copied().collect();
    let names: Vec<_> = costs.iter().map(|it| it.0).collect();
    sampled(made_up::empty(2), PER_MISS, &names, |at, _| (1e9 / (30. + costs[at].1), [NEAR; 2]))
}

#[test]
fn a_recommendation_stands_beside_the_baseline_choice() {
    let results = per_miss(&[("quick", 20.), ("std-mutex-deque", 120.)]);
    let recommendation = &results.shown.recommendations[0];
    let baseline = recommendation.baseline.as_ref().unwrap();
    assert_eq!(
        (&*recommendation.contender, recommendation.threads, recommendation.workers),
        ("quick", 2, 64)
    );
    assert_near(recommendation.cost.get(), 20.);
    assert_near(baseline.matters_from.unwrap(), 1e5);
    assert_eq!(answer_at(&results, 50.), Answer::Matters);
    assert_eq!(answer_at(&results, 99.), Answer::DoesNotMatter);
    let cost = results.shown.measurements[1].cost.unwrap();
    assert!(cost.ns_low < cost.mean.get() && cost.mean.get() < cost.ns_high);

    let close = per_miss(&[("quick", 2.), ("std-mutex-deque", 8.)]);
    assert_eq!(answer_at(&close, 50.), Answer::DoesNotMatter);
}

#[test]
fn what_would_harm_an_engine_is_never_recommended() {
    let harms: [fn(&mut Run); 3] = [
        |run| run.contenders[1].set_measured(IDLE_SHARE, None),
        |run| run.contenders[1].set(IDLE_SHARE, 0.031),
        |run| run.shown.measurements[1].fairness = Some(0.05),
    ];
    for harm in harms {
        let mut results = per_miss(&[("quick", 5.), ("sound", 50.)]);
        assert_eq!(results.shown.recommendations[0].contender, "quick");
        harm(&mut results);
        let recommendation = again(results).shown.recommendations.remove(0);
        assert_eq!((&*recommendation.contender, recommendation.ties.len()), ("sound", 0));
    }
}

#[test]
fn among_ties_a_crate_is_preferred_and_then_the_smaller_state() {
    let mut results = per_miss(&[("ours", 10.), ("large", 10.2), ("small", 10.4), ("tiny", 40.)]);
    results.contenders[1].origin = Origin::Framebench;
    for (info, bytes) in results.contenders[1..].iter_mut().zip([4., 16., 8., 1.]) {
        info.set(BYTES_PER_FRAME, bytes);
    }
    let recommendation = again(results).shown.recommendations.remove(0);
    assert_eq!(
        (&*recommendation.contender, recommendation.ties),
        ("small", vec!["large".to_owned(), "ours".to_owned()])
    );
}

#[test]
fn a_tie_goes_to_one_that_no_other_placement_beats() {
    let names = [FLOOR, "std-mutex-deque", "ours"];
    let mut results = sampled(made_up::empty(2), PER_MISS, &names, |at, round| {
        let (costs, latency) =
            if round < 22 { ([0., 10., 10.], NEAR) } else { ([0., 90., 10.], FAR) };
        (1e9 / (30. + costs[at]), [latency; 2])
    });
    results.contenders[2].origin = Origin::Framebench;
    let recommendation = again(results).shown.recommendations.remove(0);
    assert_eq!(
        (&*recommendation.contender, recommendation.ties),
        ("ours", vec![names[1].to_owned()])
    );
}

fn worth(run: &Run) -> Evidence {
    Worth::of(&run.view(), &run.shown.recommendations[0]).evidence
}

fn answer_at(run: &Run, hit_percent: f64) -> Answer {
    let mut run = run.clone();
    run.settings.hit_percent = Some(hit_percent);
    Worth::of(&run.view(), &run.shown.recommendations[0]).answer
}

#[test]
fn placements_that_give_opposite_answers_leave_the_question_open() {
    let names = [FLOOR, "std-mutex-deque", "ours"];
    let results = sampled(made_up::empty(2), PER_MISS, &names, |at, round| {
        let (costs, latency) =
            if round < 22 { ([0., 30., 10.], NEAR) } else { ([0., 400., 10.], FAR) };
        (1e9 / (30. + costs[at]), [latency; 2])
    });
    assert_eq!(answer_at(&results, 99.), Answer::DoesNotMatter);
    assert_eq!(answer_at(&results, 90.), Answer::CannotTell);
    assert_eq!(answer_at(&results, 10.), Answer::Matters);
}

/// The contenders of a group at these costs, each tied with all by a floor that is far dearer.
fn tied(group: GroupId, costs: &[(&str, f64)]) -> Run {
    let of_contender = |&(name, ns): &(&str, f64)| {
        let id = BenchmarkId { workload: PER_MISS, ..made_up::id(group, name, 1) };
        series(id, 40, |_| (1e9 / (400. + ns), [NEAR; 2]))
    };
    made_up::empty(2).analysed([(FLOOR, 0.)].iter().chain(costs).map(of_contender).collect())
}

#[test]
fn a_tie_is_a_tenth_dearer_by_its_cost_and_not_by_its_rate() {
    for (dearer, wanted, why) in
        [(10.5, "crate", Reason::Published("ours")), (14., "ours", Reason::Cheapest)]
    {
        let mut results = tied(FREE_LIST, &[("ours", 10.), ("crate", dearer)]);
        results.contenders[1].origin = Origin::Framebench;
        let results = again(results);
        let recommendation = &results.shown.recommendations[0];
        assert_eq!((&*recommendation.contender, recommendation.ties.len()), (wanted, 1));
        assert_eq!(Reason::of(&results.view(), recommendation), Some(why));
    }
}

#[test]
fn among_tied_generators_the_recommendation_is_the_same_whichever_is_cheapest() {
    for costs in [[1., 2., 3.], [3., 2., 1.], [2., 3., 1.]] {
        let names = ["odd", "wyrand", "pcg32"].into_iter().zip(costs);
        let results = tied(RANDOM_EVICTION, &names.collect::<Vec<_>>());
        assert_eq!(results.shown.recommendations[0].contender, "wyrand");
    }
}

#[test]
fn a_tie_with_the_baseline_does_not_matter_however_many_nanoseconds_lie_between() {
    let with_baseline_at = |ns| {
        let of_contender = |(name, ns): (&str, f64)| {
            series(made_up::id(page_table::GROUP, name, 1), 40, |_| (1e9 / (1. + ns), [NEAR; 2]))
        };
        let costs = [(FLOOR, 0.), ("quick", 5000.), ("mutex-hashmap", ns)];
        answer_at(&made_up::empty(2).analysed(costs.map(of_contender).into()), 99.)
    };
    assert_eq!([5094., 5300.].map(with_baseline_at), [Answer::DoesNotMatter, Answer::Matters]);
}

#[test]
fn a_baseline_that_keeps_up_on_one_load_alone_is_not_kept() {
    let mut run = worst_case::tests::run(10.);
    let [own, baseline] =
        ["all-rounder", "lru"].map(|it| made_up::id(eviction_policy::GROUP, it, 1));
    let as_good =
        Measurement { id: baseline.clone(), ..run.view().measurement(&own).unwrap().clone() };
    *run.shown.measurements.iter_mut().find(|row| row.id == baseline).unwrap() = as_good;
    let run = again(run);
    let Worth { answer, contest, .. } = Worth::of(&run.view(), &run.shown.recommendations[0]);
    assert_eq!((answer, contest.workload.0), (Answer::Matters, "hot-scan"));
}

#[test]
fn the_baseline_choice_is_as_good_only_if_it_is_eligible_and_was_compared() {
    let results = tied(FREE_LIST, &[("quick", 10.), ("std-mutex-deque", 14.)]);
    assert!(matches!(worth(&results), Evidence::Tie(Saving { ns: None, .. })));

    let mut disqualified = results.clone();
    disqualified.contenders[2].set(IDLE_SHARE, 0.5);
    assert!(matches!(
        worth(&again(disqualified)),
        Evidence::BaselineIsDisqualified(Disqualification::Stated(..))
    ));

    let mut apart = results;
    apart.shown.measurements[1].placement = Some(Placement::Near);
    apart.shown.measurements[2].placement = Some(Placement::Far);
    apart.shown.measurements[2].samples = 3;
    assert_eq!(worth(&again(apart)), Evidence::NotCompared);
    assert_eq!(worth(&tied(FREE_LIST, &[("quick", 10.)])), Evidence::NotCompared);
}

/// A pool in which every other request misses, and each miss takes 1 µs of a core and this much more.
fn pool(workload: &'static str, baseline: &str, extra_ns: &[(&str, f64)]) -> Run {
    let mut pool = made_up::empty(2);
    for &(name, ns) in extra_ns {
        pool.add(
            Contest { group: pool::GROUP, workload: Workload(workload), threads: 2 }.id(name),
            4e9 / (1000. + ns),
        );
        let figures =
            PoolFigures { hit_ratio: 0.5, baseline: baseline.into(), ..PoolFigures::default() };
        pool.shown.measurements.last_mut().unwrap().pool = Some(figures);
    }
    pool.decided()
}

fn lists(extra_ns: &[(&str, f64)]) -> Run {
    pool("lists", "std-mutex-deque", extra_ns)
}

fn check(pool: Run, groups: &Run) -> Option<Check> {
    check_for(pool, groups, Constraint::ANY, &groups.shown.recommendations[0].contender)
}

fn check_for(pool: Run, groups: &Run, constraint: Constraint, name: &str) -> Option<Check> {
    let runs = groups.alone().after(pool);
    let view = runs.views().remove(1);
    Check::of(&view, view.contest_of(&groups.shown.recommendations[0]), constraint, name)
}

#[test]
fn the_pool_checks_the_winner_of_each_constraint_among_those_that_meet_it() {
    let groups = per_miss(&[("ours", 10.), ("crate", 20.), ("std-mutex-deque", 40.)]);
    let published = |crate_ns| {
        let mut pool = lists(&[("ours", -300.), ("crate", crate_ns), ("std-mutex-deque", 0.)]);
        pool.contenders[0].origin = Origin::Framebench;
        check_for(pool, &groups, Constraint::PUBLISHED, "crate").unwrap()
    };
    assert_eq!(published(-100.), Check::Confirmed("std-mutex-deque".into()));
    assert_eq!(published(0.), Check::CannotTell);
    assert_eq!(published(130.), Check::Contradicted("std-mutex-deque".into()));
}

#[test]
fn only_a_like_run_confirms() {
    let groups = per_miss(&[("quick", 20.), ("slow", 170.)]);
    let after = |change: fn(&mut Run)| {
        let mut pool = lists(&[("quick", 0.), ("slow", 100.)]);
        change(&mut pool);
        check(pool, &groups).unwrap()
    };
    let unlike = |parameter| Check::Unlike(Difference::Setting(parameter));
    assert_eq!(after(|it| it.settings.frames = 1000), unlike(Parameter::Frames));
    assert_eq!(after(|it| it.settings.workers = 2), unlike(Parameter::Workers));
    assert_eq!(after(|it| it.machine.cpu.clear()), Check::Unlike(Difference::Machine));
    assert_eq!(
        after(|it| it.shown.measurements.iter_mut().for_each(|row| row.id.threads = 1)),
        Check::Unlike(Difference::Threads)
    );
    assert_eq!(
        after(|it| it.shown.measurements[0].core_to_core_ns = Some(FAR)),
        Check::Unlike(Difference::Placement)
    );
    // Neither workload reads it.
    assert_eq!(after(|it| it.settings.hit_percent = Some(5.)), Check::Confirmed("slow".into()));
}

#[test]
fn a_pool_at_another_hit_ratio_confirms_no_page_table() {
    let of_contender = |(name, ns): (&str, f64)| {
        series(made_up::id(page_table::GROUP, name, 2), 40, |_| (2e9 / (5. + ns), [NEAR; 2]))
    };
    let costs = [(FLOOR, 0.), ("quick", 10.), ("mutex-hashmap", 100.)];
    let mut groups = made_up::empty(2).analysed(costs.map(of_contender).into());
    groups.settings.hit_percent = Some(80.);
    let at = |hit_percent| {
        let mut pool = pool("tables", "mutex-hashmap", &[("quick", 0.), ("mutex-hashmap", 200.)]);
        pool.settings.hit_percent = Some(hit_percent);
        check(pool, &groups).unwrap()
    };
    assert_eq!(at(80.), Check::Confirmed("mutex-hashmap".into()));
    assert_eq!(at(99.), Check::Unlike(Difference::Setting(Parameter::HitPercent)));
}

#[test]
fn the_pool_prices_a_part_beside_the_prediction() {
    let runs = per_miss(&[("quick", 20.), ("slow", 170.)])
        .alone()
        .after(lists(&[("slow", 200.), ("quick", 0.)]));
    let view = runs.views().remove(0);
    let field = fields(&view, pool::GROUP).remove(0);
    let [(quick, _), (slow, _)] = field.rows[..] else { panic!() };
    assert_eq!((field.reference(), field.extra_ns(quick)), (Some(quick), None));
    assert_eq!(field.against_reference(slow).unwrap().1, Effect::Slower);
    assert_near(field.calls_a_core(quick).unwrap(), 1e6);
    assert_near(field.extra_ns(slow).unwrap()[0], 200.);
    assert_near(field.predicted_ns(slow).unwrap(), 150.);
}

#[test]
fn the_pool_confirms_a_recommendation_or_contradicts_it_or_cannot_tell() {
    let groups = per_miss(&[("quick", 20.), ("slow", 170.)]);
    for (contenders, expected) in [
        ([("quick", 0.), ("slow", 100.)], Check::Confirmed("slow".into())),
        ([("quick", 100.), ("slow", 0.)], Check::Contradicted("slow".into())),
        ([("quick", 10.), ("slow", 0.)], Check::CannotTell),
        ([("quick", 100.), ("no-list", 0.)], Check::CannotTell),
        ([("other", 0.), ("slow", 0.)], Check::NotEntered),
    ] {
        assert_eq!(check(lists(&contenders), &groups), Some(expected));
    }
    let with_the_baseline = lists(&[("quick", 0.), ("std-mutex-deque", 10.), ("slow", 100.)]);
    assert_eq!(check(with_the_baseline, &groups), Some(Check::CannotTell));
}

#[test]
fn a_hand_that_the_pools_run_bars_contradicts_no_recommendation() {
    let groups = tied(LOOP_EVICTION, &[("batched", 10.), ("mutex", 100.)]);
    let mut pool = pool("counters", "mutex", &[("local", 0.), ("batched", 100.), ("mutex", 300.)]);
    pool.shown.measurements.iter_mut().for_each(|row| row.id.threads = 1);
    assert_eq!(check(pool.clone(), &groups), Some(Check::Contradicted("local".into())));

    pool.hit_check = Some(HitCheck { one_hand: 0.7, ..HitCheck::default() });
    pool.contenders[0].set(HIT_RATIO, 0.694);
    Suite::standard().complete(&mut pool);
    assert_eq!(check(pool, &groups), Some(Check::Confirmed("mutex".into())));
}

#[test]
fn a_list_that_its_own_run_bars_is_not_the_pools_reference() {
    let reference = |idle| {
        let mut groups = per_miss(&[("hoarder", 5.), ("sound", 50.)]);
        groups.contenders[1].set(IDLE_SHARE, idle);
        let runs = groups.alone().after(lists(&[("hoarder", 0.), ("sound", 100.)]));
        fields(&runs.views()[0], pool::GROUP)[0].reference().unwrap().id.contender.clone()
    };
    assert_eq!([0.01, 0.2].map(reference), ["hoarder", "sound"]);
}

#[test]
fn an_experiment_chooses_no_finalists_and_so_drops_no_rounds() {
    // As above: sure in all 40 rounds, and not in the last 32.
    let of_contender = |(name, early, late)| {
        let id = Contest { group: pool::GROUP, workload: Workload("lists"), threads: 2 }.id(name);
        series(id, 40, |round| (if round < 30 { early } else { late }, [NEAR; 2]))
    };
    let results =
        made_up::empty(2).analysed([("a", 120., 90.), ("b", 100., 100.)].map(of_contender).into());
    assert_eq!(
        (sorted_best(&results), results.playoffs[0].rounds.len()),
        (vec!["a".to_owned()], 40)
    );
}

/// A neighbour halves `floor` in the first `slow_rounds`, and takes a fifth off `a` and a third off `b`.
fn with_a_neighbour(slow_rounds: u32, a: f64) -> Run {
    run(&[FLOOR, "a", "b"], |at, round| {
        [1000., a, 50.][at] * if round < slow_rounds { [0.5, 0.8, 0.67][at] } else { 1. }
    })
}

#[test]
fn a_change_is_judged_on_the_rounds_that_met_the_machine_in_one_state() {
    let (before, after) = (with_a_neighbour(4, 100.), [100., 75.].map(|a| with_a_neighbour(32, a)));
    let [same, slower] =
        after.each_ref().map(|it| Change::between(&before, it, &id("a", 2)).unwrap());
    assert!(same.raw < 0.9);
    assert_near(same.net.unwrap().value, 1.);
    assert_near(slower.net.unwrap().value, 0.75);
    assert!(slower.net.unwrap().high < 0.8);
}

#[test]
fn runs_with_no_state_in_common_show_only_what_no_machine_explains() {
    let (slow, fast) = (with_a_neighbour(40, 100.), with_a_neighbour(0, 100.));
    for name in ["a", "b"] {
        assert!(Change::between(&fast, &slow, &id(name, 2)).unwrap().net.unwrap().high > 1.);
    }
    let on_a_faster_machine = run(&[FLOOR, "a", "b"], |at, _| 1.5 * [1000., 75., 50.][at]);
    assert!(
        Change::between(&fast, &on_a_faster_machine, &id("a", 2)).unwrap().net.unwrap().high < 0.8
    );
}

#[test]
fn a_change_is_between_like_placements_or_there_is_none() {
    let only =
        |ns: f64, rate: f64| sampled(made_up::empty(2), EVICT, &["a"], move |_, _| (rate, [ns; 2]));
    assert_near(
        Change::between(&flipping(), &only(FAR, 40.), &id("a", 2)).unwrap().net.unwrap().value,
        1.,
    );
    assert!(Change::between(&only(NEAR, 300.), &only(FAR, 40.), &id("a", 2)).is_none());
}

#[test]
fn a_machine_that_shifts_is_reported_and_one_bad_probe_is_not() {
    let warnings = |disturbed: usize| {
        let probe = |at: usize| {
            let bad = f64::from(at < disturbed);
            Probe {
                at: at as f64,
                core_to_core_ns: Some(30. + 80. * bad),
                reference_ns: 1. + bad,
                steal: Some(0.2 * bad),
                other_load: Some(0.5 * bad),
            }
        };
        machine_warnings(&Run { probes: (0..60).map(probe).collect(), ..Run::default() })
    };
    assert_eq!(warnings(1), [""; 0]);
    let figures = ["100% longer at its 95th", "withheld at least 20%", "used at least 50%"];
    let said = warnings(20);
    assert_eq!(said.len(), figures.len());
    assert!(said.iter().zip(figures).all(|(warning, figure)| warning.contains(figure)), "{said:?}");
}
