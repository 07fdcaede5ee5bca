use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use super::lead;
use crate::report::{read, redraw};
use crate::results::*;
use crate::suite::Suite;
use crate::suite::free_list::IDLE_SHARE;
use crate::verdict::made_up::{self, FREE_LIST, LOOP_EVICTION, PER_MISS, RANDOM_EVICTION, id};

/// The real list of a group and one contender of a user, at made-up rates in two workloads. `rate`
/// is given a contender, its place in the list and the workload's number.
fn listed(group: GroupId, threads: &[usize], rate: fn(&ContenderInfo, usize, usize) -> f64) -> Run {
    let (suite, mut run) = (Suite::standard(), made_up::empty(2));
    let first = id(group, "", 1).workload;
    let infos = suite.roster.in_group(group).map(|it| it.info.clone());
    run.contenders.extend(infos.filter(|it| it.workloads.contains(&first)));
    run.enter(&id(group, "mine", 1)).origin = Origin::User;
    if group == FREE_LIST {
        run.enter(&id(group, "cached-stack", 1)).set(IDLE_SHARE, 0.25);
    }
    suite.complete(&mut run);
    let mut series = Vec::new();
    for (at, info) in run.contenders.iter().enumerate() {
        for (number, workload) in [first, PER_MISS].into_iter().enumerate() {
            let rate = if info.id == FLOOR { 1e10 } else { rate(info, at, number) };
            let id = |&threads: &usize| BenchmarkId { workload, ..id(group, &info.id, threads) };
            series
                .extend(threads.iter().map(|it| made_up::series(id(it), 28, |_| (rate, [35.; 2]))));
        }
    }
    run.analysed(series)
}

/// `cached-stack` is the fastest and `sharded` the next. The others swap their order between the workloads.
fn free_lists() -> Run {
    listed(FREE_LIST, &[1, 2], |info, at, workload| match &*info.id {
        "cached-stack" => 9e8,
        "sharded" => 5e8,
        "mine" => 1e5,
        _ => 1e6 * [1 + at, 100 - at][workload] as f64,
    })
}

fn drawn(run: &Run) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    crate::report::write(&run.alone(), folder.path()).unwrap();
    folder
}

fn text(folder: &tempfile::TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

/// Each line's name, with its classes and its markup.
fn lines(svg: &str) -> BTreeMap<&str, (Vec<&str>, &str)> {
    let lines = svg.split("<g class=\"series ").skip(1).map(|line| {
        let (classes, rest) = line.split_once('"').unwrap();
        let name = rest.split_once("<title>").unwrap().1.split_once(':').unwrap().0;
        (name, (classes.split(' ').collect(), rest))
    });
    lines.collect()
}

#[test]
fn a_lead_chart_has_each_crates_best_entry_and_those_that_a_reader_looks_for() {
    let folder = drawn(&free_lists());
    let (evict, per_miss) = (
        text(&folder, "charts/free_list-evict.svg"),
        text(&folder, "charts/free_list-per-miss.svg"),
    );
    let (evict, per_miss) = (lines(&evict), lines(&per_miss));
    let always = [
        "sharded",
        "std-mutex-deque",
        "parking-lot-deque",
        "vyukov-counted",
        "micro-queues",
        "mine",
        "cached-stack",
    ];
    assert!(always.iter().all(|it| evict.contains_key(it) && per_miss.contains_key(it)));
    for (later, earlier) in [
        ("flume-unbounded", "flume-bounded"),
        ("crossbeam-seg", "crossbeam-array"),
        ("concurrent-queue-unbounded", "concurrent-queue-bounded"),
    ] {
        assert!(evict.contains_key(later) && !evict.contains_key(earlier), "{later}");
        assert!(per_miss.contains_key(earlier) && !per_miss.contains_key(later), "{earlier}");
    }
    assert!(!evict.contains_key("moir"));
}

#[test]
fn the_counters_chart_holds_the_thesiss_six_however_slow_they_are() {
    let rate =
        |info: &ContenderInfo, at, _| (if info.thesis.is_empty() { 1e9 } else { 1e6 }) + at as f64;
    let folder = drawn(&listed(LOOP_EVICTION, &[1, 2], rate));
    let svg = text(&folder, "charts/loop_eviction-sweep.svg");
    let lines = lines(&svg);
    for name in ["mutex", "spinlock", "modulo", "lock-free", "local", "local-modulo"] {
        assert!(lines.contains_key(name), "{name}");
    }
    assert!(!lines.contains_key("cas"));
}

#[test]
fn a_chart_draws_the_throughput_of_a_tight_loop_and_the_cost_of_a_miss() {
    let rate = |info: &ContenderInfo, _, _| if info.id == "mutex" { 2e7 } else { 1e8 };
    // 50 ns, less the floor's 0.1.
    let (lined, barred) = (listed(LOOP_EVICTION, &[1, 2], rate), listed(LOOP_EVICTION, &[1], rate));
    for (run, sweep, per_miss) in [
        (lined, "mutex: 20 M at 1, 20 M at 2", "mutex: 49.9 at 1, "),
        (barred, ">20.0 M<", ">49.9 ns<"),
    ] {
        let folder = drawn(&run);
        for (workload, figure) in [("sweep", sweep), ("per-miss", per_miss)] {
            let svg = text(&folder, &format!("charts/loop_eviction-{workload}.svg"));
            assert!(svg.contains(figure), "{figure} in {svg}");
        }
    }
}

#[test]
fn a_fast_family_gets_one_bar_and_crowds_out_no_crate() {
    fn is_fibonacci(info: &ContenderInfo) -> bool {
        info.get(FAMILY).is_some_and(|it| it == "Lagged Fibonacci")
    }
    let run = listed(RANDOM_EVICTION, &[1], |info, at, _| {
        (if is_fibonacci(info) { 1e9 } else { 1e7 }) * (1. + at as f64 / 10.)
    });
    let (view, headline) = (run.view(), id(RANDOM_EVICTION, "", 1).contest());
    let chosen = lead::chosen(&view, headline);
    let infos = || chosen.iter().map(|it| run.contender(&headline.id(it)).unwrap());
    assert_eq!(infos().filter(|it| is_fibonacci(it)).count(), 1);
    assert!(["splitmix32", "thread-rng", "mine"].iter().all(|it| chosen.contains(it)));
    let crates: BTreeSet<_> = infos().filter_map(|it| it.published_crate()).collect();
    let expected = ["fastrand", "rand", "rand_chacha", "rand_pcg", "rand_xoshiro"];
    assert!(expected.iter().all(|it| crates.contains(it)), "{crates:?}");
}

#[test]
fn a_contender_keeps_its_colour_and_shares_it_in_no_lead_chart_that_the_palette_covers() {
    let mut run = free_lists();
    let is_kept = |name: &str| !["mine", "micro-queues"].contains(&name);
    run.shown.measurements.retain(|row| is_kept(&row.id.contender));
    let (folder, mut colours) = (drawn(&run), BTreeMap::new());
    for name in ["evict", "per-miss", "evict-all", "per-miss-all"] {
        let svg = text(&folder, &format!("charts/free_list-{name}.svg"));
        let lines = lines(&svg);
        for (&line, (classes, _)) in &lines {
            let first = colours.entry(line.to_owned()).or_insert_with(|| classes[0].to_owned());
            assert_eq!(first, classes[0], "{line} in {name}");
        }
        let distinct: BTreeSet<_> = lines.values().map(|it| it.0[0]).collect();
        assert!(name.ends_with("all") || distinct.len() == lines.len(), "{name}");
    }
    assert!(colours.len() > 30);
}

#[test]
fn a_disqualified_leader_is_marked_in_the_tight_loop_too_and_the_recommendation_is_bold() {
    let folder = drawn(&free_lists());
    let svg = text(&folder, "charts/free_list-evict.svg");
    let lines = lines(&svg);
    let (classes, markup) = &lines["cached-stack"];
    assert!(
        classes.contains(&"ruled-out") && markup.contains("disqualified: strands 25"),
        "{markup}"
    );
    let bold: Vec<_> = lines.iter().filter(|it| it.1.0.contains(&"bold")).map(|it| *it.0).collect();
    assert_eq!(bold, ["sharded"]);
    let readme = text(&folder, "README.md");
    assert_eq!(readme.matches("| 1 | `cached-stack` **disqualified: strands 25").count(), 2);
    assert!(readme.contains("| Any | `cached-stack` **disqualified: strands 25"), "{readme}");
}

#[test]
fn a_chart_recommends_outright_only_what_the_card_says_to_use() {
    for (hit_percent, keeps_baseline) in [(100., true), (0., false)] {
        let mut run = free_lists();
        run.settings.hit_percent = Some(hit_percent);
        let folder = drawn(&run);
        let svg = text(&folder, "charts/free_list-per-miss.svg");
        let markup = lines(&svg)["sharded"].1;
        assert!(markup.contains("recommended"), "{markup}");
        assert_eq!(markup.contains("recommended if it matters"), keeps_baseline, "{markup}");
        assert_eq!(text(&folder, "README.md").contains("Keep `std-mutex-deque`"), keeps_baseline);
    }
}

#[test]
fn a_chart_links_to_criterions_comparison_only_if_the_folder_has_it() {
    let mut run = free_lists();
    for row in &mut run.shown.measurements {
        let BenchmarkId { group, workload, contender, threads } = &row.id;
        row.criterion_page =
            Some(format!("criterion/{group}_{workload}/{contender}/{threads}/report/index.html"));
    }
    let folder = drawn(&run);
    assert!(!text(&folder, "index.html").contains("href=\"criterion"));
    let pages = folder.path().join("criterion/free_list_evict/report");
    fs::create_dir_all(&pages).unwrap();
    fs::write(pages.join("index.html"), "").unwrap();
    redraw(&run.alone(), folder.path()).unwrap();
    let readme = text(&folder, "README.md");
    assert_eq!(readme.matches("](criterion/").count(), 1);
    let at = |it: &str| readme.find(it).unwrap();
    let link = at("](criterion/free_list_evict/report/index.html)");
    assert!(at("free_list-evict.svg") < link && link < at("free_list-evict-all.svg"));
}

#[test]
fn a_file_that_marks_no_thesis_winner_gets_them_when_it_is_completed() {
    let mut run = free_lists();
    run.contenders.iter_mut().for_each(|it| it.set(THESIS_WINNER, None));
    let mut run = read(drawn(&run).path()).unwrap().0.remove(0);
    Suite::standard().complete(&mut run);
    let winners = run.contenders.iter().filter(|it| it.get(THESIS_WINNER).is_some());
    assert_eq!(winners.map(|it| &*it.id).collect::<Vec<_>>(), ["vyukov-counted", "micro-queues"]);
}
