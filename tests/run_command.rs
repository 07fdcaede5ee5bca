//! `framebench run` and `list`, as a user calls them.
#![cfg(feature = "suite")]

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;

/// The command, run in `folder` with no cargo on the path and none of the caller's settings.
fn framebench(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_framebench"));
    command.args(arguments.split(' ')).current_dir(folder).env_clear();
    command
}

fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn assert_refused(command: &mut Command, words: &[&str]) {
    let output = command.output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(2), "{command:?}: {message}");
    assert!(words.iter().all(|word| message.contains(word)), "{command:?}: {message}");
    assert!(output.stdout.is_empty() && !message.contains("Benchmarking"), "{command:?}");
}

fn results(report: &Path) -> Value {
    serde_json::from_slice(&fs::read(report.join("results.json")).unwrap()).unwrap()
}

fn rows(results: &Value) -> &[Value] {
    results["measurements"].as_array().unwrap()
}

#[test]
fn bad_settings_are_refused_by_flag_and_by_variable() {
    let folder = tempfile::tempdir().unwrap();
    for (flag, values) in [
        ("threads", &["0", "two", "4097", "1,,2", "-1", "1,024", "4-1"][..]),
        ("frames", &["0", "268435457", "1e9", "1.000", "131,072", "64k"]),
        ("batch", &["0", "53468"]),
        ("work-ns", &["-5", "1000001"]),
        ("workload", &["evcit"]),
        ("groups", &["free_lists"]),
        ("hit-percent", &["101", "0.99"]),
        ("workers", &["0", "4097"]),
        ("touch-kib", &["-1", "65537"]),
        ("placement", &["near"]),
        ("seed", &["18446744073709551616"]),
    ] {
        let variable = format!("FRAMEBENCH_{}", flag.to_uppercase().replace('-', "_"));
        let names = [&*format!("--{flag}"), &variable];
        for value in values {
            assert_refused(
                &mut framebench(folder.path(), &format!("run --{flag} {value}")),
                &names,
            );
            assert_refused(framebench(folder.path(), "run").env(&variable, value), &names);
        }
    }
    assert_refused(
        &mut framebench(folder.path(), "run no-such-thing"),
        &["FILTER `no-such-thing`"],
    );
    assert_refused(
        framebench(folder.path(), "run sweep").env("FRAMEBENCH_AROUND", "1"),
        &["--around", "loop_eviction/per-miss"],
    );
    assert_refused(&mut framebench(folder.path(), "run ("), &["FILTER `(`"]);
    assert_refused(
        &mut framebench(folder.path(), "run --workload handoff --threads 1"),
        &["needs 2"],
    );
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0, "a refusal should leave nothing");
}

#[test]
fn a_value_in_two_words_is_refused_with_its_spelling() {
    let folder = tempfile::tempdir().unwrap();
    for (arguments, spelling) in [
        ("run --threads 1 2", "--threads 1,2"),
        ("run sweep --threads=1 2 4", "--threads 1,2,4"),
        ("run --threads 1, 2", "--threads 1,2"),
        ("run --frames 131 072", "--frames 131072"),
        ("run --workers 8 16", "--workers 8"),
        ("run --frames 64 k", "own unit"),
        ("run --dry-run 0", "no value"),
        ("run --workload sweep evict", "sweep,evict"),
        ("run --placement compact spread", "both placements"),
        ("selfcheck --threads 1 2", "--threads 1,2"),
        ("replay --frames 100 200", "--frames 100,200"),
        ("replay --seed 1 2", "--seed 1,2"),
        ("stream pcg32 --count 1 000", "--count 1000"),
        ("stream pcg32 --count 1,000", "write 1000"),
    ] {
        assert_refused(&mut framebench(folder.path(), arguments), &[spelling]);
    }
    fs::write(folder.path().join("200"), "1\n2\n").unwrap();
    succeed(&mut framebench(folder.path(), "replay --frames 100 200"));
}

#[test]
fn plain_spellings_and_empty_variables_plan_the_same_run() {
    let folder = tempfile::tempdir().unwrap();
    let plan = |flags| framebench(folder.path(), &format!("run --dry-run {flags}"));
    let expected = succeed(&mut plan("--threads 1,2,3,4 --frames 1000"));
    assert_eq!(succeed(&mut plan("--threads 1-4 --frames 1e3")), expected);

    let help = succeed(&mut framebench(folder.path(), "run --help"));
    let words = help.split([' ', '=']).filter(|word| word.starts_with("FRAMEBENCH_"));
    let empty: Vec<_> = words.map(|variable| (variable, "")).collect();
    assert!(empty.len() > 10, "{help}");
    assert_eq!(succeed(plan("--threads 1-4 --frames 1_000").envs(empty)), expected);
    assert_eq!(
        succeed(&mut framebench(folder.path(), "stream rand --count 1e1")).lines().count(),
        10
    );
}

#[test]
fn what_is_ignored_or_could_mean_something_else_gets_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    for (arguments, variable, words) in [
        ("run --dry-run", "FRAMEBENCH_THREAD", "mean FRAMEBENCH_THREADS?"),
        ("run --dry-run", "FRAMBENCH_SEED", "mean FRAMEBENCH_SEED?"),
        ("run --dry-run", "FRAMEBENCH_POOL_SIZE", "FRAMEBENCH_FRAMES"),
        ("stream rand --count 1", "FRAMEBENCH_SEED", "--seed"),
        ("run 19937 --dry-run", "OTHER", "taken for FILTER"),
        ("run --dry-run --threads 1,500", "OTHER", "write 1500"),
        ("run --dry-run", "FRAMEBENCH_SEED", ""),
        ("stream rand --count 1 --seed 1", "FRAMEBENCH_SEED", ""),
    ] {
        let output = framebench(folder.path(), arguments).env(variable, "2").output().unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success() && said.contains(words), "{arguments}: {said}");
        assert_eq!(said.starts_with("warning:"), !words.is_empty(), "{arguments}: {said}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_pool_beyond_ulimit_is_refused_and_one_within_it_runs() {
    let folder = tempfile::tempdir().unwrap();
    for limit in ["-v 600000", "-d 300000"] {
        let limited = |arguments: &str| {
            let mut shell = Command::new("sh");
            let script =
                format!("ulimit {limit} && exec \"$0\" run --quick --threads 1 {arguments}");
            shell.args(["-c", &script, env!("CARGO_BIN_EXE_framebench")]).env_clear();
            shell.current_dir(folder.path());
            shell
        };
        for arguments in [
            "evict/vyukov/ --frames 1e8",
            "sweep/batched/ --frames 1e8",
            "pool/miss-1us/ --frames 20000",
            "evict/sharded/ --frames 2^28",
        ] {
            assert_refused(&mut limited(arguments), &["--frames", "MiB are free"]);
        }
        assert_refused(&mut limited("per-miss/local/ --workers 200"), &["--workers"]);
        succeed(&mut limited("evict/sharded/"));
    }
}

#[test]
fn a_folder_that_cannot_be_written_or_is_not_ours_is_refused() {
    for (file, out) in [("file", "file/report"), ("README.md", "."), ("results.json", ".")] {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join(file), "mine").unwrap();
        assert_refused(&mut framebench(folder.path(), &format!("run --out {out}")), &["--out"]);
        assert_eq!(fs::read_to_string(folder.path().join(file)).unwrap(), "mine");
    }
}

#[test]
fn a_run_replaces_its_own_groups_whole_and_keeps_the_others() {
    let folder = tempfile::tempdir().unwrap();
    let report = folder.path().join("reports/latest");
    let printed = succeed(&mut framebench(
        folder.path(),
        "run (evict/vyukov|sweep/cas)/ --quick --threads 1",
    ));
    assert!(printed.trim_end().ends_with("index.html"), "{printed}");
    assert_eq!(rows(&results(&report)).len(), 2);

    succeed(&mut framebench(folder.path(), "run sweep/batched/ --quick --threads 1"));
    let results = results(&report);
    let [row] = rows(&results) else { panic!("{results}") };
    let rate = |field: &str| row[field].as_f64().unwrap();
    assert!(
        0.0 < rate("low")
            && rate("low") <= rate("ops_per_sec")
            && rate("ops_per_sec") <= rate("high")
    );
    assert!(report.join(row["criterion_page"].as_str().unwrap()).is_file());
    assert!(!report.join("criterion/loop_eviction_sweep/cas").exists());
    assert_eq!(rows(&results["companion"])[0]["contender"], "vyukov");
    for file in ["results.csv", "criterion/report/index.html"] {
        let text = fs::read_to_string(report.join(file)).unwrap();
        assert!(text.contains("batched") && text.contains("vyukov"), "{file}");
        assert!(!text.contains(",cas,") && !text.contains("/cas/"), "{file}");
    }
}

#[test]
fn one_frame_and_more_threads_than_cores_work() {
    let folder = tempfile::tempdir().unwrap();
    let threads = std::thread::available_parallelism().unwrap().get() + 1;
    let arguments =
        format!("run /(sharded|batched)/ --quick --frames 1 --threads {threads} --out .");
    succeed(&mut framebench(folder.path(), &arguments));
    let results = results(folder.path());
    assert_eq!(rows(&results).len(), 4);
    for row in rows(&results) {
        assert_eq!(row["oversubscribed"], true);
        assert_eq!(row["thread_ops"].as_array().unwrap().len(), threads);
    }
}

#[test]
fn a_run_whose_reader_has_gone_still_writes_its_report() {
    let folder = tempfile::tempdir().unwrap();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = framebench(folder.path(), "run sweep/local/ --quick --threads 1 --out .");
    let output = command.stdout(Stdio::from(writer)).output().unwrap();
    assert!(output.status.success());
    assert!(!String::from_utf8_lossy(&output.stderr).contains("panicked"));
    assert_eq!(rows(&results(folder.path())).len(), 1);
}

#[test]
fn the_list_has_a_floor_in_each_group_and_the_same_entries_in_both_forms() {
    let folder = tempfile::tempdir().unwrap();
    let entries: Vec<Value> =
        serde_json::from_str(&succeed(&mut framebench(folder.path(), "list --json"))).unwrap();
    let floors = entries.iter().filter(|entry| entry["id"] == "floor").map(|entry| &entry["group"]);
    assert_eq!(
        floors.collect::<Vec<_>>(),
        [
            "free_list",
            "random_eviction",
            "loop_eviction",
            "page_table",
            "page_latch",
            "eviction_policy"
        ]
    );

    let plain = succeed(&mut framebench(folder.path(), "list"));
    let ids: Vec<_> = plain.lines().map(|line| line.split_whitespace().nth(1).unwrap()).collect();
    assert_eq!(entries.iter().map(|entry| &entry["id"]).collect::<Vec<_>>(), ids);
}

#[test]
fn a_dry_run_prints_the_plan_and_leaves_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let plan = succeed(&mut framebench(folder.path(), "run /batched/ --threads 1,4096 --dry-run"));
    for expected in [
        "4 benchmarks, with at least ",
        "loop_eviction/per-miss: 2",
        "4,096 threads",
        "oversubscribed",
    ] {
        assert!(plan.contains(expected), "{expected}: {plan}");
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn a_plan_is_the_same_in_a_folder_that_holds_a_run() {
    let folder = tempfile::tempdir().unwrap();
    let plan = || succeed(&mut framebench(folder.path(), "run pool --dry-run --out ."));
    let before = plan();
    succeed(&mut framebench(folder.path(), "run per-miss/postgres/ --quick --threads 1 --out ."));
    assert_eq!(plan(), before);
}

#[test]
fn the_pool_enters_what_the_same_run_recommends() {
    let folder = tempfile::tempdir().unwrap();
    // The filter admits `postgres` to the pool without naming it, and it is none of the usual ones.
    let arguments = "run per-miss/postg|pool/counters/(?:[mp]) --quick --threads 1 --frames 2000";
    let plan = succeed(&mut framebench(folder.path(), &format!("{arguments} --dry-run")));
    succeed(&mut framebench(folder.path(), &format!("{arguments} --out .")));
    let results = results(folder.path());
    let in_pool = Vec::from_iter(rows(&results).iter().filter(|row| row["group"] == "pool"));
    assert!(plan.contains(&format!("pool/counters: {}\n", in_pool.len() - 1)), "{plan}");
    assert!(in_pool.iter().any(|row| row["contender"] == "postgres"));
}

#[test]
fn the_pages_that_a_killed_first_run_left_are_taken_over_and_a_strangers_are_not() {
    let folder = tempfile::tempdir().unwrap();
    let run = || framebench(folder.path(), "run sweep/cas/ --quick --threads 1 --out .");
    fs::create_dir_all(folder.path().join("criterion/report")).unwrap();
    assert_refused(&mut run(), &["`criterion` of its own"]);
    // As a run leaves it between putting its pages in place and writing its results.
    fs::create_dir(folder.path().join(".criterion-retired")).unwrap();
    succeed(&mut run());
    assert_eq!(rows(&results(folder.path())).len(), 1);
}

#[test]
fn per_miss_prices_a_miss_and_recommends_no_hand_that_loses_hits() {
    let folder = tempfile::tempdir().unwrap();
    let run = |flags| {
        let arguments = format!("run per-miss/(local|mutex)/ --quick --threads 1 --out . {flags}");
        (succeed(&mut framebench(folder.path(), &arguments)), results(folder.path()))
    };
    let (printed, results) = run("--touch-kib 32");
    let pick = &results["recommendations"][0];
    assert_eq!((&pick["contender"], &pick["workers"]), (&"mutex".into(), &64.into()));
    assert!(printed.contains("Eviction counter: Keep mutex "), "{printed}");
    let floor_ns = 1e9 / results["yardsticks"][0]["ops_per_sec"].as_f64().unwrap();
    for row in rows(&results) {
        let [rate, cost] = ["ops_per_sec", "ns_per_miss"].map(|it| row[it].as_f64().unwrap());
        assert!((1e9 / rate - floor_ns - cost).abs() < 1e-6, "{row}");
    }

    // One worker has nobody's pages to evict.
    let hits: Vec<_> = run("--workers 1").1["contenders"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["hit_ratio"].as_f64().unwrap())
        .collect();
    assert!((hits[0] - hits[1]).abs() < 0.002, "{hits:?}");
}

#[test]
fn a_run_of_the_pool_checks_the_recommendation_in_its_folder_and_keeps_its_pages() {
    let folder = tempfile::tempdir().unwrap();
    let run = |filter| {
        let arguments = format!("run {filter} --quick --threads 1 --frames 2000 --out .");
        succeed(&mut framebench(folder.path(), &arguments))
    };
    run("per-miss/postgres/");
    run("pool/counters/(mutex|modulo|postgres)/");
    let page = fs::read_to_string(folder.path().join("README.md")).unwrap();
    let has = |outcome| page.contains(&format!("**In a whole pool:** **{outcome}**"));
    assert!(["Confirmed", "Contradicted", "Not confirmed"].into_iter().any(has), "{page}");
    let results = results(folder.path());
    assert!(rows(&results).iter().any(|row| row["contender"] == "postgres"));
    for row in rows(&results).iter().chain(rows(&results["companion"])) {
        assert!(folder.path().join(row["criterion_page"].as_str().unwrap()).is_file(), "{row}");
    }
}
