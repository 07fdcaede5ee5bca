use super::Outcome::{Held, NotHeld, NotTestable, TooClose};
use super::claim::{FREE_LIST, LOOP_EVICTION, RANDOM_EVICTION};
use super::list::{COUNTERS, GENERATORS, QUEUES};
use super::{CONCLUSIONS, Code, Finding, Judge, Outcome, TOPICS};
use crate::results::{Failure, HitCheck, Origin, Run};
use crate::suite::HIT_RATIO;
use crate::verdict::made_up::{self, id};

fn find(run: &Run, code: Code, words: &str) -> Finding {
    let claims = TOPICS.iter().flat_map(|topic| topic.claims.iter().map(|it| (topic.group, it)));
    let matching: Vec<_> = claims.filter(|(_, claim)| claim.says.contains(words)).collect();
    assert_eq!(matching.len(), 1, "{words}");
    Judge::new(&run.view(), code).decide(matching[0].0, matching[0].1)
}

fn decide(run: &Run, code: Code, words: &str) -> (Outcome, String) {
    let finding = find(run, code, words);
    (finding.outcome, finding.grounds)
}

fn outcome(run: &Run, words: &str) -> Outcome {
    decide(run, Code::RustPorts, words).0
}

const SLOWER: &str = "`lock-free` is slower than `modulo`";

fn counters(modulo: f64, lock_free: f64) -> Run {
    let mut run = made_up::empty(2);
    for threads in [1, 2] {
        run.add(id(LOOP_EVICTION, "modulo", threads), modulo);
        run.add(id(LOOP_EVICTION, "lock-free", threads), lock_free);
    }
    run
}

/// All the queues at 50, but for `odd` at `rate`.
pub(crate) fn queues(cores: usize, threads: &[usize], odd: &str, rate: f64) -> Run {
    let mut run = made_up::empty(cores);
    for &threads in threads {
        for &name in QUEUES {
            run.add(id(FREE_LIST, name, threads), if name == odd { rate } else { 50. });
        }
    }
    run
}

/// A run on one thread: `splitmix32` at `rate`, and the thesis's other generators at 100.
fn generators(rate: f64) -> Run {
    let mut run = made_up::empty(1);
    let others = (1..GENERATORS).map(|at| (format!("other-{at}"), 100.));
    for (name, rate) in others.chain([("splitmix32".into(), rate)]) {
        run.add(id(RANDOM_EVICTION, &name, 1), rate).thesis = vec!["2.2".into()];
    }
    run
}

/// `local` at this rate and hit ratio. Its rivals run at 100, and one hand hits 70%.
pub(crate) fn local_counter(rate: f64, hits: f64) -> Run {
    let mut run = generators(100.);
    for &name in COUNTERS.iter().filter(|&&it| it != "local") {
        run.add(id(LOOP_EVICTION, name, 1), 100.);
    }
    run.add(id(LOOP_EVICTION, "local", 1), rate).set(HIT_RATIO, hits);
    run.hit_check = Some(HitCheck { random: 0.6, one_hand: 0.7, ..HitCheck::default() });
    run
}

fn parts(run: &Run, conclusion: usize) -> Vec<(&'static str, Outcome)> {
    let parts = CONCLUSIONS[conclusion].parts(&Judge::new(&run.view(), Code::RustPorts));
    parts.into_iter().map(|(part, finding)| (part, finding.outcome)).collect()
}

#[test]
fn the_conclusion_on_free_lists_constraints_the_ring_alone_and_tbbs_queue_under_contention() {
    let mut run = queues(4, &[1], "vyukov-counted", 500.);
    assert_eq!(parts(&run, 0), [("TBB's queue", NotTestable), ("the ring", Held)]);
    for &name in QUEUES {
        run.add(id(FREE_LIST, name, 4), if name == "micro-queues" { 500. } else { 50. });
    }
    assert_eq!(parts(&run, 0), [("TBB's queue", Held), ("the ring", Held)]);
    let slow_ring = queues(2, &[1, 2], "vyukov-counted", 5.);
    assert_eq!(parts(&slow_ring, 0), [("the ring", NotHeld), ("TBB's queue", NotTestable)]);
}

#[test]
fn splitmix_constraint_not_lead_by_far_for_the_conclusion_on_generators() {
    let outcomes = [140., 101., 50.].map(|rate| parts(&generators(rate), 1)[0].1);
    assert_eq!(outcomes, [Held, TooClose, NotHeld]);
    assert_eq!(outcome(&generators(140.), "by far the fastest"), TooClose);
}

#[test]
fn the_conclusion_on_counters_is_as_good_as_its_worst_claim() {
    let (cost, hits) = ("the cost", "the hit ratio");
    assert_eq!(parts(&local_counter(500., 0.7), 2), [(cost, Held), (hits, Held)]);
    assert_eq!(parts(&local_counter(101., 0.7), 2), [(cost, TooClose), (hits, Held)]);
    assert_eq!(parts(&local_counter(101., 0.4), 2), [(hits, NotHeld), (cost, TooClose)]);
}

#[test]
fn a_clear_gap_decides_either_way_with_its_figures() {
    let run = counters(150e6, 100e6);
    let finding = find(&run, Code::RustPorts, SLOWER);
    let ratio = finding.check.unwrap().ratio;
    assert_eq!((finding.outcome, ratio.value, ratio.rates), (Held, 1.5, (150e6, 100e6)));
    assert_eq!(outcome(&counters(100., 150.), SLOWER), NotHeld);
}

#[test]
fn a_gap_of_two_percent_decides_nothing_even_in_a_play_off() {
    for run in [counters(102., 100.), counters(100., 102.), counters(102., 100.).decided()] {
        assert_eq!(outcome(&run, SLOWER), TooClose);
    }
}

#[test]
fn a_play_off_settles_what_separate_timings_cannot() {
    assert_eq!(outcome(&counters(108., 100.), SLOWER), TooClose);
    assert_eq!(outcome(&counters(108., 100.).decided(), SLOWER), Held);
}

#[test]
fn rounds_cancel_a_shift_of_the_machine_but_not_a_lead_that_changes_hands() {
    let with = |lead: fn(usize) -> f64| {
        let mut run = counters(150., 100.);
        for row in &mut run.shown.measurements {
            let lead = if row.id.contender == "modulo" { lead } else { |_| 1. };
            row.rounds = (0..20).map(|round| [100., 300.][round % 2] * lead(round)).collect();
        }
        outcome(&run, SLOWER)
    };
    assert_eq!(with(|_| 1.1), Held);
    assert_eq!(with(|round| if round < 12 { 1.5 } else { 0.7 }), TooClose);
}

#[test]
fn likeness_is_tested_both_ways() {
    const ALIKE: &str = "almost identical";
    assert_eq!(outcome(&counters(103., 100.).decided(), ALIKE), Held);
    assert_eq!(outcome(&counters(200., 100.), ALIKE), NotHeld);
    assert_eq!(outcome(&counters(100., 200.), ALIKE), NotHeld);
}

#[test]
fn two_cores_say_nothing_of_more() {
    const BEST: &str = "Beyond 2 threads";
    let (found, grounds) =
        decide(&queues(2, &[1, 2, 4], "micro-queues", 500.), Code::RustPorts, BEST);
    assert!(found == NotTestable && grounds.starts_with("Needs more than 2 cores"), "{grounds}");
    assert_eq!(outcome(&queues(4, &[1, 2, 4], "micro-queues", 500.), BEST), Held);
}

#[test]
fn two_cores_can_refute_a_claim_about_any_number_but_not_confirm_it() {
    const SLOWEST: &str = "at any number of threads";
    assert_eq!(outcome(&queues(2, &[1, 2], "segmented", 5.), SLOWEST), NotTestable);
    assert_eq!(outcome(&queues(2, &[1, 2], "moir", 5.), SLOWEST), NotHeld);
    assert_eq!(outcome(&queues(8, &[1, 2, 8], "segmented", 5.), SLOWEST), Held);
}

#[test]
fn a_drop_is_measured_against_the_same_contender() {
    const DROPS: &str = "less than a third";
    for (at_eight, expected) in [(10., Held), (50., NotHeld)] {
        let mut run = queues(8, &[2], "flat-combining", 90.);
        run.add(id(FREE_LIST, "flat-combining", 8), at_eight);
        assert_eq!(outcome(&run, DROPS), expected);
    }
}

#[test]
fn a_missing_or_failed_rival_leaves_a_claim_open() {
    const BEST: &str = "On one thread `vyukov-counted`";
    let whole = queues(1, &[1], "vyukov-counted", 500.);
    assert_eq!(outcome(&whole, BEST), Held);
    let spoilers: [fn(&mut Run); 5] = [
        |run| run.shown.measurements.retain(|row| row.id.contender != "moir"),
        |run| run.failures.push(Failure { id: id(FREE_LIST, "moir", 2), reason: "lost".into() }),
        |run| run.settings.work_ns = 100,
        |run| run.settings.frames = 1000,
        |run| run.build.profile = "debug".into(),
    ];
    for spoil in spoilers {
        let mut run = whole.clone();
        spoil(&mut run);
        assert_eq!(outcome(&run, BEST), NotTestable);
    }
}

#[test]
fn only_the_free_lists_are_judged_in_the_smaller_pool_too() {
    let (mut lists, mut hands) = (queues(1, &[1], "vyukov-counted", 500.), counters(150., 100.));
    (lists.settings.frames, hands.settings.frames) = (6_522, 6_522);
    assert_eq!(outcome(&lists, "On one thread `vyukov-counted`"), Held);
    assert_eq!(outcome(&hands, SLOWER), NotTestable);
}

#[test]
fn a_ring_without_the_thesiss_counter_wins_it_no_claim() {
    let mut run = queues(1, &[1], "vyukov-counted", 5.);
    run.add(id(FREE_LIST, "vyukov", 1), 500.);
    assert_eq!(outcome(&run, "On one thread `vyukov-counted`"), NotHeld);
}

#[test]
fn generators_are_ranked_among_the_thesiss_own() {
    let with = |splitmix: f64, mcg: f64| {
        let mut run = made_up::empty(1);
        let named = [("splitmix32", splitmix), ("mcg128", 1.), ("mcg128-fast", mcg)];
        let others = (3..GENERATORS).map(|at| (format!("other-{at}"), at as f64));
        for (name, rate) in named.map(|it| (it.0.into(), it.1)).into_iter().chain(others) {
            run.add(id(RANDOM_EVICTION, &name, 1), rate).thesis = vec!["2.2".into()];
        }
        run.add(id(RANDOM_EVICTION, "newcomer", 1), 1e6);
        run.shown.measurements.iter_mut().for_each(|row| row.rounds = vec![row.ops_per_sec; 10]);
        (outcome(&run, "by far the fastest"), outcome(&run, "128-bit MCGs"))
    };
    assert_eq!(with(200., 95.), (Held, Held));
    assert_eq!(with(90., 40.), (NotHeld, NotHeld));
}

#[test]
fn the_originals_are_judged_apart_from_the_ports() {
    let mut run = counters(150., 100.);
    for (port, rate) in [("modulo", 100.), ("lock-free", 150.)] {
        let twin = run.add(id(LOOP_EVICTION, &format!("cpp-{port}"), 1), rate);
        (twin.origin, twin.twin_of) = (Origin::Cpp, Some(port.into()));
    }
    assert_eq!(outcome(&run, SLOWER), Held);
    assert_eq!(decide(&run, Code::CppOriginals, SLOWER).0, NotHeld);
}

#[test]
fn a_claim_about_twelve_threads_is_not_refuted_at_384() {
    let mut run = queues(384, &[4, 12], "micro-queues", 500.);
    for &name in QUEUES {
        run.add(id(FREE_LIST, name, 384), if name == "micro-queues" { 1. } else { 50. });
    }
    assert_eq!(outcome(&run, "Beyond 2 threads"), Held);
}

#[test]
fn the_claims_about_hits_follow_the_simulated_pool() {
    let outcomes = |one_hand, local| {
        let mut run = made_up::empty(2);
        run.add(id(LOOP_EVICTION, "local", 1), 1.).set(HIT_RATIO, local);
        run.hit_check = Some(HitCheck { random: 0.7, one_hand, ..HitCheck::default() });
        [outcome(&run, "no worse than RANDOM"), outcome(&run, "same hit ratio")]
    };
    assert_eq!(outcomes(0.72, 0.6), [Held, NotHeld]);
    assert_eq!(outcomes(0.69, 0.688), [NotHeld, Held]);
    assert_eq!(outcome(&made_up::empty(2), "same hit ratio"), NotTestable);
}

#[test]
fn whether_randoms_hit_rate_is_too_poor_depends_on_the_cost_of_a_miss() {
    let at = |miss_us| outcome(&crate::verdict::worst_case::tests::run(miss_us), "poor hit rates");
    assert_eq!([10., 0.2].map(at), [Held, NotHeld]);
    assert_eq!(outcome(&counters(1., 1.), "poor hit rates"), NotTestable);
}

#[test]
fn scaling_is_judged_for_each_thread() {
    let with = |at_eight| {
        let mut run = made_up::empty(8);
        for name in ["local", "local-modulo"] {
            run.add(id(LOOP_EVICTION, name, 1), 100.);
            run.add(id(LOOP_EVICTION, name, 8), at_eight);
        }
        outcome(&run, "scale with the hardware threads")
    };
    assert_eq!([800., 200.].map(with), [Held, NotHeld]);
}

#[test]
fn a_claim_about_many_threads_is_judged_at_the_most_and_not_below_six() {
    const BEATS: &str = "`basket` beats those three";
    assert_eq!(outcome(&queues(4, &[4], "basket", 500.), BEATS), NotTestable);
    let mut run = queues(12, &[6], "basket", 5.);
    for &name in QUEUES {
        run.add(id(FREE_LIST, name, 12), if name == "basket" { 500. } else { 50. });
    }
    assert_eq!(outcome(&run, BEATS), Held);
}
