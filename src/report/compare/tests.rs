use super::{Comparison, Gate};
use crate::results::{
    BenchmarkId, Contest, FLOOR, Failure, GroupId, Parameter, Run, RunSettings, Runs, Workload,
};
use crate::verdict::made_up::{self, id};
use crate::verdict::made_up::{FREE_LIST, LOOP_EVICTION};

fn run(rates: &[(&str, f64)]) -> Run {
    let mut run = made_up::empty(2);
    for &(name, rate) in rates {
        run.add(id(FREE_LIST, name, 1), rate);
    }
    run.decided()
}

fn named(before: Run, after: Run) -> [(String, Runs); 2] {
    [("before".into(), before.alone()), ("after".into(), after.alone())]
}

/// Why the check at 10% fails, if it does.
fn objection(before: Run, after: Run) -> Option<String> {
    between(before.alone(), after.alone())
}

fn between(before: Runs, after: Runs) -> Option<String> {
    let gate =
        Gate::new(&Comparison::new(&[("before".into(), before), ("after".into(), after)]), 10.);
    gate.require_passed().err().map(|error| error.to_string())
}

#[test]
fn only_a_whole_interval_beyond_the_limit_is_a_regression() {
    let against = |rate| objection(run(&[("ring", 100.)]), run(&[("ring", rate)]));
    assert_eq!([100., 300., 89.].map(against), [None, None, None]);
    assert!(against(87.).unwrap().contains("free_list/evict/ring/1 fell to 0.87×"));
    assert!(against(0.).is_some());
}

#[test]
fn floor_neither_regresses_nor_counts_as_common_ground() {
    let before = || run(&[(FLOOR, 900.), ("ring", 100.)]);
    assert_eq!(objection(before(), run(&[(FLOOR, 90.), ("ring", 100.)])), None);
    let stranger = run(&[(FLOOR, 900.), ("stack", 100.)]);
    assert!(objection(before(), stranger.clone()).unwrap().contains("in common"));
    assert!(Comparison::new(&named(before(), stranger)).text(None).contains("Nothing to compare"));
}

#[test]
fn runs_that_share_no_placement_fail_the_check() {
    let with_cores_apart_by = |ns| {
        let mut run = run(&[("ring", 100.)]);
        run.shown.measurements[0].core_to_core_ns = Some(ns);
        run
    };
    assert_eq!(objection(with_cores_apart_by(30.), with_cores_apart_by(35.)), None);
    let why = objection(with_cores_apart_by(30.), with_cores_apart_by(200.)).unwrap();
    assert!(why.contains("nothing was compared"), "{why}");
}

#[test]
fn only_a_new_failure_fails_the_check() {
    let mut failing = run(&[("ring", 100.)]);
    failing.failures.push(Failure { id: id(FREE_LIST, "stack", 1), reason: "lost a frame".into() });
    let sound = run(&[("ring", 100.), ("stack", 100.)]);
    assert!(objection(sound.clone(), failing.clone()).unwrap().contains("lost a frame"));
    assert_eq!(objection(failing.clone(), failing.clone()), None);
    assert_eq!(objection(failing, sound), None);
}

#[test]
fn an_earlier_run_is_compared_unless_both_inherited_the_same() {
    let beside = |name: &str, companion: Run| {
        let mut latest = made_up::empty(2);
        latest.add(id(LOOP_EVICTION, name, 1), 100.);
        companion.alone().after(latest)
    };
    let old = || run(&[("ring", 100.)]);
    assert!(between(old().alone(), beside("a", run(&[("ring", 50.)]))).unwrap().contains("fell"));
    assert!(between(beside("a", old()), beside("b", old())).unwrap().contains("in common"));
}

#[test]
fn page_and_text_show_all_that_differs() {
    let mut before = run(&[("ring", 100e6), ("stack", 50e6), ("gone", 1e6)]);
    let mut after = run(&[("ring", 100e6), ("stack", 200e6), ("<new>", 1e6)]);
    after.settings.seed = 7;
    after.machine.cpu = "Another processor".into();
    before.build.crates.insert("flume".into(), "9.9.8".into());
    after.build.crates.insert("flume".into(), "9.9.9".into());
    after.build.crates.insert("stored-only-later".into(), "1.0.0".into());
    let runs = named(before, after);
    let comparison = Comparison::new(&runs);
    let page = comparison.page(None).to_html().unwrap();
    for shown in [&page, &comparison.text(None)] {
        let expected = ["4.00×", "3.92–4.08", "new winner", "gone", "Crate flume", "drift"];
        assert!(expected.iter().all(|it| shown.contains(it)), "{shown}");
        assert!(shown.contains("The runs differ in: Processor, Seed, Crate flume."));
    }
    assert!(page.contains("&lt;new&gt;") && !page.contains("<new>"));
}

/// A run of one benchmark and its floor.
fn run_of(workload: &'static str, rate: f64, edit: fn(&mut RunSettings)) -> Run {
    let (group, workload) = workload.split_once('/').unwrap();
    let contest = Contest { group: GroupId(group), workload: Workload(workload), threads: 1 };
    let mut run = made_up::empty(2);
    (run.settings.hit_percent, run.settings.write_percent) = (Some(99.), Some(5.));
    edit(&mut run.settings);
    run.add(contest.id(FLOOR), 10. * rate);
    run.add(contest.id("one"), rate);
    run.decided()
}

#[test]
fn a_setting_that_changes_the_work_fails_the_check_only_where_it_is_read() {
    let hits: fn(&mut RunSettings) = |it| it.hit_percent = Some(50.);
    for (flag, edit, reader, other) in [
        ("--hit-percent", hits, "page_table/lookup", "page_latch/descend"),
        (
            "--write-percent",
            |it| it.write_percent = Some(50.),
            "page_latch/scan",
            "page_table/lookup",
        ),
        ("--frames", |it| it.frames = 1 << 20, "page_table/lookup", "page_latch/descend"),
        ("--work-ns", |it| it.work_ns = 100, "page_table/lookup", "random_eviction/draw"),
        ("--workers", |it| it.workers = 8, "loop_eviction/per-miss", "loop_eviction/sweep"),
        ("--touch-kib", |it| it.touch_kib = 0, "free_list/per-miss", "free_list/evict"),
        ("--batch", |it| it.batch = 1, "free_list/evict", "free_list/recycle"),
    ] {
        // The floor falls as much as the benchmark, as it would on a slower machine.
        let runs = |workload| (run_of(workload, 100., |_| {}), run_of(workload, 30., edit));
        let (before, after) = runs(reader);
        let why = objection(before.clone(), after.clone()).unwrap();
        assert!(why.contains(reader) && why.ends_with(flag), "{why}");
        let text = Comparison::new(&named(before, after)).text(None);
        assert!(text.contains("0.30×") && text.contains("different settings"), "{text}");
        assert!(!text.contains("Median net ratio") && !text.contains("distance"), "{text}");

        let (before, after) = runs(other);
        assert_eq!(objection(before.clone(), after.clone()), None, "{flag}");
        assert!(!Comparison::new(&named(before, after)).text(None).contains("differ in"), "{flag}");
    }
}

#[test]
fn a_trace_is_other_work_than_none_and_a_value_that_was_not_stored_is_not() {
    let traced = |edit| {
        let mut run = run_of("free_list/evict", 100., edit);
        run.groups[0].workloads[0].reads.insert(Parameter::Trace);
        run
    };
    let why = objection(traced(|_| {}), traced(|it| it.trace = Some("oltp".into()))).unwrap();
    assert!(why.contains("the trace oltp") && why.contains("no --trace"), "{why}");
    let per_miss = |edit| run_of("free_list/per-miss", 100., edit);
    assert_eq!(objection(per_miss(|it| it.workers = 0), per_miss(|_| {})), None);
}

#[test]
fn a_tie_in_another_order_is_no_change() {
    let runs = named(run(&[("a", 101.), ("b", 100.)]), run(&[("a", 100.), ("b", 101.)]));
    assert_ne!(runs[0].1.0[0].shown.verdicts[0].best, runs[1].1.0[0].shown.verdicts[0].best);
    assert!(Comparison::new(&runs).changed_verdicts().rows.is_empty());
}

/// A run of `per-miss` with a floor of `floor_ns`, in which each sample is off by up to 3 ns.
fn per_miss(seed: u64, floor_ns: f64, costs: [f64; 3]) -> Run {
    let mut random = fastrand::Rng::with_seed(seed);
    let series = [(FLOOR, 0.)].into_iter().chain(["a", "b", "c"].into_iter().zip(costs));
    let series = series.map(|(name, ns)| {
        let id = BenchmarkId { workload: made_up::PER_MISS, ..id(FREE_LIST, name, 1) };
        made_up::series(id, 96, |_| (1e9 / (floor_ns + ns + 6. * random.f64() - 3.), [0.; 2]))
    });
    made_up::empty(2).analysed(series.collect())
}

#[test]
fn a_cost_per_miss_is_judged_without_the_floor() {
    for seed in 0..10 {
        let against = |floor_ns, costs| {
            objection(per_miss(seed, 49., [3.6, 0.5, 12.]), per_miss(seed + 100, floor_ns, costs))
        };
        for dearer in [[12.4, 0.5, 12.], [7.2, 0.5, 12.], [12.4, 9.3, 20.8]] {
            let why = against(49., dearer).unwrap_or_default();
            assert!(why.contains("its cost went from"), "{seed}, {dearer:?}: {why}");
        }
        assert_eq!(against(49., [3.6, 0.5, 12.]), None);
        assert_eq!(against(49., [3.6, 1.2, 12.]), None, "a tiny cost more than doubled");
        assert_eq!(against(49., [6., 2.9, 14.4]), None, "the floor's layout moved every cost");
        assert_eq!(against(65., [8., 4., 19.]), None, "a busy machine");
        assert!(against(65., [20., 4., 19.]).unwrap().contains("/a/1"));
    }
}

#[test]
fn a_cost_in_a_loop_is_judged_without_the_floor_too() {
    let run = |ns: f64| {
        let series = [(FLOOR, 0.), ("table", ns)].map(|(name, ns)| {
            let id = id(crate::suite::page_table::GROUP, name, 1);
            made_up::series(id, 20, |_| (1e9 / (30. + ns), [0.; 2]))
        });
        made_up::empty(2).analysed(series.into())
    };
    assert!(objection(run(2.), run(4.)).unwrap().ends_with("from 2.0 ns to 4.0 ns)"));
    assert!(objection(run(20.), run(22.4)).is_some() && objection(run(20.), run(22.1)).is_none());
    assert_eq!(objection(run(0.1), run(0.9)), None);
    let text = Comparison::new(&named(run(2.), run(4.))).text(None);
    assert!(text.contains("2.0 ns") && text.contains("0.50× (0.50–0.50) [slower]"), "{text}");
}
