//! The verdict logic on made-up samples.

use super::*;
use crate::results::{BenchmarkId, Failure, Measurement, Probe, Round, Workload};

/// A run with one play-off of 24 rounds. `rate` gives each contender's rate in each round, on top of
/// which goes 4% of noise.
fn run(names: &[&str], rate: impl Fn(usize, usize) -> f64) -> Results {
    let mut random = fastrand::Rng::with_seed(1);
    let round = |round| Round {
        ops_per_sec: (0..names.len())
            .map(|at| rate(at, round) * (0.98 + 0.04 * random.f64()))
            .collect(),
        core_to_core_ns: None,
    };
    let playoff = Playoff {
        group: Group::FreeList,
        workload: Workload::Evict,
        threads: 2,
        contenders: names.iter().map(|&name| name.to_owned()).collect(),
        rounds: (0..24).map(round).collect(),
    };
    let info = |name: &&str| ContenderInfo::new(Group::FreeList, name, "", Origin::Framebench);
    let mut results =
        Results { contenders: names.iter().map(info).collect(), ..Results::default() };
    results.playoffs.push(playoff);
    results.settings.frames = 1000;
    results
}

fn id(contender: &str, threads: usize) -> BenchmarkId {
    let contender = contender.to_owned();
    BenchmarkId { group: Group::FreeList, workload: Workload::Evict, contender, threads }
}

fn sorted_best(results: &Results) -> Vec<String> {
    let mut best = verdicts(results).remove(0).best;
    best.sort();
    best
}

fn is_settled(results: &Results) -> bool {
    standings(results, &results.playoffs[0])[0].1.is_settled()
}

#[test]
fn equals_tie_and_the_margin_is_over_the_rest() {
    let results = run(&["a", "slow", "b"], |at, _| [100., 50., 100.][at]);
    assert_eq!(sorted_best(&results), ["a", "b"]);
    assert_eq!(verdicts(&results)[0].margin.as_ref().unwrap().over, "slow");
    assert!(is_settled(&results));
}

#[test]
fn a_clear_win_has_an_interval_round_the_true_ratio() {
    let verdict =
        verdicts(&run(&["slow", "fast", "slower"], |at, _| [100., 120., 10.][at])).remove(0);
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
    let drift = |round| 1. + round as f64 / 12.;
    assert_eq!(sorted_best(&run(&["a", "b"], |at, round| [100., 85.][at] * drift(round))), ["a"]);
    assert_eq!(sorted_best(&run(&["a", "b"], |_, round| 100. * drift(round))), ["a", "b"]);
}

#[test]
fn an_outlier_changes_nothing() {
    let spike = |at, round| if (at, round) == (1, 7) { 1000. } else { 1. };
    assert_eq!(
        sorted_best(&run(&["a", "b"], |at, round| [100., 80.][at] * spike(at, round))),
        ["a"]
    );
    assert_eq!(sorted_best(&run(&["a", "b"], |at, round| 100. * spike(at, round))), ["a", "b"]);
}

#[test]
fn a_lead_that_changes_hands_is_an_unsettled_tie() {
    let results = run(&["a", "b"], |at, round| if (round < 14) == (at == 0) { 200. } else { 100. });
    assert_eq!(sorted_best(&results), ["a", "b"]);
    assert!(!is_settled(&results));
}

#[test]
fn the_unrecommendable_never_win() {
    let names = ["floor", "cpp", "failed", "skips", "narrow", "plain"];
    let mut results = run(&names, |at, _| if at == 5 { 1. } else { 100. });
    results.contenders[0].origin = Origin::Floor;
    results.contenders[1].origin = Origin::Cpp;
    results.failures.push(Failure { id: id("failed", 64), reason: String::new() });
    results.contenders[3].sweep = Some(Sweep::Skips);
    results.contenders[4].max_frames = Some(999);
    assert_eq!(sorted_best(&results), ["plain"]);
}

#[test]
fn each_need_has_its_own_winner() {
    let mut results = run(&["relaxed", "fifo", "crate"], |at, _| [300., 200., 100.][at]);
    results.contenders[1].order = Some(Order::Fifo);
    results.contenders[2].origin = Origin::Crate;
    let winners: Vec<_> =
        verdicts(&results).iter().map(|it| format!("{}: {}", it.need, it.best[0])).collect();
    assert_eq!(winners, ["any: relaxed", "fifo: fifo", "published-crate: crate"]);
}

#[test]
fn unfairness_and_collapse_stand_beside_the_name() {
    let mut results = run(&["a"], |_, _| 100.);
    let row = |threads, rate| Measurement::new(id("a", threads), rate, rate, rate);
    results.measurements = vec![row(2, 100.), Measurement { oversubscribed: true, ..row(4, 90.) }];
    assert_eq!(verdicts(&results)[0].cautions, []);

    results.measurements[0].overlap = Some(0.1);
    results.measurements[1].ops_per_sec = 10.;
    let cautions = verdicts(&results).remove(0).cautions;
    assert!(cautions[0].text.contains("take turns"), "{cautions:?}");
    assert!(cautions[1].text.contains("keeps 10%"), "{cautions:?}");
}

#[test]
fn cores_that_moved_are_no_collapse() {
    let mut results = run(&["a"], |_, _| 100.);
    let row = |threads, near_rounds, median| Measurement {
        rounds: (0..20).map(|round| if round < near_rounds { 60. } else { 20. }).collect(),
        oversubscribed: threads > 2,
        ..Measurement::new(id("a", threads), median, 20., 60.)
    };
    results.measurements = vec![row(2, 11, 60.), row(4, 9, 20.)];
    assert_eq!(verdicts(&results)[0].cautions, []);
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
        let measurements = vec![Measurement::new(id("a", 2), 1., 1., 1.)];
        machine_warnings(&Results {
            probes: (0..60).map(probe).collect(),
            measurements,
            ..Results::default()
        })
    };
    assert_eq!(warnings(1), [""; 0]);
    assert_eq!(warnings(20).len(), 4);
}
