//! Every flag of criterion, given to the binary that `cargo bench` runs.
#![cfg(feature = "suite")]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

const ID: &str = "loop_eviction/sweep/local/1";
const FOLDER: &str = "loop_eviction_sweep/local/1";
const POOL_ID: &str = "pool/counters/modulo/1";

static BINARY: LazyLock<PathBuf> = LazyLock::new(|| {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["test", "--bench", "thesis", "--no-run", "--offline", "--message-format", "json"]);
    let output = cargo.current_dir(env!("CARGO_MANIFEST_DIR")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>();
    let built = messages.map(Result::unwrap).find(|it| it["target"]["name"] == "thesis");
    built.unwrap()["executable"].as_str().unwrap().into()
});

/// A folder to run in, with criterion's files under `criterion` and the report under `reports`.
struct Place(TempDir);

struct Said {
    code: Option<i32>,
    out: String,
    err: String,
}

impl Place {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn command(&self, flags: &str) -> Command {
        let mut command = Command::new(&*BINARY);
        command
            .args(flags.split_whitespace())
            .arg("--bench")
            .current_dir(self.0.path())
            .env_clear();
        let settings = [("THREADS", "1"), ("FRAMES", "500"), ("QUICK", "1")];
        command.envs(settings.map(|(name, value)| (format!("FRAMEBENCH_{name}"), value)));
        command.env("CRITERION_HOME", self.path("criterion"));
        command
    }

    #[track_caller]
    fn runs(&self, flags: &str) -> Said {
        let said = hear(&mut self.command(flags));
        assert_eq!(said.code, Some(0), "{flags}: {}", said.err);
        said
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    fn has(&self, file: &str) -> bool {
        self.path(format!("criterion/{FOLDER}/{file}")).exists()
    }

    fn json(&self, name: &str) -> Value {
        serde_json::from_slice(&fs::read(self.path(name)).unwrap()).unwrap()
    }

    fn samples(&self, folder: &str) -> usize {
        self.json(&format!("criterion/{folder}/new/sample.json"))["times"].as_array().unwrap().len()
    }

    fn row(&self) -> Value {
        self.json("reports/latest/results.json")["measurements"][0].clone()
    }
}

fn hear(command: &mut Command) -> Said {
    let output = command.output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    Said { code: output.status.code(), out, err }
}

#[test]
fn the_format_bencher_has_three_digits_and_the_stored_times_stay_nanoseconds() {
    let place = Place::new();
    let said = place.runs(&format!("{ID} --output-format bencher"));
    let line =
        said.out.lines().find(|line| line.starts_with(&format!("test {ID} ... bench:"))).unwrap();
    let printed = line.split_whitespace().nth(4).unwrap();
    assert!(line.contains(" ns/iter (+/- "), "{line}");
    assert!(printed.trim_start_matches(['0', '.']).replace('.', "").len() >= 3, "{line}");

    let stored = &place.json(&format!("criterion/{FOLDER}/new/estimates.json"))["median"];
    let stored = stored["point_estimate"].as_f64().unwrap();
    assert!((printed.parse::<f64>().unwrap() / stored - 1.).abs() < 0.01, "{line}: {stored}");
    let rates: Vec<f64> = serde_json::from_value(place.row()["rounds"].clone()).unwrap();
    assert!(rates.iter().any(|rate| 1e9 / rate <= 1.001 * stored));
    assert!(rates.iter().any(|rate| 1e9 / rate >= 0.999 * stored));
}

#[test]
fn counts_and_variables_are_read_as_by_the_command() {
    let place = Place::new();
    let mut command = place.command(&format!("{ID} --sample-size 2.5e1 --nresamples=2_000"));
    let said = hear(command.env("FRAMEBENCH_OUT", "").env("FRAMEBENCH_THREAD", "2"));
    assert_eq!((said.code, said.err.matches("did you mean").count()), (Some(0), 1), "{}", said.err);
    assert_eq!(place.samples(FOLDER), 25);
}

#[test]
fn a_baseline_that_a_cache_emptied_or_damaged_leaves_the_bencher_line_whole() {
    for leftover in [None, Some("sample.json"), Some(".keep")] {
        let place = Place::new();
        let base = place.path(format!("criterion/{FOLDER}/base"));
        fs::create_dir_all(&base).unwrap();
        leftover.inspect(|file| fs::write(base.join(file), "{").unwrap());
        let said = place.runs(&format!("{ID} --output-format bencher"));
        let is_whole = |line: &str| line.starts_with(&format!("test {ID} ... bench: "));
        assert!(said.out.lines().any(is_whole) && !said.out.contains("ERROR"), "{}", said.out);
        assert_eq!(said.err.contains("warning: criterion"), leftover.is_some(), "{}", said.err);
        assert!(place.has("base/estimates.json"));
    }
}

#[test]
fn quick_stores_the_rounds() {
    let place = Place::new();
    let said = hear(place.command(&format!("{ID} --quick")).env_remove("FRAMEBENCH_QUICK"));
    assert_eq!(said.code, Some(0), "{}", said.err);
    assert_eq!(place.json("reports/latest/results.json")["settings"]["quick"], true);
    assert!(place.samples(FOLDER) >= 10);
    // Each of criterion's samples is another one of ours.
    let mut rates: Vec<f64> = serde_json::from_value(place.row()["rounds"].clone()).unwrap();
    let stored = place.json(&format!("criterion/{FOLDER}/new/sample.json"));
    for at in 0..place.samples(FOLDER) {
        let [iterations, ns] = ["iters", "times"].map(|it| stored[it][at].as_f64().unwrap());
        let is_it = |rate: &f64| (rate * ns / iterations / 1e9 - 1.).abs() < 1e-5;
        rates.remove(rates.iter().position(is_it).expect("a sample that was not measured"));
    }
    assert_eq!(hear(&mut place.command("no-such-thing --quick")).code, Some(2));
}

#[test]
fn baselines_are_saved_compared_loaded_and_discarded_in_the_pool_too() {
    for id in [ID, POOL_ID] {
        let place = Place::new();
        assert!(!place.runs(&format!("{id} --baseline-lenient a")).out.contains("change:"));
        place.runs(&format!("{id} --save-baseline a"));
        place.runs(&format!("{id} -s b"));
        assert!(place.runs(&format!("{id} --baseline a")).out.contains("change:"));

        fs::remove_dir_all(place.path("reports")).unwrap();
        let compared = || place.runs(&format!("{id} --load-baseline a --baseline b")).out;
        // The point estimate has no chance in it, so it repeats only if nothing was measured.
        let estimate = |out: String| {
            out.split("time:").nth(1).unwrap().split_whitespace().nth(2).unwrap().to_owned()
        };
        assert!(compared().contains("change:"));
        assert_eq!(estimate(compared()), estimate(compared()));
        assert!(!place.path("reports").exists());
    }
    let place = Place::new();
    place.runs(&format!("{ID} --discard-baseline"));
    assert!(!place.has("base") && !place.has("new/sample.json"));
}

#[test]
fn a_baseline_of_other_settings_or_of_fewer_benchmarks_compares_with_a_warning() {
    let place = Place::new();
    place.runs(&format!("{ID} --save-baseline a"));
    let compared = |flags: &str, variable: &str| {
        let said = hear(place.command(&format!("{flags} --baseline a")).env(variable, "7"));
        assert!(said.code == Some(0) && said.out.contains("change:"), "{}", said.err);
        said.err
    };
    let warning = "was saved with another --work-ns";
    assert!(compared(ID, "FRAMEBENCH_WORK_NS").contains(warning));
    let page = fs::read_to_string(place.path(format!("criterion/{FOLDER}/report/index.html")));
    assert!(page.unwrap().contains(warning));
    assert!(!compared(ID, "FRAMEBENCH_WORKERS").contains("baseline"));
    assert!(compared("sweep/(local|cas)/", "NONE").contains("lacks 1 of these benchmarks"));

    // As an earlier release saved it.
    fs::remove_file(place.path(format!("criterion/{FOLDER}/a/framebench.json"))).unwrap();
    assert!(compared(ID, "NONE").contains("cannot be checked for equal settings"));
}

#[test]
fn a_per_miss_page_explains_its_floor_and_shows_no_throughput() {
    let place = Place::new();
    let said = hear(place.command("/(local|cas)/").env("FRAMEBENCH_THREADS", "1,2"));
    let last: Vec<_> = said.out.lines().rev().take(2).collect();
    assert!(last[1].ends_with("latest/index.html"), "{last:?}");
    assert!(last[0].ends_with("criterion/report/index.html"), "{last:?}");
    for home in ["criterion", "reports/latest/criterion"] {
        let text = |path: &str| fs::read_to_string(place.path(format!("{home}/{path}"))).unwrap();
        for below in ["", "2", "cas", "cas/2"] {
            let page = |of: &str| text(&format!("loop_eviction_{of}/{below}/report/index.html"));
            assert!(page("per-miss").contains("includes the time of <code>floor</code>"));
            assert!(!page("per-miss").contains("Throughput"));
            assert_eq!(page("sweep").contains("Throughput"), below != "2");
        }
        assert!(text("loop_eviction_sweep/report/index.html").contains("is disqualified"));
        assert!(text("loop_eviction_sweep/report/lines.svg").contains("\nThreads\n"));
        assert!(text("report/index.html").contains("../loop_eviction_sweep/cas/report/index.html"));
    }
    // A summary of the earlier run would pass for this one's.
    place.runs("sweep/cas/");
    assert!(!place.path("criterion/loop_eviction_sweep/report").exists());
}

#[test]
fn the_thresholds_decide_what_counts_as_a_change() {
    let place = Place::new();
    place.runs(&format!("{ID} --save-baseline a"));
    let sample = format!("criterion/{FOLDER}/a/sample.json");
    fs::create_dir(place.path(format!("criterion/{FOLDER}/b"))).unwrap();
    // The times are made up, since one preempted sample would make any change insignificant.
    for (baseline, ns) in [("/a/", 1.), ("/b/", 1000.)] {
        let mut made_up = place.json(&sample);
        let iterations: Vec<f64> = serde_json::from_value(made_up["iters"].clone()).unwrap();
        let time = |(count, at): (&f64, i32)| count * ns * (1. + 0.001 * f64::from(at));
        made_up["times"] = iterations.iter().zip(0..).map(time).collect();
        fs::write(place.path(sample.replace("/a/", baseline)), made_up.to_string()).unwrap();
    }
    let estimates = |baseline| place.path(format!("criterion/{FOLDER}/{baseline}/estimates.json"));
    fs::copy(estimates("a"), estimates("b")).unwrap();

    let judged = |flags| place.runs(&format!("{ID} --load-baseline b --baseline a {flags}")).out;
    assert!(judged("").contains("has regressed"));
    assert!(judged("--noise-threshold 100000").contains("within noise threshold"));
    assert!(judged("--significance-level 0.25").contains(" 0.25)"));
}

#[test]
fn the_sampling_flags_shape_the_samples_in_the_pool_too() {
    for (id, folder) in [(ID, FOLDER), (POOL_ID, "pool_counters/modulo/1")] {
        let place = Place::new();
        place.runs(&format!("{id} --sample-size 25 --confidence-level 0.5"));
        assert_eq!(place.samples(folder), 25);
        let estimates = place.json(&format!("criterion/{folder}/new/estimates.json"));
        assert_eq!(estimates["mean"]["confidence_interval"]["confidence_level"], 0.5);

        // The run's own length ends before its report is written, and a busy machine only adds to it.
        for flag in ["--warm-up-time", "--measurement-time"] {
            place.runs(&format!("{id} {flag} 1.5 --noplot"));
            assert!(
                place.json("reports/latest/results.json")["seconds"].as_f64() > Some(1.5),
                "{flag}"
            );
        }
    }
    let place = Place::new();
    place.runs(&format!("{ID} --nresamples 2 --noplot"));
    assert!(!place.has("report/index.html") && place.has("new/sample.json"));
    // Of two resamples, the interval and the standard error both follow from their distance.
    let mean = place.json(&format!("criterion/{FOLDER}/new/estimates.json"))["mean"].clone();
    let [low, high] =
        ["lower_bound", "upper_bound"].map(|it| mean["confidence_interval"][it].as_f64().unwrap());
    let error = mean["standard_error"].as_f64().unwrap();
    assert!((high - low - 0.95 * 2f64.sqrt() * error).abs() <= 1e-6 * high, "{mean}");
}

#[test]
fn the_output_flags_shape_the_output() {
    let place = Place::new();
    let plain = place.runs(&format!("{ID} --plotting-backend plotters --color never"));
    assert!(
        place.has("report/index.html")
            && !plain.out.contains('\x1b')
            && !plain.out.contains("std. dev.")
    );
    assert!(plain.err.contains("1 benchmark, with at least"));
    assert!(place.runs(&format!("{ID} --color always")).out.contains('\x1b'));
    assert!(place.runs(&format!("{ID} --verbose")).out.contains("std. dev."));
    let quiet = place.runs(&format!("{ID} --quiet"));
    assert!(!quiet.out.contains("change:") && !quiet.err.contains("left]"));
    assert!(place.runs(&format!("{POOL_ID} --output-format bencher")).out.contains(" ns/iter"));
}

#[test]
fn listing_testing_and_profiling_write_no_report() {
    let place = Place::new();
    let listed = |flags: &str| place.runs(flags).out;
    assert_eq!(
        listed(&format!("{ID} --list --format terse --exact")),
        format!("{ID}: benchmark\n")
    );
    assert!(listed("sweep/local --list").contains("local-modulo"));
    assert_eq!(listed("sweep/local --list --exact").trim(), "");
    assert!(listed(&format!("{POOL_ID} --list")).contains(POOL_ID));
    assert_eq!(listed("--ignored"), "");
    assert!(
        listed(&format!("{ID} --test --nocapture --show-output --include-ignored"))
            .contains("Success")
    );
    assert!(listed("--version").starts_with("framebench "));
    assert!(listed("--help").contains("--save-baseline"));
    let began = Instant::now();
    place.runs(&format!("{ID} --profile-time 1"));
    assert!(began.elapsed() > Duration::from_secs(1));
    assert!(!place.path("reports").exists() && !place.has("new"));
}

#[test]
fn a_flag_that_cannot_work_is_refused_with_the_reason() {
    let place = Place::new();
    for (flags, reason) in [
        ("--baseline nowhere", "has no baseline `nowhere`"),
        ("--save-baseline new", "choose another name"),
        ("--load-baseline a --baseline b --sample-size 20", "takes no samples"),
        ("--profile-time 1 --save-baseline a", "keeps no figures"),
        ("--list --nresamples 5000", "runs nothing"),
        ("--test --warm-up-time 1", "measures nothing"),
        ("--format terse", "--list"),
        ("--quick --sample-size 20", "--quick sets"),
        ("--output-format bencher --verbose", "one line"),
        ("--noplot --plotting-backend plotters", "draws nothing"),
        ("--sample-size 9", "from 10"),
        ("--sample-size 1,000", "write 1000"),
        ("--sample-size 10 20", "one word"),
        ("--measurement-time 0", "takes a number"),
        ("--threads 2", "FRAMEBENCH_THREADS"),
        ("--no-such-flag", "unexpected argument"),
    ] {
        let said = hear(&mut place.command(&format!("{ID} {flags}")));
        assert!(said.code == Some(2) && said.err.contains(reason), "{flags}: {}", said.err);
    }
    let said = hear(
        place.command(&format!("{ID} --plotting-backend gnuplot")).env("PATH", place.path("")),
    );
    assert!(said.code == Some(2) && said.err.contains("not installed"), "{}", said.err);
    assert!(!place.path("reports").exists());
}

#[test]
fn baselines_lie_where_criterion_itself_would_put_them() {
    let place = Place::new();
    let saves_in = |target: &str, variables: &[(&str, PathBuf)]| {
        let mut command = place.command(ID);
        let said = hear(command.env_remove("CRITERION_HOME").envs(variables.iter().cloned()));
        assert!(
            place.path(format!("{target}/criterion/{FOLDER}/base")).is_dir(),
            "{target}: {}",
            said.err
        );
    };
    saves_in("target", &[]);
    saves_in("by-variable", &[("CARGO_TARGET_DIR", place.path("by-variable"))]);

    let manifest = "[package]\nname = 'a'\nedition = '2024'\n[lib]\npath = 'a.rs'\n[workspace]";
    fs::write(place.path("Cargo.toml"), manifest).unwrap();
    fs::create_dir(place.path(".cargo")).unwrap();
    fs::write(place.path(".cargo/config.toml"), "build.target-dir = 'by-config'").unwrap();
    let path = std::env::var_os("PATH").unwrap_or_default();
    saves_in("by-config", &[("CARGO", env!("CARGO").into()), ("PATH", path.into())]);
}
