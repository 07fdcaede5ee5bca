//! Running this program again, for the flags that criterion would get wrong.
//!
//! Criterion reads the process's own arguments and prints to its standard output, and neither can be
//! changed from within. Its `--quick` would store two samples in place of the rounds, and its format
//! `bencher` would round most of our times to 0. It reads counts only as bare digits.

use std::env;
use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use anyhow::Context;

use crate::cli::variables::RELAUNCHED;
use crate::cli::{Error, warn};
use crate::run::in_nanoseconds;

/// Criterion prints these to standard output, as when a baseline is damaged.
const COMPLAINT: &str = "Criterion.rs ERROR:";

pub(super) fn is_relaunched() -> bool {
    env::var_os(RELAUNCHED).is_some()
}

/// Runs this program again, with `--quick` turned into our own setting, the `respelt` flags' counts
/// into digits, and the output's times into nanoseconds.
pub(super) fn again(quick: bool, respelt: &[(&str, u64)]) -> Result<(), Error> {
    let mut words: Vec<OsString> = env::args_os().skip(1).filter(|it| it != "--quick").collect();
    for (flag, count) in respelt {
        let flag = format!("--{flag}");
        let names_it = |word: &OsString| word.to_string_lossy().split('=').next() == Some(&flag);
        if let Some(at) = words.iter().position(names_it) {
            let last = at + usize::from(words[at] == *flag);
            words.splice(at..=last, [format!("{flag}={count}").into()]);
        }
    }
    let mut command = Command::new(env::current_exe()?);
    command.args(words).env(RELAUNCHED, "1");
    command.envs(quick.then_some(("FRAMEBENCH_QUICK", "1")));
    let is_bencher = env::args_os().any(|word| word.to_string_lossy().ends_with("bencher"));
    command.stdout(if is_bencher { Stdio::piped() } else { Stdio::inherit() });
    let mut child = command.spawn().context(
        "--quick, --output-format bencher and a count like 1e3 start this program again, which \
         failed; FRAMEBENCH_QUICK=1 needs no second start",
    )?;
    let lines = child.stdout.take().map(BufReader::new).into_iter().flat_map(BufRead::lines);
    // The start of a result, which a complaint has cut off from its figures.
    let mut start = String::new();
    for line in lines.map_while(Result::ok) {
        // With our reader gone, the run still goes on to write its report.
        if let Some((before, complaint)) = line.split_once(COMPLAINT) {
            start += before;
            warn(&format!("criterion:{complaint}"));
        } else {
            let line = std::mem::take(&mut start) + &line;
            let _ = writeln!(io::stdout(), "{}", in_nanoseconds(&line).unwrap_or(line));
        }
    }
    match child.wait()?.code() {
        Some(0) => Ok(()),
        code => Err(Error::Reported(code.and_then(|code| code.try_into().ok()).unwrap_or(1))),
    }
}
