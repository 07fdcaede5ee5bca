//! Criterion's flags. Criterion keeps what it parses to itself, so they are read here too.

use std::ops::RangeInclusive;
use std::process::{Command as Program, Stdio};
use std::time::Duration;

use clap::{Arg, ArgAction, ArgMatches, Command, CommandFactory};

use crate::cli::{Error, strays, warn};
use crate::count;
use crate::measure::{Options, Settings};
use crate::run::{Baselines, CriterionHome, Mode, Plan, Sampling};

const VALUED: &str = "color:c colour save-baseline:s baseline:b baseline-lenient load-baseline \
    format output-format plotting-backend profile-time sample-size warm-up-time measurement-time \
    nresamples noise-threshold confidence-level significance-level";
const SWITCHES: &str = "verbose:v quiet noplot:n discard-baseline list ignored exact quick test \
    bench nocapture show-output include-ignored version:V";

/// The flags that act on the taking of samples, and those that act on their analysis.
const SAMPLING: &str =
    "quick sample-size warm-up-time measurement-time save-baseline discard-baseline";
const ANALYSIS: &str = "baseline baseline-lenient load-baseline nresamples noise-threshold \
    confidence-level significance-level output-format plotting-backend";

const SAMPLE_SIZE: Count = ("sample-size", 10..=100_000);
const RESAMPLES: Count = ("nresamples", 2..=100_000_000);

/// A flag, and the counts that it takes.
type Count = (&'static str, RangeInclusive<u64>);

pub(super) struct Flags(ArgMatches);

impl Flags {
    pub(super) fn parse() -> Result<Self, Error> {
        for ours in Options::command().get_arguments().filter_map(Arg::get_long) {
            let is_given = |word: String| word.split('=').next() == Some(&format!("--{ours}"));
            let is_criterions = VALUED.split(' ').chain(SWITCHES.split(' ')).any(|it| it == ours);
            if !is_criterions
                && std::env::args_os().any(|word| is_given(word.to_string_lossy().into()))
            {
                let name = Settings::name_of(ours);
                return Err(Error::Usage(format!(
                    "under `cargo bench`, give {name} as that variable"
                )));
            }
        }
        let flags = |names: &'static str, action: ArgAction| {
            names.split_whitespace().map(move |name| {
                let (long, short) = name.split_once(':').unwrap_or((name, ""));
                Arg::new(long).long(long).short(short.chars().next()).action(action.clone())
            })
        };
        let command = Command::new("cargo bench --")
            .arg(Arg::new("FILTER"))
            .args(flags(VALUED, ArgAction::Set))
            .args(flags(SWITCHES, ArgAction::SetTrue));
        strays::refuse(&command, &std::env::args_os().collect::<Vec<_>>())?;
        command.try_get_matches().map(Self).map_err(|error| {
            // Criterion prints its own help, or its own complaint, and exits.
            drop(criterion::Criterion::default().configure_from_args());
            Error::Usage(error.to_string())
        })
    }

    /// Whether the flag was given, with a value or as a switch.
    pub(super) fn has(&self, flag: &str) -> bool {
        self.0.value_source(flag) == Some(clap::parser::ValueSource::CommandLine)
    }

    fn value(&self, flag: &str) -> Option<&str> {
        self.0.get_one::<String>(flag).map(String::as_str)
    }

    pub(super) fn is_bencher(&self) -> bool {
        self.value("output-format") == Some("bencher")
    }

    pub(super) fn filter(&self) -> Option<String> {
        let text = self.value("FILTER")?;
        Some(if self.has("exact") { format!("^{}$", regex::escape(text)) } else { text.to_owned() })
    }

    pub(super) fn mode(&self) -> Mode {
        if self.has("list") {
            Mode::List
        } else if self.has("test") || !self.has("bench") {
            Mode::Test
        } else if self.has("profile-time") {
            Mode::Profile
        } else if self.has("load-baseline") {
            Mode::Load
        } else {
            Mode::Measure
        }
    }

    /// Refuses a flag that would do nothing beside the others, or that criterion would fail on late.
    pub(super) fn refuse_the_idle(&self) -> Result<(), Error> {
        let mode = self.mode();
        let unmeasured = match mode {
            Mode::Measure => "",
            Mode::Load => "--load-baseline takes no samples",
            Mode::Test => "a test run, with --test or under `cargo test`, measures nothing",
            Mode::Profile => "--profile-time keeps no figures",
            Mode::List => "--list runs nothing",
        };
        let is_gnuplot = self.value("plotting-backend") == Some("gnuplot");
        let has_gnuplot =
            || Program::new("gnuplot").arg("--version").stdout(Stdio::null()).status().is_ok();
        let idle = [
            (mode != Mode::Measure, SAMPLING, unmeasured),
            (!matches!(mode, Mode::Measure | Mode::Load), ANALYSIS, unmeasured),
            (matches!(mode, Mode::Test | Mode::List), "profile-time", unmeasured),
            // `cargo test` passes this one to every target.
            (
                !matches!(mode, Mode::List | Mode::Test),
                "format",
                "it shapes only the output of --list",
            ),
            (self.has("quick"), "sample-size", "--quick sets the number of samples"),
            (self.is_bencher(), "verbose", "the format `bencher` has one line a benchmark"),
            (self.has("noplot"), "plotting-backend", "--noplot draws nothing"),
            (!self.has("FILTER") && mode == Mode::Measure, "exact", "there is no FILTER"),
            (is_gnuplot && !has_gnuplot(), "plotting-backend", "gnuplot is not installed"),
        ];
        for (_, flags, reason) in idle.into_iter().filter(|it| it.0) {
            if let Some(flag) = flags.split_whitespace().find(|flag| self.has(flag)) {
                return Err(Error::Usage(format!(
                    "--{flag} cannot work here: {reason}. Leave it out"
                )));
            }
        }
        Ok(())
    }

    fn count(&self, (flag, range): Count) -> Result<Option<u64>, Error> {
        let count = self.value(flag).map(|text| count::one(text, range)).transpose();
        count.map_err(|fault| Error::Usage(format!("--{flag} {fault}")))
    }

    /// The counts that are spelt in a way that criterion cannot read.
    pub(super) fn respelt(&self) -> Result<Vec<(&'static str, u64)>, Error> {
        let mut respelt = Vec::new();
        for (flag, range) in [SAMPLE_SIZE, RESAMPLES] {
            let count = self.count((flag, range))?;
            let is_unreadable = self.value(flag).is_some_and(|it| it.parse::<u64>().is_err());
            respelt.extend(count.filter(|_| is_unreadable).map(|count| (flag, count)));
        }
        Ok(respelt)
    }

    /// The sampling that the flags ask for. Values that criterion panics on are refused.
    pub(super) fn sampling(&self) -> Result<Sampling, Error> {
        let number = |flag: &str, least: f64, most: f64| {
            let parse = |text: &str| {
                let number = text.parse().ok().filter(|number| (least..=most).contains(number));
                let wanted =
                    || format!("--{flag} takes a number from {least} to {most}, not `{text}`");
                number.ok_or_else(|| Error::Usage(wanted()))
            };
            self.value(flag).map(parse).transpose()
        };
        number("profile-time", 1.0, 3600.0)?;
        number("noise-threshold", 1e-6, 1e6)?;
        number("confidence-level", 1e-6, 0.999_999)?;
        number("significance-level", 1e-6, 0.999_999)?;
        Ok(Sampling {
            samples: self.count(SAMPLE_SIZE)?.map(|count| count as usize),
            measurement_time: number("measurement-time", 1e-6, 3600.0)?
                .map(Duration::from_secs_f64),
            warm_up_time: number("warm-up-time", 1e-6, 3600.0)?.map(Duration::from_secs_f64),
        })
    }

    pub(super) fn baselines(&self, plan: &Plan, home: &CriterionHome) -> Result<Baselines, Error> {
        // Saving over one of criterion's own folders would empty its files.
        let is_no_name = |name: &&str| {
            ["", ".", "..", "new", "change", "report"].contains(name) || name.contains(['/', '\\'])
        };
        if let Some(name) = self.value("save-baseline").filter(is_no_name) {
            return Err(Error::Usage(format!(
                "--save-baseline: `{name}` is a path, or a folder of criterion's own; choose another name"
            )));
        }
        for flag in ["baseline", "load-baseline"] {
            let Some(name) = self.value(flag) else { continue };
            let refusal = |fault| Error::Usage(format!("--{flag}: {fault}"));
            Baselines::check(name, plan, home).map_err(refusal)?.inspect(|it| warn(it));
        }
        let named = |flag: &str| self.value(flag).map(str::to_owned);
        let retained = named("baseline").or(named("baseline-lenient"));
        // Unless told otherwise, criterion compares with the last run, and then saves over it.
        let usual = named("save-baseline").unwrap_or("base".into());
        let is_discarded = self.has("discard-baseline");
        Ok(Baselines {
            saved: (retained.is_none() && !is_discarded).then(|| usual.clone()),
            compared: Some(retained.unwrap_or(usual)),
            loaded: named("load-baseline"),
            is_discarded,
        })
    }
}
