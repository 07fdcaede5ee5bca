//! The pool's findings on made-up rounds.

use super::*;
use crate::report::kit::terminal;
use crate::results::{BenchmarkId, Measurement, PoolFigures, Run, Workload};
use crate::suite::pool::GROUP;
use crate::verdict::made_up;

const COSTS: [Workload; 4] =
    [Workload("miss-0us"), Workload("miss-1us"), Workload("miss-10us"), Workload("miss-100us")];

fn of(measurements: Vec<Measurement>) -> Run {
    let mut run = made_up::empty(2);
    run.shown.measurements = measurements;
    run
}

/// A lead that is above 3% in half of the rounds and absent in the others.
const WAVERING: [f64; 2] = [1.0, 1.2];
const CLEAR: [f64; 2] = [1.19, 1.21];
const NONE: [f64; 2] = [0.99, 1.01];

/// 24 rounds on a machine whose speed triples meanwhile. `factors` take turns.
fn row(workload: Workload, contender: &str, baseline: &str, factors: [f64; 2]) -> Measurement {
    let id = BenchmarkId { group: GROUP, workload, contender: contender.into(), threads: 2 };
    let rounds = (0..24).map(|round| (12.0 + round as f64) * factors[round % 2]).collect();
    let figures = PoolFigures {
        experiment: baseline.to_uppercase(),
        baseline: baseline.into(),
        rounds,
        hit_ratio: 0.5,
        ..PoolFigures::default()
    };
    let rate = factors[0].midpoint(factors[1]);
    Measurement { pool: Some(figures), ..made_up::row(id, rate, rate, rate) }
}

fn run(leads: [[f64; 2]; 4]) -> Run {
    let rivals =
        |(cost, lead)| [row(cost, "naive", "naive", [1.0; 2]), row(cost, "tuned", "naive", lead)];
    of(COSTS.into_iter().zip(leads).flat_map(rivals).collect())
}

/// The summary, without its layout.
fn words(run: &Run) -> String {
    terminal::render(&blocks(&run.view(), GROUP)).split_whitespace().collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_says(run: &Run, phrase: &str) {
    assert!(words(run).contains(phrase), "no `{phrase}` in: {}", words(run));
}

#[test]
fn the_answer_claims_only_what_the_intervals_support() {
    for (leads, answer) in [
        ([NONE; 4], "2 never Within 3% at 0, 1, 10, 100 µs."),
        (
            [CLEAR, CLEAR, NONE, NONE],
            "only below 10 µs Over 3% at 0, 1 µs. Within 3% at 10, 100 µs.",
        ),
        ([CLEAR, WAVERING, NONE, NONE], "only below 10 µs Over 3% at 0 µs."),
        ([CLEAR, NONE, NONE, WAVERING], "2 at 0 µs Over 3% at 0 µs."),
        ([CLEAR; 4], "even at 100 µs"),
        ([WAVERING, NONE, NONE, NONE], "not from 1 µs up"),
        ([NONE, NONE, NONE, WAVERING], "this run cannot tell"),
        ([WAVERING; 4], "this run cannot tell Undecided at 0, 1, 10, 100 µs."),
    ] {
        assert_says(&run(leads), answer);
    }
}

#[test]
fn two_contenders_can_differ_though_each_is_close_to_the_baseline() {
    let rows = [("naive", 1.0), ("low", 0.98), ("high", 1.02)];
    let measurements = rows.map(|(id, rate)| row(COSTS[1], id, "naive", [rate; 2])).into();
    assert_says(&of(measurements), "Widest: high at 1.04× low");
}

#[test]
fn a_gap_in_hit_ratio_is_named() {
    let mut run = run([NONE, NONE, NONE, CLEAR]);
    assert!(!words(&run).contains("hit ratios"));
    run.shown.measurements[7].pool.as_mut().unwrap().hit_ratio = 0.6;
    assert_says(&run, "with hit ratios of 60% and 50%");
}

#[test]
fn too_few_rounds_decide_nothing() {
    let mut run = run([CLEAR; 4]);
    run.shown.measurements.iter_mut().for_each(|row| row.pool.as_mut().unwrap().rounds.truncate(7));
    assert_says(&run, "this run cannot tell");
}

#[test]
fn a_part_is_priced_in_misses_a_second() {
    let rows = [("quick", 4e6), ("slow", 3.2e6)];
    let run = of(rows.map(|(id, rate)| row(Workload("lists"), id, "quick", [rate; 2])).into());
    assert_says(&run, "quick 4.00 M baseline 2.00 M 50.0%");
    assert_says(&run, "[slower] 250 ns (250 to 250 ns) 25.0% 40.0 k 200 k 1.60 M 50.0%");
}

#[test]
fn the_pool_has_the_threshold_and_the_words_of_the_groups() {
    for (lead, expected) in [
        ([1.01, 1.02], "(+1.0 to +2.0) [tied]"),
        ([1.02, 1.12], "(+2.0 to +12.0) [tied]"),
        ([0.9, 0.99], "(-10.0 to -1.0) [tied]"),
        ([1.04, 1.045], "(+4.0 to +4.5) [faster]"),
    ] {
        for workload in [Workload("lists"), COSTS[0], Workload("habits")] {
            let rows = [("base", [1.; 2]), ("other", lead)];
            let run = of(rows.map(|(id, rate)| row(workload, id, "base", rate)).into());
            let table = tables::figures(&run.view(), &fields(&run.view(), GROUP));
            let said = terminal::render(&[Block::Table(table)]);
            assert!(Vec::from_iter(said.split_whitespace()).join(" ").contains(expected), "{said}");
        }
    }
}

#[test]
fn doing_without_a_list_is_judged_at_each_thread_count() {
    let at = |threads, id, rate| {
        let mut row = row(Workload("lists-background"), id, "sharded", [rate; 2]);
        row.id.threads = threads;
        row
    };
    let rows = [(1, "sharded", 1.), (1, "no-list", 0.8), (2, "sharded", 1.), (2, "no-list", 1.3)];
    let run = of(rows.map(|(threads, id, rate)| at(threads, id, rate)).into());
    assert_says(
        &run,
        "At 1 thread, with a core to spare, no-list has 20% less throughput than sharded.",
    );
    assert_says(&run, "At 2 threads, no-list has 30% more throughput than sharded.");
}

#[test]
fn lru_c_stands_beside_its_papers_figure() {
    let rows = [("lru", [1.0; 2]), ("lru-c", CLEAR), ("lru-no-writer", [0.5; 2])];
    let measurements = rows.map(|(id, rate)| row(Workload("writes-file"), id, "lru", rate)).into();
    let run = of(measurements);
    assert_says(
        &run,
        "lru-c has between 1.19× and 1.21× the throughput of lru. Its authors report 3×",
    );
    assert_says(&run, "+20.0% (+19.0 to +21.0) [faster]");
    assert_says(&run, "-50.0% (-50.0 to -50.0) [slower]");
}

#[test]
fn a_lone_benchmark_gets_its_figures_and_no_finding() {
    let measurements = vec![row(COSTS[1], "tuned", "naive", NONE)];
    let run = of(measurements);
    assert_says(&run, "2 1 µs tuned 1.00 0.500 50.0%");
    assert_eq!(files(&run.alone()).unwrap().len(), 1);
}

#[test]
fn a_run_without_the_pool_adds_nothing() {
    let run = made_up::empty(2);
    assert!(blocks(&run.view(), GROUP).is_empty() && files(&run.alone()).unwrap().is_empty());
}
