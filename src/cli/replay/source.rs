//! Where the requests come from: a file, standard input or a built-in workload.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow};
use clap::ValueEnum;

use super::terminal::{for_terminal, progress_bar, say};
use crate::cli::{Error, warn};
use crate::count;
use crate::replay::input::{self, Notes, Options};
use crate::replay::{Pattern, Trace, TraceRequests, Workload};
use crate::report::kit::escape::printable;

/// Every policy plays them all, at every thread count.
const MOST_TIMED_REQUESTS: usize = 10_000_000;

#[derive(clap::Args)]
pub(super) struct Source {
    /// A trace file, plain or compressed with gzip, bzip2, zstd or xz, or - for standard input
    /// [default: a built-in workload]
    trace: Option<PathBuf>,

    #[command(flatten)]
    reading: Options,

    #[command(flatten)]
    built_in: BuiltIn,
}

#[derive(clap::Args)]
#[group(conflicts_with = "trace")]
#[command(next_help_heading = "Without a trace")]
struct BuiltIn {
    /// The built-in workload [default: zipf]
    #[arg(long, value_name = "NAME", ignore_case = true)]
    workload: Option<Pattern>,

    /// How many pages it can ask for
    #[arg(long, value_name = "N", default_value_t = 100_000)]
    #[arg(value_parser = count::within(1..=Trace::MAX_PAGES.into()))]
    pages: u64,

    /// How many requests it makes
    #[arg(long, value_name = "N", default_value_t = 1_000_000)]
    #[arg(value_parser = count::within(1..=Trace::MAX_REQUESTS))]
    requests: u64,

    /// The workload's share of writes, like 20% or 0.2
    #[arg(long, value_name = "SHARE", default_value = "20%", value_parser = share)]
    writes: f64,
}

fn share(text: &str) -> Result<f64, &'static str> {
    let (number, whole) = text.strip_suffix('%').map_or((text, 1.0), |number| (number, 100.0));
    let share = number.trim().parse::<f64>().ok().map(|number| number / whole);
    share.filter(|share| (0.0..=1.0).contains(share)).ok_or("give 0% to 100%, or 0 to 1")
}

impl Source {
    /// The trace's name, the trace, and notes on how it was read.
    pub fn load(&self, seed: u64) -> Result<(String, Trace, Notes), Error> {
        let Some(path) = &self.trace else { return Ok(self.built_in.generate(seed)?) };
        read(path, &self.reading)
    }
}

/// The requests of `--trace`, for the benchmarks. The run prints the warnings, and stores them.
pub(in crate::cli) fn requests_for_a_run(
    path: &Path,
    reading: &Options,
) -> Result<TraceRequests, Error> {
    let (name, trace, mut notes) = read(path, reading).map_err(|error| {
        if std::env::var_os("FRAMEBENCH_TRACE").is_some() {
            say("each flag for reading a trace is also a variable: --column is FRAMEBENCH_COLUMN");
        }
        for_terminal(error)
    })?;
    if trace.requests > MOST_TIMED_REQUESTS as u64 {
        notes.warnings.push(format!(
            "only the first {MOST_TIMED_REQUESTS} of its {} requests are used; `replay` counts the \
             misses of all",
            trace.requests
        ));
    }
    let warnings = notes.warnings.drain(..).map(|warning| format!("{name}: {warning}")).collect();
    tell(&name, &notes);
    let (pages, mut crc) = (trace.first_pages(MOST_TIMED_REQUESTS)?, flate2::Crc::new());
    pages.iter().for_each(|page| crc.update(&page.to_le_bytes()));
    Ok(TraceRequests { name, pages: pages.into(), digest: format!("{:08x}", crc.sum()), warnings })
}

/// Says how the trace was read.
pub(super) fn tell(name: &str, notes: &Notes) {
    notes.remarks.iter().for_each(|remark| say(&format!("{name}: {remark}")));
    notes.warnings.iter().for_each(|warning| warn(&format!("{name}: {warning}")));
}

fn read(path: &Path, reading: &Options) -> Result<(String, Trace, Notes), Error> {
    if let Some(format) = reading.format {
        reading.check_against(format).map_err(|error| Error::Usage(error.to_string()))?;
    }
    let is_stdin = path == Path::new("-");
    if is_stdin && io::stdin().is_terminal() {
        let fault = "standard input is a terminal; pipe a trace in, or name its file";
        return Err(Error::Usage(fault.into()));
    }
    let shown = if is_stdin { Path::new("standard input") } else { path };
    let name = shown.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let options = Options { file_name: name.clone(), ..reading.clone() };

    let opened = if is_stdin { Ok((Box::new(io::stdin().lock()) as _, None)) } else { open(path) };
    let (trace, notes) = opened
        .and_then(|(bytes, length)| {
            input::read(progress_bar(length, "reading").wrap_read(bytes), &options)
        })
        .with_context(|| shown.display().to_string())?;
    Ok((printable(&name), trace, notes))
}

/// The file, and its length unless it is a pipe.
fn open(path: &Path) -> anyhow::Result<(Box<dyn Read>, Option<u64>)> {
    let file = File::open(path).map_err(|error| {
        match path.to_str().and_then(|name| Pattern::from_str(name, true).ok()) {
            Some(pattern) => {
                anyhow!("{error}; for the built-in workload, pass --workload {pattern}")
            }
            None => error.into(),
        }
    })?;
    let metadata = file.metadata()?;
    anyhow::ensure!(!metadata.is_dir(), "it is a folder; name one trace file");
    Ok((Box::new(file), metadata.is_file().then_some(metadata.len())))
}

impl BuiltIn {
    fn generate(&self, seed: u64) -> anyhow::Result<(String, Trace, Notes)> {
        if self.workload.is_none() {
            say(
                "no trace was named (a file, or - for standard input), so a built-in workload runs",
            );
        }
        let pattern = self.workload.unwrap_or(Pattern::Zipf);
        let workload = Workload::new(pattern, self.pages as u32, self.writes)?;
        let bar = progress_bar(Some(self.requests), "generating");
        let requests =
            (0..self.requests).zip(workload.requests(seed)).map(|(position, request)| {
                if position % (1 << 16) == 0 {
                    bar.set_position(position);
                }
                request
            });
        Ok((format!("{workload}, seed {seed}"), Trace::collect(requests)?, Notes::default()))
    }
}
