//! A setting is used, or the user is told.
#![cfg(feature = "suite")]

use std::fs;
use std::path::Path;
use std::process::Command;

/// The exit code, standard output and standard error. A first word like `A=b` sets a variable.
fn framebench(folder: &Path, line: &str) -> (i32, String, String) {
    let mut words = line.split(' ').peekable();
    let variable = words.next_if(|it| it.contains('=')).and_then(|it| it.split_once('='));
    let mut command = Command::new(env!("CARGO_BIN_EXE_framebench"));
    command.args(words).current_dir(folder).env_clear().envs(variable);
    let output = command.output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    (output.status.code().unwrap(), out, err)
}

#[track_caller]
fn assert_says(code: i32, line: &str, phrases: &[&str]) {
    let folder = tempfile::tempdir().unwrap();
    let (found, _, said) = framebench(folder.path(), line);
    assert_eq!(found, code, "{line}: {said}");
    assert!(phrases.iter().all(|it| said.contains(it)), "{line}: {said}");
    assert_eq!(said.is_empty(), phrases.is_empty(), "{line}: {said}");
}

#[test]
fn a_setting_gets_a_warning_unless_a_selected_workload_reads_it() {
    for (flag, value, reader, other) in [
        ("hit-percent", "99.9", "pool/tables", "pool/locking"),
        ("hit-percent", "99", "page_table", "free_list|random_eviction|loop_eviction"),
        ("write-percent", "50", "page_latch", "page_table"),
        ("work-ns", "100", "page_table", "per-miss"),
        ("work-ns", "100", "page_latch", "random_eviction"),
        ("workers", "8", "pool/counters", "pool/latches"),
        ("workers", "8", "loop_eviction", "sweep"),
        ("touch-kib", "8", "per-miss", "draw"),
        ("batch", "8", "free_list/per-miss", "loop_eviction/per-miss"),
        ("batch", "8", "free_list/evict", "free_list/recycle"),
        ("seed", "8", "draw", "sweep"),
    ] {
        let variable = format!("FRAMEBENCH_{}", flag.to_uppercase().replace('-', "_"));
        let run = |filter| format!("run {filter} --dry-run --threads 1 --frames 2000");
        let warning = [&*format!("warning: No selected workload reads --{flag} ({variable})")];
        assert_says(0, &format!("{} --{flag} {value}", run(reader)), &[]);
        assert_says(0, &format!("{} --{flag} {value}", run(other)), &warning);
        assert_says(0, &format!("{variable}={value} {}", run(other)), &warning);
    }
}

#[test]
fn a_setting_that_is_overruled_or_not_read_by_the_command_gets_a_warning() {
    for (line, phrase) in [
        ("run sweep --dry-run --miss-us 1", "reads --miss-us"),
        ("run draw --dry-run --threads 1,8", "asks for 8"),
        ("run handoff --dry-run --threads 1,2", "asks for 1"),
        ("run sweep --dry-run --threads 1 --placement spread", "changes nothing"),
        ("run per-miss --dry-run --threads 4 --workers 2", "4 workers"),
        ("run page_latch --dry-run --frames 268435456", "at most 4096 frames"),
        ("stream thread-rng --seed 1 --count 1", "ignores --seed"),
        ("FRAMEBENCH_FRAMES=9 list", "`list` does not read FRAMEBENCH_FRAMES"),
    ] {
        assert_says(0, line, &["warning: ", phrase]);
    }
    assert_says(2, "FRAMEBENCH_WORK_NS=9 selfcheck (", &["does not read FRAMEBENCH_WORK_NS"]);
    assert_says(1, "FRAMEBENCH_HIT_PERCENT=9 report .", &["does not read FRAMEBENCH_HIT_PERCENT"]);
}

#[test]
fn a_name_that_selects_nothing_gets_a_warning_with_the_way_to_get_it() {
    for (arguments, phrases) in [
        ("vyukov|dashmpa", ["`dashmpa` in FILTER", "mean `dashmap`?"]),
        ("free_list|page-latch", ["`page-latch` in FILTER", "mean `page_latch`?"]),
        ("(evict|recylce)/vyukov", ["`recylce` in FILTER", "mean `recycle`?"]),
        ("evict/(vyukov|dashmap)", ["`dashmap` in FILTER", "page_table/lookup/dashmap"]),
        ("vyukov|no-list", ["`no-list` in FILTER", "pool/lists/no-list"]),
        ("vyukov|dashmap --groups free_list", ["`dashmap` in FILTER", "Add `page_table`"]),
        ("vyukov|postgres --workload evict", ["`postgres` in FILTER", "Add `sweep`"]),
        ("vyukov/(1|8)$ --threads 1", ["`8` in FILTER", "Add `8` to --threads"]),
        ("--workload evict,handoff --threads 1", ["`handoff` in --workload", "needs 2"]),
        ("vyukov --groups free_list,page_table", ["`page_table` in --groups", "FILTER"]),
    ] {
        assert_says(0, &format!("run {arguments} --dry-run"), &phrases);
    }
    for filter in ["std-rwlock|parking-lot", "page_latch|dashmap", "(?i)VYUKOV|SCC"] {
        assert_says(0, &format!("run {filter} --dry-run"), &[]);
    }
}

#[test]
fn a_refusal_gives_the_nearest_name_or_the_right_count() {
    for (line, phrase) in [
        ("run hit_path", "mean `pool/hit-path`?"),
        ("run hit_path", "page_table|page_latch"),
        ("run parking_lot", "mean `parking-lot`?"),
        ("run Free-List", "mean `free_list`?"),
        ("run crossbeam_array/2", "mean `crossbeam-array`?"),
        ("run --groups page-table", "mean `page_table`?"),
        ("run --workload per_miss", "mean `per-miss`?"),
        ("selfcheck parking_lot", "mean `parking-lot`?"),
        ("run ArrayQueue", "mean `crossbeam-array`?"),
        ("run crossbeam::queue::SegQueue", "mean `crossbeam-seg`?"),
        ("run fastrand", "mean `wyrand`?"),
        ("run fastrand::Rng", "mean `wyrand`?"),
        ("run HashIndex", "mean `scc`?"),
        ("run Treiber", "mean `cas-stack`?"),
        ("run ConcurrentQueue", "`concurrent-queue-bounded` or `concurrent-queue-unbounded`?"),
        ("run lru-k", "mean `lru-2`?"),
        ("run lfu", "`framebench replay --policy lfu`"),
        ("replay --policy postgres", "mean `usage-count`?"),
        ("replay --policy LRU-K", "mean `lru-2`?"),
        ("replay --policy s3fifo", "mean `s3-fifo`?"),
        ("replay --policy random:fastrand", "nearest is `wyrand`"),
        ("run --frames 8G", "pages are 8 KiB, write 1048576"),
        ("run --frames 8 GiB", "pages are 8 KiB, write 1048576"),
    ] {
        assert_says(2, line, &[phrase]);
    }
}

#[test]
fn a_policy_of_replay_that_selects_another_contender_gets_a_warning() {
    assert_says(0, "run arc --dry-run", &["`arc` is a policy of `replay`", "arc4"]);
    assert_says(0, "run arc4 --dry-run", &[]);
}

#[test]
fn the_list_shows_each_contenders_crate_and_type() {
    let (_, list, _) = framebench(Path::new("."), "list");
    let rows = Vec::from_iter(
        list.lines().map(|it| Vec::from_iter(it.split_whitespace().take(4)).join(" ")),
    );
    for expected in [
        "free_list crossbeam-array crossbeam-queue ArrayQueue",
        "free_list flume-bounded flume bounded",
        "free_list cached-stack framebench -",
        "random_eviction wyrand fastrand Rng",
        "page_table dashmap dashmap DashMap",
        "page_latch std-rwlock std RwLock",
        "eviction_policy clock framebench Clock<Batched>",
    ] {
        assert!(rows.iter().any(|it| it == expected), "{expected}: {list}");
    }
}

#[test]
fn a_run_stores_its_traces_digest_and_warnings_and_compare_goes_by_the_digest() {
    let folder = tempfile::tempdir().unwrap();
    let run = |out: &str, trace: &str, pages: u64| {
        let addresses = (0..300).map(|it| format!("{}\n", (it % pages + 1) << 12));
        fs::write(folder.path().join("a.txt"), addresses.collect::<String>()).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_framebench"));
        command.args("run trace/clock/ --threads 1 --frames 10 --quick --out".split(' '));
        command.args([out, "--trace", trace]).current_dir(folder.path()).env_clear();
        let output =
            command.stdin(fs::File::open(folder.path().join("a.txt")).unwrap()).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        ["results.json", "index.html"]
            .map(|it| fs::read_to_string(folder.path().join(out).join(it)).unwrap())
    };
    let [results, page] = run("file", "a.txt", 20);
    assert!(results.contains("e5b3b04c"), "the digest must be the same in every release");
    for stored in [results, page] {
        assert!(stored.contains("look like addresses"));
    }
    run("piped", "-", 20);
    run("other", "a.txt", 30);
    let (_, same, _) = framebench(folder.path(), "compare file piped");
    assert!(!same.contains("different work") && !same.contains("differ in"), "{same}");
    let (_, unlike, _) = framebench(folder.path(), "compare file other");
    assert!(unlike.contains("different work") && unlike.contains("differ in: Trace"), "{unlike}");
}

#[test]
fn the_summary_and_the_page_give_the_runs_own_settings_where_they_are_in_effect() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &str| {
        let line = format!("run {arguments} --threads 1 --quick --frames 2000 --out .");
        let (code, summary, said) = framebench(folder.path(), &line);
        assert_eq!(code, 0, "{said}");
        (summary, fs::read_to_string(folder.path().join("index.html")).unwrap())
    };
    let (summary, page) =
        run("lookup/(mutex-hashmap|open-addressing)/ --hit-percent 20 --touch-kib 77");
    assert!(page.contains("Settings: 2,000 frames, 20% hits, seed 42."));
    assert!(page.contains("No selected workload reads --touch-kib") && !page.contains("77 KiB"));
    for shown in [summary, page] {
        assert!(["99% hits", "hit ratio of 99%"].iter().all(|it| !shown.contains(it)), "{shown}");
    }
}
