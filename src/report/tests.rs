use std::fs;
use std::path::Path;

use super::{ending, read, redraw};
use crate::results::*;
use crate::suite::random_eviction::{MAX_FRAMES, RANGE, WORST_BIAS};
use crate::suite::{Suite, page_latch, pool};
use crate::verdict::made_up::PER_MISS;
use crate::verdict::made_up::{self, id};
use crate::verdict::made_up::{FREE_LIST, LOOP_EVICTION, RANDOM_EVICTION};

fn write(run: &Run, folder: &Path) -> anyhow::Result<()> {
    super::write(&run.alone(), folder)
}

/// The summary's words, without their layout.
fn summary(run: &Run) -> String {
    Vec::from_iter(super::summary(&run.alone()).split_whitespace()).join(" ")
}

struct Written(tempfile::TempDir);

impl Written {
    fn of(run: &Run) -> Self {
        let folder = tempfile::tempdir().unwrap();
        write(run, folder.path()).unwrap();
        Self(folder)
    }

    fn text(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn put(&self, name: &str, text: &str) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn first_screen(&self) -> String {
        let page = self.text("index.html");
        page[page.find("<main>").unwrap()..page.find("<section").unwrap()].replace("&#x2f;", "/")
    }
}

/// `solo` wins alone, `pair` and `peer` tie on both cores, and `crowd` wins when oversubscribed.
fn small() -> Run {
    let mut run = made_up::empty(2);
    let rates = [
        (FLOOR, [900., 900., 900.]),
        ("solo", [90., 20., 10.]),
        ("pair", [40., 61., 40.]),
        ("peer", [30., 60., 40.]),
        ("crowd", [10., 10., 80.]),
    ];
    for (name, rates) in rates {
        for (threads, rate) in [1, 2, 4].into_iter().zip(rates) {
            let info = run.add(id(FREE_LIST, name, threads), rate * 1e6);
            info.usage = Some(format!("{name}::new(frames)"));
            info.caveat = Some(format!("Mind {name}."));
        }
    }
    run.decided()
}

#[test]
fn the_first_screen_recommends_for_the_most_threads_that_fit_the_cores() {
    let mut run = small();
    let caution = Caution { contender: "peer".into(), text: "unfair: by half".into() };
    run.shown.verdicts.iter_mut().for_each(|verdict| verdict.cautions.push(caution.clone()));
    let written = Written::of(&run);
    let (screen, readme) = (written.first_screen(), written.text("README.md"));
    for expected in ["2 threads", "3.05×", "Mind pair.", "new(frames)"] {
        assert!(screen.contains(expected) && readme.contains(expected), "{expected}");
    }
    assert!(screen.contains(r#"<p class="choice"><code>pair</code>"#));
    assert!(readme.contains("**Tied with:** `peer` **unfair**"));
    assert!(readme.contains("pair::new(frames)") && readme.contains("unfair: by half"));
    assert!(!screen.contains("crowd") && !screen.contains(FLOOR));
    assert!(readme.contains("](charts/free_list-evict.svg)"));
    assert!(written.text("charts/free_list-evict.svg").contains("oversubscribed"));
}

#[test]
fn floor_is_shown_but_not_ranked() {
    let readme = Written::of(&small()).text("README.md");
    assert!(
        readme.contains("|  | `floor` | 900 M |") && readme.contains("| 1 | `pair` **best** |")
    );
}

#[test]
fn doubts_come_before_the_answer() {
    let mut run = small();
    run.warnings.push("The cores moved.".into());
    run.failures.push(Failure { id: id(FREE_LIST, "leaky", 2), reason: "lost frame 7".into() });
    run.settings.filter = Some("evict".into());
    let written = Written::of(&run);
    for text in [written.first_screen(), written.text("README.md"), summary(&run)] {
        for doubt in ["The cores moved.", "lost frame 7", "Filtered run"] {
            assert!(text.find(doubt).unwrap() < text.find("pair").unwrap(), "{doubt}");
        }
    }
    assert!(
        written
            .text("results.csv")
            .contains("free_list,evict,leaky,2,,,,,false,,,,,,,,lost frame 7,")
    );
}

#[test]
fn both_data_files_have_a_line_for_each_measurement() {
    let (run, table) = (small(), Written::of(&small()).text("results.csv"));
    assert!(table.starts_with("group,workload,contender,threads,ops_per_sec,low,high,"));
    assert!(table.contains("free_list,evict,crowd,4,80000000.0,79200000.0,80800000.0,0,true,"));
    assert_eq!(table.lines().count(), 1 + run.shown.measurements.len());
    let json = Written::of(&run).text("results.json");
    assert_eq!(
        json.lines().filter(|it| it.contains("thread_ops")).count(),
        run.shown.measurements.len()
    );
}

#[test]
fn a_users_words_stay_text_in_every_file() {
    const WORDS: &str = "=<img src=x>|[a](b)\x1b[2J\n# c";
    let mut run = made_up::empty(2);
    for id in [id(FREE_LIST, WORDS, 1), id(FREE_LIST, WORDS, 2), id(RANDOM_EVICTION, WORDS, 1)] {
        let info = run.add(id, 1e6);
        (info.origin, info.description, info.source) = (Origin::User, WORDS.into(), WORDS.into());
        info.caveat = Some(WORDS.into());
        info.set(FAMILY, WORDS.to_owned());
    }
    run.failures.push(Failure { id: id(LOOP_EVICTION, WORDS, 1), reason: WORDS.into() });
    (run.started, run.machine.cpu, run.settings.filter) =
        (WORDS.into(), WORDS.into(), Some(WORDS.into()));
    run.warnings.push(WORDS.into());
    let run = run.decided();

    let written = Written::of(&run);
    let charts = ["charts/free_list-evict.svg", "charts/random_eviction-draw.svg"];
    for name in ["index.html", "README.md"].into_iter().chain(charts) {
        let text = written.text(name);
        assert!(
            text.contains("&lt;img") && !text.contains("<img") && !text.contains('\x1b'),
            "{name}"
        );
    }
    assert!(!written.text("README.md").contains("[a](b)"));
    assert!(!written.text("README.md").contains("\n# c"));
    assert!(!summary(&run).contains('\x1b'));
    let table = written.text("results.csv");
    let mut records = csv::Reader::from_reader(table.as_bytes()).into_records();
    assert!(records.all(|record| record.unwrap().iter().all(|field| !field.starts_with('='))));
    assert_eq!(read(written.0.path()).unwrap().0[0].warnings, [WORDS]);
}

#[test]
fn generators_show_their_family_state_bias_and_range() {
    let mut run = made_up::empty(2);
    let narrow = run.add(id(RANDOM_EVICTION, "narrow", 1), 2e9);
    narrow.set(MAX_FRAMES, 1000);
    narrow.set(FAMILY, "Old".to_owned());
    let wide = run.add(id(RANDOM_EVICTION, "wide", 1), 1e9);
    wide.set(STATE_BYTES, 2048);
    wide.set(WORST_BIAS, 0.000_012_4);
    let written = Written::of(&run.decided());
    let chart = written.text("charts/random_eviction-draw.svg");
    assert!(["Old", "reaches only 1,000 frames", "2 KiB"].iter().all(|it| chart.contains(it)));
    assert!(written.text("README.md").contains("| 2 KiB | 0.00124% |"));
    assert!(!written.first_screen().contains("narrow"));
}

#[test]
fn a_port_stands_beside_its_twin() {
    let mut run = made_up::empty(1);
    run.add(id(FREE_LIST, "ring", 1), 90e6);
    assert!(!Written::of(&run).text("README.md").contains("C++ original"));
    run.add(id(FREE_LIST, "cpp-ring", 1), 60e6).twin_of = Some("ring".into());
    assert!(Written::of(&run).text("README.md").contains("| `ring` | `cpp-ring` | **1.50×** ("));
}

#[test]
fn links_lead_only_to_files_within_the_folder() {
    let mut run = small();
    let written = Written::of(&run);
    let outside = written.0.path().join("results.json").display().to_string();
    let pages =
        ["criterion/a b/index.html", "criterion/gone.html", &outside, "charts/../README.md"];
    for (row, page) in run.shown.measurements.iter_mut().zip(pages) {
        row.criterion_page = Some(page.into());
    }
    assert!(!written.text("index.html").contains("href=\"criterion"));
    written.put(pages[0], "");
    written.put("criterion/report/index.html", "");
    redraw(&run.alone(), written.0.path()).unwrap();

    let page = written.text("index.html");
    let links = page.split("<a href=\"").skip(1).map(|rest| &rest[..rest.find('"').unwrap()]);
    let links: Vec<&str> = links.filter(|link| !link.starts_with('#')).collect();
    let expected = [
        "criterion/a%20b/index.html",
        "results.json",
        "results.csv",
        "criterion/report/index.html",
    ];
    assert_eq!(links, expected);
}

#[test]
fn a_later_run_removes_our_old_charts_and_nothing_else() {
    let written = Written::of(&small());
    written.put("charts/kept.svg", &written.text("charts/free_list-evict.svg"));
    written.put("charts/notes.txt", "mine");
    written.put("README.md", "mine");
    let mut later = made_up::empty(2);
    later.add(id(LOOP_EVICTION, "hand", 1), 1e6);
    write(&later, written.0.path()).unwrap();

    let charts = fs::read_dir(written.0.path().join("charts")).unwrap();
    let mut names: Vec<_> = charts.map(|entry| entry.unwrap().file_name()).collect();
    names.sort();
    assert_eq!(
        names,
        ["kept.svg", "loop_eviction-sweep-narrow.svg", "loop_eviction-sweep.svg", "notes.txt"]
    );
    assert_eq!(written.text("README.md"), "mine");
    assert!(!written.text("index.html").contains("crowd"));
}

#[test]
fn the_groups_keep_their_order_and_each_its_own_date() {
    let mut latest = made_up::empty(8);
    latest.started = "2002-02-02T02:02:02Z".into();
    latest.add(id(LOOP_EVICTION, "hand", 1), 1e6);
    let (runs, written) =
        (small().alone().after(latest.decided()), Written(tempfile::tempdir().unwrap()));
    super::write(&runs, written.0.path()).unwrap();
    let screen = written.first_screen();
    assert!(screen.contains("Run of 2001-02-03 04:05 UTC") && screen.contains("2 usable cores"));
    assert!(screen.contains("loop_eviction from a run of 2002-02-02 02:02 UTC"));
    assert!(screen.find("<code>pair").unwrap() < screen.find("<code>hand").unwrap());
    assert!(!super::summary(&runs).contains("pair"));
}

#[test]
fn constraints_with_the_same_winners_share_a_row() {
    let readme = Written::of(&small()).text("README.md");
    assert_eq!(readme.matches("| Any, Std or a crate |").count(), 3, "{readme}");
    assert!(readme.find("](charts/free_list-evict.svg)") < readme.find("### Verdicts"));
}

#[test]
fn a_file_with_only_the_required_fields_is_drawn_and_left_as_it_is() {
    let minimal = r#"{"format": 1, "machine": {}, "settings": {}, "from_a_later_release": true,
        "measurements": [{"group": "free_list", "workload": "evict", "contender": "ring",
            "threads": 1, "ops_per_sec": 5, "low": 4, "high": 6}],
        "verdicts": [{"group": "free_list", "workload": "evict", "threads": 1, "need": "any",
            "best": ["ring"]}]}"#;
    let written = Written(tempfile::tempdir().unwrap());
    written.put("results.json", minimal);
    let mut runs = read(written.0.path()).unwrap();
    Suite::standard().complete(&mut runs.0[0]);
    redraw(&runs, written.0.path()).unwrap();
    assert!(written.first_screen().contains("<code>ring</code>"));
    assert_eq!(written.text("results.json"), minimal);
}

#[test]
fn absurd_values_are_drawn_without_a_panic() {
    let odd = [0., -1., 1e-300, 1., 1e308, -1e308];
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..40 {
        let mut run = small();
        let threads = random.choice([0, 3, usize::MAX]).unwrap();
        let mut any = || random.choice(odd).unwrap();
        for row in &mut run.shown.measurements {
            (row.ops_per_sec, row.low, row.high, row.fairness) = (any(), any(), any(), Some(any()));
        }
        run.add(id(FREE_LIST, "", threads), any()).twin_of = Some("pair".into());
        run.add(id(LOOP_EVICTION, "local", threads), any());
        run.probes.resize_with(4, || Probe {
            at: any(),
            reference_ns: any(),
            ..Default::default()
        });
        run.seconds = any();
        run.shown.measurements[1].rounds.clear();
        run.shown.verdicts[0].best.clear();
        let page = super::page::build(&run.alone(), Path::new("."));
        assert!(!page.to_html().unwrap().contains("NaN") && !summary(&run).contains("NaN"));
    }
}

#[test]
fn every_series_of_a_large_run_is_named_in_its_chart() {
    let run = made_up::large();
    let written = Written::of(&run);
    for info in &run.contenders {
        let chart = written.text(&format!("charts/{}-{}-all.svg", info.group, info.workloads[0]));
        assert!(chart.contains(&format!(">{}<", info.id)), "{}", info.id);
    }
}

#[test]
fn a_large_runs_first_screen_is_of_all_physical_cores_and_its_charts_lead_with_few_lines() {
    let written = Written::of(&made_up::large());
    assert!(written.first_screen().contains("192 threads"));
    assert!(written.text("charts/free_list-evict.svg").matches("class=\"series ").count() <= 8);
}

/// In `per-miss`, `quick` costs 10 ns with the cores near and `steady` 40, and far they cost 90 and 50.
fn flipping() -> Run {
    let costs = [
        (FLOOR, [0., 0.]),
        ("quick", [10., 90.]),
        ("steady", [40., 50.]),
        ("std-mutex-deque", [110., 400.]),
    ];
    let of_contender = |(name, ns): (&str, [f64; 2])| {
        let id = BenchmarkId { workload: PER_MISS, ..id(FREE_LIST, name, 2) };
        let is_far = |round| usize::from(round % 5 > 2);
        made_up::series(id, 50, |round| {
            (1e9 / (30. + ns[is_far(round)]), [[35., 200.][is_far(round)]; 2])
        })
    };
    made_up::empty(2).analysed(costs.map(of_contender).into())
}

#[test]
fn page_terminal_and_csv_give_one_figure_and_name_the_other_placements_winner() {
    let run = flipping();
    let written = Written::of(&run);
    for text in [written.first_screen(), summary(&run)] {
        let text = text.replace('\u{a0}', " ");
        for expected in [
            "110 ns per miss",
            "saves 100 ns per miss",
            "1% of a core at 100,000 misses/s",
            "It does not matter at 99% hits.",
            "cores near",
        ] {
            assert!(text.contains(expected), "{expected}: {text}");
        }
    }
    let readme = written.text("README.md");
    assert!(readme.contains("on cores that are far apart, it is slower than `steady`"), "{readme}");
    assert!(readme.contains("| `quick` | 10.0 ns | **30.0 ns** under `steady`"), "{readme}");
    assert!(readme.contains("| 1 | `quick` **best** | 10.0 ns |"), "{readme}");
    assert!(
        readme[readme.find("## Cores far").unwrap()..]
            .contains("| `steady` | 50.0 ns | **40.0 ns** under `quick`")
    );
    let table = written.text("results.csv");
    let (_, cost) =
        table.lines().find(|it| it.contains(",quick,")).unwrap().split_once(",near,35.0,").unwrap();
    assert!((cost.split(',').next().unwrap().parse::<f64>().unwrap() - 10.).abs() < 0.01, "{cost}");
    assert_eq!(read(written.0.path()).unwrap().0[0].other_placements.len(), 1);
    assert!(!Written::of(&small()).text("index.html").to_lowercase().contains("cores near"));
}

/// Whole requests of 50 ns, with `lru-list` at 400 and `pin-count` no slower than `tuned`.
fn habits() -> Run {
    let mut run = made_up::empty(2);
    run.settings.hit_percent = Some(90.);
    let contest = Contest { group: pool::GROUP, workload: Workload("habits"), threads: 2 };
    for (name, ns) in [("tuned", 50.), ("lru-list", 400.), ("pin-count", 49.9)] {
        run.add(contest.id(name), 2e9 / ns).description = format!("With {name}: more words");
        let figures = PoolFigures { baseline: "tuned".into(), frames: 1000, ..Default::default() };
        run.shown.measurements.last_mut().unwrap().pool = Some(figures);
    }
    run.decided()
}

#[test]
fn the_first_screen_draws_the_measured_requests_or_names_the_command_for_them() {
    let (run, written) = (habits(), Written::of(&habits()));
    let chart = written.text("charts/pool-habits.svg");
    for text in [written.first_screen(), summary(&run), chart] {
        for expected in ["at 90% hits", "400 ns", "350 ns more", "tied"] {
            assert!(text.contains(expected), "{expected}: {text}");
        }
        assert!(text.find("With lru-list").unwrap() < text.find("With tuned").unwrap());
    }
    for text in [written.first_screen(), summary(&run)] {
        assert_eq!(text.matches("do not add up").count(), 1);
        assert!(text.contains("1,000 frames, not the run") && !text.contains("cargo bench"));
    }
    for text in [Written::of(&flipping()).first_screen(), summary(&flipping())] {
        assert!(text.contains("cargo bench -- pool/habits"), "{text}");
    }
}

#[test]
fn no_cost_is_printed_below_zero() {
    let of_contender = |(name, ns): (&str, f64)| {
        let id = BenchmarkId { workload: PER_MISS, ..id(FREE_LIST, name, 1) };
        made_up::series(id, 30, |_| (1e9 / (30. + ns), [0.; 2]))
    };
    let costs = [(FLOOR, 0.), ("quick", -2.), ("std-mutex-deque", 10.)];
    let run = made_up::empty(2).analysed(costs.map(of_contender).into());
    for text in [Written::of(&run).text("README.md"), summary(&run)] {
        assert!(text.contains("≈ 0 ns") && !text.contains("-2.0"), "{text}");
    }
}

/// Contenders at these costs in the workload that decides in their group.
fn priced(mut run: Run, group: GroupId, costs: &[(&str, f64)]) -> Run {
    let workload = run.choice_mut(group).unwrap().workload;
    let of_contender = |&(name, ns): &(&str, f64)| {
        let id = BenchmarkId { workload, ..id(group, name, 1) };
        run.enter(&id).usage = Some(format!("new_{name}()"));
        made_up::series(id, 30, |_| (1e9 / (30. + ns), [0.; 2]))
    };
    let series = [(FLOOR, 0.)].iter().chain(costs).map(of_contender).collect();
    run.analysed(series)
}

fn card(run: &Run, group: GroupId) -> super::kit::Card {
    super::cards::of(&run.view(), group).unwrap()
}

#[test]
fn a_cards_headline_and_code_are_what_to_do() {
    let with_baseline_at = |ns| {
        let costs = [("quick", 10.), ("std-mutex-deque", ns)];
        card(&priced(made_up::empty(2), FREE_LIST, &costs), FREE_LIST)
    };
    for (ns, headline, code, grounds) in [
        (10.5, "Keep std-mutex-deque", "new_std-mutex-deque()", "quick is tied with it"),
        (110., "Keep std-mutex-deque", "new_std-mutex-deque()", "quick saves 100 ns per miss"),
        (5010., "Use quick", "new_quick()", "saves 5 µs per miss (at least 5 µs)"),
    ] {
        let card = with_baseline_at(ns);
        assert!(card.choice.to_string().starts_with(headline), "{card:?}");
        assert!(card.grounds.to_string().contains(grounds), "{card:?}");
        assert_eq!(card.usage.as_deref(), Some(code));
    }
    assert!(with_baseline_at(110.).details.iter().any(|it| it.1.to_string() == "new_quick()"));
}

#[test]
fn no_card_offers_to_save_more_than_the_baseline_costs() {
    let of_contender = |(name, costs): (&str, [f64; 3])| {
        let id = BenchmarkId { workload: PER_MISS, ..id(FREE_LIST, name, 1) };
        // Of the nine rounds that decide, one is fast and one is disturbed.
        made_up::series(id, 17, |round| {
            (1e9 / (30. + costs[(16 - round as usize).min(2)]), [0.; 2])
        })
    };
    let costs = [(FLOOR, [0.; 3]), ("quick", [20.; 3]), ("std-mutex-deque", [15., 200., 35.])];
    let run = made_up::empty(2).analysed(costs.map(of_contender).into());
    let card = card(&run, FREE_LIST);
    assert!(card.choice.to_string().contains("35.0"), "{card:?}");
    assert!(card.grounds.to_string().ends_with("saves at most 35.0 ns per miss."), "{card:?}");
}

#[test]
fn the_latchs_first_sentence_holds_its_condition_in_an_older_file_too() {
    let costs = [("hybrid", 2.), ("std-rwlock", 24.)];
    let mut run = priced(made_up::empty(2), page_latch::GROUP, &costs);
    let answer = |run: &Run| card(run, page_latch::GROUP).answer.to_string();
    let expected = "It matters if all threads read one page, such as a tree's root.";
    assert_eq!(answer(&run), expected);
    run.choice_mut(page_latch::GROUP).unwrap().condition = None;
    Suite::standard().complete(&mut run);
    assert_eq!(answer(&run), expected);
}

#[test]
fn a_generators_card_names_the_method_and_the_bias_of_that_pair() {
    let advice = |thread_rng_ns: f64, methods: &[(&str, f64, f64)]| {
        let costs = [("wyrand", 3.), ("thread-rng", thread_rng_ns)];
        let mut run = priced(made_up::empty(2), RANDOM_EVICTION, &costs);
        run.contenders[1].set(WORST_BIAS, 2.9e-15);
        run.contenders[2].set(WORST_BIAS, 1.24e-5);
        for &(name, rate, bias) in methods {
            let id = BenchmarkId { workload: RANGE, ..id(RANDOM_EVICTION, name, 1) };
            run.add(id, rate).set(WORST_BIAS, bias);
        }
        let mut run = run.decided();
        run.choice_mut(RANDOM_EVICTION).unwrap().mapping = None;
        Suite::standard().complete(&mut run);
        let card = card(&run, RANDOM_EVICTION);
        format!("{} {}", card.advice, card.details.last().unwrap().1)
    };
    let [usual, lemire] = [("multiply-shift", 100., 1.24e-5), ("lemire", 101., 0.)];
    let faster = [usual, ("float-multiply", 121., 1.24e-5), ("lemire", 120., 0.)];
    for (said, expected) in [
        (
            advice(14., &[usual, lemire]),
            "by multiply-shift, with a bias of 0.00124% at 53,467 frames.",
        ),
        (advice(5e3, &[usual, lemire]), "by multiply-shift, with a bias of 2.9e-13% at"),
        (advice(5e3, &[usual, lemire]), "compared only on 32-bit words from xoshiro256++"),
        (advice(5e3, &[usual, lemire]), "at 53,467 frames. The bias is"),
        // The card's code has the usual method, whatever wins the tight loop.
        (advice(5e3, &faster), "by multiply-shift, with a bias of 2.9e-13% at"),
        (advice(5e3, &faster), "from xoshiro256++, lemire is the fastest, with no bias."),
        (advice(5e3, &[lemire]), "by multiply-shift, with a bias of 2.9e-13% at"),
        (advice(5e3, &[]), "by multiply-shift, with a bias of 2.9e-13% at"),
        (advice(5e3, &[]), "did not compare the methods"),
    ] {
        assert!(said.contains(expected), "{said}");
    }
}

#[test]
fn the_advice_for_all_six_groups_and_both_paths_fit_one_screen() {
    let mut runs = read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("reports/reference")).unwrap();
    runs.0.iter_mut().for_each(|run| Suite::standard().complete(run));
    runs.0[0].warnings.push("The cores moved.".into());
    for width in [80, 100, 200] {
        let advice = ending::advice(&runs, width);
        assert!(advice.lines().count() <= 21, "{advice}");
        assert!(advice.lines().all(|it| it.chars().count() <= width), "{advice}");
        let headlines = advice.lines().filter(|it| it.contains(": Keep ") || it.contains(": Use "));
        assert_eq!(headlines.count(), 6, "{advice}");
        assert!(advice.contains("multiply-shift") || advice.contains("fastest on"), "{advice}");
        assert!(advice.lines().last().unwrap().contains("Warning"), "{advice}");
    }

    let written = Written::of(&small());
    let folder = written.0.path();
    let ours = format!("Report: {}\n", folder.join("index.html").display());
    assert_eq!(ending::paths(folder), ours);
    written.put("criterion/report/index.html", "");
    let theirs = folder.join("criterion/report/index.html");
    assert_eq!(ending::paths(folder), format!("{ours}Criterion: {}\n", theirs.display()));
}

#[test]
fn cs_rand_is_not_taken_for_the_crate() {
    let mut run = made_up::empty(1);
    run.add(id(RANDOM_EVICTION, "simd", 1), 2e9);
    run.add(id(RANDOM_EVICTION, "rand", 1), 1e9);
    assert!(summary(&run.decided()).contains("over rand (C's rand())"));
}

#[test]
fn a_latency_within_one_tick_of_the_timer_says_so() {
    let mut run = small();
    let latency = Latency {
        p50_ns: 0.,
        p99_ns: 42.,
        p999_ns: 125.,
        timer_ns: 0.,
        tick_ns: Some(42.),
        step_ns: Some(42.),
    };
    run.shown.measurements.iter_mut().for_each(|row| row.latency = Some(latency));
    let readme = Written::of(&run).text("README.md");
    assert!(
        readme.contains("| ≤ 42 ns | ≤ 42 ns | 125 ns |")
            && readme.contains("ticks only every 42 ns")
    );
    let latency = Latency { tick_ns: None, step_ns: Some(10.), ..latency };
    run.shown.measurements.iter_mut().for_each(|row| row.latency = Some(latency));
    assert!(Written::of(&run).text("README.md").contains("The timer steps by 10 ns"));
}

#[test]
#[ignore = "writes target/made-up for the browser check"]
fn write_a_made_up_run_of_192_cores() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("target/made-up");
    write(&made_up::large(), &folder).unwrap();
    assert_eq!(read(&folder).unwrap().0[0].settings.threads.last(), Some(&768));
}
