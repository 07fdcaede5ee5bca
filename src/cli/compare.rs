//! `framebench compare`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::Context;

use super::Error;
use crate::report::compare::Gate;
use crate::report::kit::escape::printable;
use crate::report::kit::{File, write_files};
use crate::report::{INDEX, RESULTS};
use crate::suite::Suite;
use crate::verdict::comparison::{Comparison, MOST_RUNS};

const PAGE: &str = "compare.html";

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Two or more runs' folders, or their results.json files; the first is the baseline
    #[arg(value_name = "DIR", required = true, num_args = 2..)]
    runs: Vec<PathBuf>,
    /// The folder to write compare.html into, or a file whose name ends in .html
    #[arg(long, value_name = "PATH", default_value = "reports")]
    out: PathBuf,
    /// Exit 1 if a benchmark is significantly more than this much slower, by its throughput or its
    /// cost, if one newly fails, or if the runs' settings gave a workload different work
    #[arg(long, value_name = "PERCENT", value_parser = percent, allow_negative_numbers = true)]
    fail_on_regression: Option<f64>,
}

fn percent(text: &str) -> Result<f64, &'static str> {
    let number = text.trim().trim_end_matches('%').parse().ok();
    number
        .filter(|it| (0.0..100.).contains(it))
        .ok_or("give a number from 0 to below 100, such as 10")
}

pub(super) fn run(suite: &Suite, arguments: Arguments) -> Result<(), Error> {
    if arguments.runs.len() > MOST_RUNS {
        return Err(Error::Usage(format!("compare takes at most {MOST_RUNS} runs; name fewer")));
    }
    let page = page_path(&arguments.out)?;
    let read = |path: &PathBuf| {
        Ok((printable(&path.to_string_lossy()), super::report::read(suite, path)?))
    };
    let runs = arguments.runs.iter().map(read).collect::<anyhow::Result<Vec<_>>>()?;

    let comparison = Comparison::new(&runs);
    let gate = arguments.fail_on_regression.map(|percent| Gate::new(&comparison, percent));
    let html = comparison.page(gate.as_ref()).to_html()?;
    let written = write_files(Path::new(""), &[File::new(&page, html)]);
    let mut printed = write!(io::stdout(), "{}", comparison.text(gate.as_ref()));
    if written.is_ok() {
        let page = std::path::absolute(&page).unwrap_or(page);
        printed = printed.and_then(|()| writeln!(io::stdout(), "\nPage: {}", page.display()));
    }
    // Before the printing's own error: a closed pipe must not turn a regression into a success.
    gate.map_or(Ok(()), |gate| gate.require_passed())?;
    written.context("choose another place for the page with --out")?;
    Ok(printed?)
}

fn page_path(out: &Path) -> Result<PathBuf, Error> {
    let is_page = out.extension().is_some_and(|it| it.eq_ignore_ascii_case("html"));
    if out.file_name().is_some_and(|it| it == INDEX) && out.with_file_name(RESULTS).exists() {
        let out = out.display();
        return Err(Error::Usage(format!(
            "--out `{out}` is a run's own page; choose another name"
        )));
    }
    Ok(if is_page && !out.is_dir() { out.to_owned() } else { out.join(PAGE) })
}
