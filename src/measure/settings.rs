//! What the user asked for, by flag or by `FRAMEBENCH_*` variable.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Arg;
use regex::Regex;

use super::Topology;
use crate::os::{Native, System};
use crate::replay::{TraceRequests, input};
use crate::results::{Arrangement, Parameter, RunSettings, Workload, WorkloadInfo};
use crate::{FrameCount, count};

/// The pool of the thesis's chapters 2 and 3.
pub(crate) const DEFAULT_FRAMES: FrameCount = match FrameCount::new(53_467) {
    Ok(frames) => frames,
    Err(_) => unreachable!(),
};
pub(crate) const DEFAULT_SEED: u64 = 42;
pub(crate) const MAX_THREADS: u64 = 4096;
const DEFAULT_WORKERS: u64 = 64;
/// The frames that a miss of `per-miss` frees when it finds none.
const DEFAULT_MISS_BATCH: u64 = 256;
/// Where the system does not tell its size: the largest in common use is Apple's.
const FIRST_LEVEL_CACHE_KIB: u32 = if cfg!(target_arch = "aarch64") { 128 } else { 48 };
const MAX_TOUCH_KIB: u64 = 1 << 16;
const MAX_WORK_NS: u64 = 1_000_000;
const DEFAULT_MISS_US: f64 = 10.;
const MAX_MISS_US: f64 = 1e6;

// Values stay text until `Settings::new`, so that each error can name the flag and the variable.
#[derive(clap::Parser, Clone, Debug, Default)]
#[command(mut_args(with_variable))]
pub(crate) struct Options {
    /// A regular expression over benchmark ids, which look like group/workload/contender/threads
    pub filter: Option<String>,
    /// The groups to run: `all`, or some of `pool` and those that `list` shows [default: free_list,
    /// random_eviction, loop_eviction and any that FILTER names; a run without a selection also
    /// times whole requests, in pool/habits]
    #[arg(long, value_name = "NAMES")]
    pub groups: Option<String>,
    /// The workloads to run: `all`, or a list such as evict,recycle [default: each group's usual
    /// workloads, and any that FILTER names]
    #[arg(long, value_name = "NAMES")]
    pub workload: Option<String>,
    /// The thread counts, or ranges such as 1-4, up to 4096 [default: 1, the powers of two, the
    /// cores of one cache, of one socket and of the machine, all CPUs, and twice that]
    #[arg(long, value_name = "1,2,8", allow_negative_numbers = true)]
    pub threads: Option<String>,
    /// The thread counts of a command that has its own.
    #[arg(skip)]
    pub default_threads: Option<Vec<usize>>,
    /// The number of frames, which is the pool's bytes divided by the page size; up to 268435456
    /// [default: 53467]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub frames: Option<String>,
    /// The frames to free when the free list is empty, in evict, handoff and per-miss [default: a
    /// tenth of the frames, and 256 in per-miss]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub batch: Option<String>,
    /// Nanoseconds of busy work after each operation, in evict, recycle, handoff, sweep, page_table,
    /// page_latch and eviction_policy; up to 1000000 [default: 0]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub work_ns: Option<String>,
    /// The workers (callers with their own handle) that the threads serve, in per-miss and in the
    /// pool's lists, generators and counters; up to 4096, and at least one per thread [default: 64]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub workers: Option<String>,
    /// The KiB of other memory that a thread reads between two misses, in per-miss; up to 65536
    /// [default: twice the L1 data cache]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub touch_kib: Option<String>,
    /// The hit ratio in percent, in page_table, eviction_policy and the pool's workloads that
    /// mostly hit, such as habits [default: 99]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub hit_percent: Option<String>,
    /// The percentage of requests that change their page, in page_latch and the pool's workloads
    /// that mostly hit [default: 5]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub write_percent: Option<String>,
    /// The cost of a miss in microseconds, in eviction_policy and pool/policies [default: 10]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub miss_us: Option<String>,
    /// A page trace, or - for standard input, on which eviction_policy compares policies [default:
    /// three synthetic loads]
    #[arg(long, value_name = "FILE")]
    pub trace: Option<PathBuf>,
    /// Pin the threads to as few caches and sockets as possible, or to as many [default: both,
    /// where they differ]
    #[arg(long, value_name = "compact|spread")]
    pub placement: Option<String>,
    /// The seed of the PRNGs, the workloads and the order of the samples [default: 42]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub seed: Option<String>,
    /// Take fewer and shorter samples, for a first look
    #[arg(long)]
    pub quick: bool,
    /// Also test each recommendation with a smaller and a larger pool, and fewer and more workers
    #[arg(long)]
    pub around: bool,
    /// Print the benchmarks, their CPUs and the least time that the samples take, and stop
    #[arg(long)]
    pub dry_run: bool,
    /// The folder for the report [default: reports/latest]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub reading: Box<input::Options>,
}

/// `--page-size` is also `FRAMEBENCH_PAGE_SIZE`, which `cargo bench` needs.
fn with_variable(argument: Arg) -> Arg {
    let flag = argument.get_long().unwrap_or(argument.get_id().as_str()).to_owned();
    // Clap keeps names for ever, and the command is built only a few times.
    let argument = argument.env(&*variable_of(&flag).leak());
    match argument.get_action().takes_values() {
        true => argument,
        false => argument.value_parser(move |text: &str| switch(&flag, text)),
    }
}

fn variable_of(flag: &str) -> String {
    format!("FRAMEBENCH_{}", flag.to_uppercase().replace('-', "_"))
}

impl Options {
    fn given(&self) -> BTreeSet<Parameter> {
        let all = [
            (Parameter::Frames, self.frames.is_some()),
            (Parameter::Batch, self.batch.is_some()),
            (Parameter::MissBatch, self.batch.is_some()),
            (Parameter::WorkNs, self.work_ns.is_some()),
            (Parameter::Workers, self.workers.is_some()),
            (Parameter::TouchKib, self.touch_kib.is_some()),
            (Parameter::HitPercent, self.hit_percent.is_some()),
            (Parameter::WritePercent, self.write_percent.is_some()),
            (Parameter::MissUs, self.miss_us.is_some()),
            (Parameter::Trace, self.trace.is_some()),
            (Parameter::Seed, self.seed.is_some()),
        ];
        all.into_iter().filter_map(|(parameter, is_given)| is_given.then_some(parameter)).collect()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub filter: Option<Regex>,
    /// Ascending, each once.
    pub threads: Vec<usize>,
    pub are_threads_given: bool,
    /// The most threads that have a physical core each, or else the fewest.
    pub headline_threads: usize,
    pub frames: FrameCount,
    pub batch: FrameCount,
    pub miss_batch: FrameCount,
    pub work: Duration,
    /// See [`workers_of`](Self::workers_of).
    pub workers: usize,
    pub touch_kib: u32,
    /// `None` unless the user chose one.
    pub arrangement: Option<Arrangement>,
    /// Both lists are `None` unless the user chose. The suite checks the names, and knows `all`.
    pub groups: Option<Vec<String>>,
    pub workloads: Option<Vec<String>>,
    pub hit_percent: f64,
    pub write_percent: f64,
    /// The cost of a miss, in microseconds.
    pub miss_us: f64,
    /// A file that exists, or `-`.
    pub trace: Option<PathBuf>,
    /// `None` until the command has read the trace.
    pub trace_requests: Option<TraceRequests>,
    pub seed: u64,
    pub quick: bool,
    pub around: bool,
    pub dry_run: bool,
    pub out: PathBuf,
    /// Where what was typed could also mean something else.
    pub doubts: Vec<String>,
    /// See [`is_given`](Self::is_given).
    pub given: BTreeSet<Parameter>,
}

impl Settings {
    pub(crate) fn new(options: Options, topology: &Topology) -> Result<Self, String> {
        let optional = |flag, text: &Option<String>, range| {
            text.as_deref().map(|text| number(flag, text, range)).transpose()
        };
        let count = |frames| FrameCount::new(frames).map_err(|error| error.to_string());

        let frames = options.frames.as_deref().map_or(Ok(DEFAULT_FRAMES.get().into()), frames)?;
        let batch = optional("batch", &options.batch, 1..=frames)
            .map_err(|message| format!("{message}; a batch is at most the frames in the pool"))?;
        let work_ns = optional("work-ns", &options.work_ns, 0..=MAX_WORK_NS)?;
        let workers = optional("workers", &options.workers, 1..=MAX_THREADS)?;
        let touch_kib = options.touch_kib.as_deref().map(touch_kib).transpose()?;
        let twice_the_cache =
            || 2 * Native::first_level_cache_kib().unwrap_or(FIRST_LEVEL_CACHE_KIB);
        let mut doubts = Vec::new();
        let threads = options.threads.as_deref().map(|it| threads(it, &mut doubts)).transpose()?;
        refuse_split_list(&options)?;
        let (given, are_threads_given) = (options.given(), threads.is_some());
        let threads =
            threads.or(options.default_threads).unwrap_or_else(|| topology.default_threads());
        let cores = topology.physical_cores().min(topology.usable_cores());
        Ok(Self {
            given,
            filter: options.filter.as_deref().map(filter).transpose()?,
            are_threads_given,
            headline_threads: *threads.iter().rfind(|&&it| it <= cores).unwrap_or(&threads[0]),
            threads,
            frames: count(frames)?,
            batch: count(batch.unwrap_or((frames / 10).max(1)))?,
            miss_batch: count(batch.unwrap_or(DEFAULT_MISS_BATCH.min(frames)))?,
            workers: workers.unwrap_or(DEFAULT_WORKERS) as usize,
            touch_kib: touch_kib.map_or_else(twice_the_cache, |kib| kib as u32),
            arrangement: options.placement.as_deref().map(arrangement).transpose()?,
            dry_run: options.dry_run,
            work: Duration::from_nanos(work_ns.unwrap_or(0)),
            groups: options.groups.as_deref().map(names),
            workloads: options.workload.as_deref().map(names),
            hit_percent: percent("hit-percent", &options.hit_percent)?.unwrap_or(99.),
            write_percent: percent("write-percent", &options.write_percent)?.unwrap_or(5.),
            miss_us: options.miss_us.as_deref().map_or(Ok(DEFAULT_MISS_US), microseconds)?,
            trace: options.trace.as_deref().map(trace).transpose()?,
            trace_requests: None,
            seed: optional("seed", &options.seed, 0..=u64::MAX)?.unwrap_or(DEFAULT_SEED),
            quick: options.quick,
            around: options.around,
            out: options.out.unwrap_or_else(|| ["reports", "latest"].iter().collect()),
            doubts,
        })
    }

    /// The settings as a run stores them, before it knows its workloads.
    pub(crate) fn record(&self) -> RunSettings {
        RunSettings {
            filter: self.filter.as_ref().map(|filter| filter.as_str().to_owned()),
            threads: self.threads.clone(),
            frames: self.frames.get(),
            batch: self.batch.get(),
            work_ns: self.work.as_nanos() as u64,
            workloads: Vec::new(),
            sized: self.sized(),
            seed: self.seed,
            quick: self.quick,
            workers: self.workers,
            touch_kib: self.touch_kib,
            miss_batch: self.miss_batch.get(),
            hit_percent: Some(self.hit_percent),
            write_percent: Some(self.write_percent),
            miss_us: Some(self.miss_us),
            trace: self.trace_requests.as_ref().map(|it| it.name.clone()),
            trace_digest: self.trace_requests.as_ref().map(|it| it.digest.clone()),
            placement: self.arrangement,
        }
    }

    fn sized(&self) -> String {
        let named =
            [self.filter_text()].into_iter().chain(self.workloads.iter().flatten().map(|it| &**it));
        Vec::from_iter(named.filter(|_| self.is_given(Parameter::Frames))).join(" ")
    }

    /// Whether the user set it, by flag or by variable, even if to its default.
    pub(crate) fn is_given(&self, parameter: Parameter) -> bool {
        self.given.contains(&parameter)
    }

    /// These settings, with no more frames than the workload uses.
    pub(crate) fn for_workload(&self, workload: &WorkloadInfo) -> Self {
        let most = workload.most_frames.and_then(|most| FrameCount::new(most).ok());
        self.with_frames(most.map_or(self.frames, |most| most.min(self.frames)))
    }

    /// These settings for another pool size, with batches that fit into it.
    pub(crate) fn with_frames(&self, frames: FrameCount) -> Self {
        let (batch, miss_batch) = (self.batch.min(frames), self.miss_batch.min(frames));
        Self { frames, batch, miss_batch, ..self.clone() }
    }

    /// Whether the user asked for this workload by its name.
    pub(crate) fn names(&self, workload: Workload) -> bool {
        self.filter_text().contains(workload.0)
            || self.workloads.iter().flatten().any(|it| it == workload.0)
    }

    /// Empty without a filter.
    pub(crate) fn filter_text(&self) -> &str {
        self.filter.as_ref().map_or("", Regex::as_str)
    }

    pub(crate) fn workers_of(&self, threads: usize) -> usize {
        self.workers.max(threads)
    }

    /// A flag and its variable, as messages name them.
    pub(crate) fn name_of(flag: &str) -> String {
        format!("--{flag} ({})", variable_of(flag))
    }
}

fn number(flag: &str, text: &str, range: RangeInclusive<u64>) -> Result<u64, String> {
    count::one(text, range).map_err(|fault| format!("{} {fault}", Settings::name_of(flag)))
}

fn frames(text: &str) -> Result<u64, String> {
    let most = FrameCount::MAX.get().into();
    number("frames", text, 1..=most).map_err(|fault| fault + &count::frames_for_bytes(text, most))
}

/// In `32k` the letter repeats the flag's unit, and is no factor.
fn touch_kib(text: &str) -> Result<u64, String> {
    let fault = |bytes: u64| {
        let (name, kib) = (Settings::name_of("touch-kib"), bytes >> 10);
        let advice = if kib <= MAX_TOUCH_KIB { format!("; write {kib}") } else { String::new() };
        format!("{name} takes a number of KiB from 0 to {MAX_TOUCH_KIB}, not `{text}`{advice}")
    };
    number("touch-kib", text, 0..=MAX_TOUCH_KIB)
        .map_err(|plain| count::bytes(text).map_or(plain, fault))
}

/// In `--placement compact spread` the last word is FILTER.
fn refuse_split_list(options: &Options) -> Result<(), String> {
    let Some(word) = &options.filter else { return Ok(()) };
    if let Some(placement) = &options.placement
        && arrangement(word).is_ok()
        && placement != word
    {
        return Err(format!(
            "`{word}` would be FILTER; for both placements leave out {}, or for a filter write \
             '({word})'",
            Settings::name_of("placement")
        ));
    }
    Ok(())
}

fn switch(flag: &str, text: &str) -> Result<bool, String> {
    match text.trim().to_lowercase().as_str() {
        "1" | "true" | "t" | "yes" | "y" | "on" => Ok(true),
        "" | "0" | "false" | "f" | "no" | "n" | "off" => Ok(false),
        _ => Err(format!("{} is 1 or 0", Settings::name_of(flag))),
    }
}

fn arrangement(text: &str) -> Result<Arrangement, String> {
    let mut known = [Arrangement::Compact, Arrangement::Spread].into_iter();
    known.find(|it| it.to_string() == text.trim()).ok_or_else(|| {
        format!("{} takes `compact` or `spread`, not `{text}`", Settings::name_of("placement"))
    })
}

fn filter(text: &str) -> Result<Regex, String> {
    Regex::new(text)
        .map_err(|error| format!("FILTER `{text}` is not a valid regular expression: {error}"))
}

fn threads(text: &str, doubts: &mut Vec<String>) -> Result<Vec<usize>, String> {
    let named = |fault| format!("{} {fault}", Settings::name_of("threads"));
    let list = count::list(text, 1..=MAX_THREADS).map_err(named)?;
    doubts.extend(list.doubt.map(named));
    let mut counts: Vec<_> = list.items.into_iter().map(|count| count as usize).collect();
    counts.sort_unstable();
    counts.dedup();
    Ok(counts)
}

fn names(list: &str) -> Vec<String> {
    list.split(',').map(|name| name.trim().to_owned()).collect()
}

/// A number between 0 and 1 is refused, since 0.99 is more likely meant as 99%, unless it has its sign.
fn percent(flag: &str, text: &Option<String>) -> Result<Option<f64>, String> {
    let Some(text) = text.as_deref().map(str::trim) else { return Ok(None) };
    let name = Settings::name_of(flag);
    match text.trim_end_matches('%').trim_end().parse::<f64>() {
        Ok(share) if share > 0. && share < 1. && !text.ends_with('%') => Err(format!(
            "{name} is in percent: write {} for a share of {text}, or {text}% if you mean that",
            (1e8 * share).round() / 1e6
        )),
        Ok(percent) if (0.0..=100.).contains(&percent) => Ok(Some(percent)),
        _ => Err(format!("{name} takes a number from 0 to 100, such as 99.5, not `{text}`")),
    }
}

fn microseconds(text: &str) -> Result<f64, String> {
    let number = text.trim().parse().ok().filter(|it| (0.0..=MAX_MISS_US).contains(it));
    number.map(f64::abs).ok_or_else(|| {
        format!(
            "{} takes microseconds from 0 to {MAX_MISS_US} without a unit, such as 0.5 or 100, not `{text}`",
            Settings::name_of("miss-us")
        )
    })
}

fn trace(path: &Path) -> Result<PathBuf, String> {
    let (name, shown) = (Settings::name_of("trace"), path.display());
    match path.metadata() {
        _ if path == Path::new("-") => Ok(path.to_owned()),
        Ok(found) if found.is_dir() => {
            Err(format!("{name} takes a file, and `{shown}` is a folder"))
        }
        Ok(_) => Ok(path.to_owned()),
        Err(error) => Err(format!("{name} takes a file, and `{shown}` cannot be read: {error}")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn settings(edit: fn(&mut Options)) -> Settings {
        let mut options = Options::default();
        edit(&mut options);
        Settings::new(options, &Topology::unpinned(6)).unwrap()
    }

    #[test]
    fn defaults_are_the_thesis_pool_and_a_tenth_of_it() {
        let settings = settings(|_| {});
        assert_eq!((settings.frames.get(), settings.batch.get()), (53_467, 5_346));
        assert_eq!(settings.threads, [1, 2, 4, 6, 12]);
    }

    #[test]
    fn a_share_is_not_taken_for_a_percentage() {
        let read = |text: &str| percent("hit-percent", &Some(text.into()));
        assert_eq!(
            ["0", "99.5", " 50 %", "0.5%"].map(read),
            [0., 99.5, 50., 0.5].map(|it| Ok(Some(it)))
        );
        assert!(read("0.99").unwrap_err().contains("write 99 for"));
        assert!(["101", "-1", "nan", "99,5"].iter().all(|it| read(it).is_err()));
    }

    #[test]
    fn a_setting_is_given_even_at_its_default() {
        let settings = settings(|options| options.hit_percent = Some("99".into()));
        assert!(settings.is_given(Parameter::HitPercent) && !settings.is_given(Parameter::Frames));
    }

    #[test]
    fn the_cost_of_a_miss_is_a_decimal_without_a_unit() {
        assert_eq!(["0", " 0.5", "1e3"].map(microseconds), [0., 0.5, 1000.].map(Ok));
        assert!(["-1", "nan", "inf", "10us", "1e7"].iter().all(|it| microseconds(it).is_err()));
        assert_eq!(settings(|_| {}).record().miss_us, Some(10.));
    }

    #[test]
    fn a_trace_must_be_a_file_or_standard_input() {
        assert!(["src/lib.rs", "-"].iter().all(|it| trace(Path::new(it)).is_ok()));
        assert!(trace(Path::new("src")).unwrap_err().contains("is a folder"));
        assert!(trace(Path::new("no such file")).unwrap_err().contains("cannot be read"));
    }

    #[test]
    fn a_size_in_bytes_is_refused_with_the_count_that_it_stands_for() {
        for text in ["8G", "8GB", "8 GiB", "8192mb", "8589934592"] {
            let refusal = frames(text).unwrap_err();
            assert!(refusal.contains("page size") && refusal.ends_with(" 1048576"), "{refusal}");
            assert!(!refusal.contains("8000000000"), "{refusal}");
        }
        assert!(frames("1.5G").unwrap_err().ends_with(" 196608"));
        assert!(frames("64k").unwrap_err().ends_with("write 64000 or 65536"));
        assert!(!frames("64T").unwrap_err().contains("write"));
        assert!(touch_kib("32k").unwrap_err().ends_with("write 32"));
        assert!(touch_kib("1MiB").unwrap_err().ends_with("write 1024"));
    }

    #[test]
    fn a_tiny_pool_still_has_a_batch() {
        assert_eq!(settings(|options| options.frames = Some("1".into())).batch.get(), 1);
    }

    #[test]
    fn thread_counts_are_sorted_and_taken_once() {
        assert_eq!(settings(|options| options.threads = Some("8, 1,8".into())).threads, [1, 8]);
    }
}
