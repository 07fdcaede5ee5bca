//! `cargo bench`: criterion's own flags, with our settings from the environment.

use std::io::{self, Write};
use std::time::Duration;

use clap::{Arg, ArgAction, ArgMatches, Command, CommandFactory, Parser};

use super::Error;
use super::run::{measure, plan, require_no_failure};
use crate::measure::{Options, Settings};
use crate::suite::Suite;
use crate::suite::run::{self, CriterionHome, CriterionPass, Mode, Plan};

/// Criterion keeps what it parses to itself, so its flags are read here too.
const VALUED: &str = "color:c colour save-baseline:s baseline:b baseline-lenient load-baseline \
    format output-format plotting-backend profile-time sample-size warm-up-time measurement-time \
    nresamples noise-threshold confidence-level significance-level";
const SWITCHES: &str = "verbose:v quiet noplot:n discard-baseline list ignored exact quick test \
    bench nocapture show-output include-ignored version:V";

pub(super) fn run(suite: &Suite) -> Result<(), Error> {
    let home = CriterionHome::of_cargo();
    let flags = Flags::parse(&home)?;
    let mut options = Options::parse_from(["framebench"]);
    options.quick |= flags.has("quick");
    options.filter = flags.filter().or(options.filter);
    let (mode, (samples, measurement_time)) = (flags.mode(), flags.sampling()?);
    options.quick |= mode == Mode::Test;

    let plan = plan(suite, options)?;
    if flags.has("ignored") {
        return Ok(());
    }
    let pass = |home: &_| {
        CriterionPass::new(home, plan.settings.quick).with_arguments(
            mode,
            samples,
            measurement_time,
        )
    };
    match mode {
        Mode::Measure => {
            flags.check_baselines(&plan, &home)?;
            return measure(&plan, home, pass);
        }
        // A test filter goes to every target, and need not match in this one.
        Mode::Test if plan.is_empty() => {}
        Mode::Test | Mode::Profile => plan.check().map_err(Error::Usage)?,
        Mode::List => {
            plan.pool_ids().iter().try_for_each(|id| writeln!(io::stdout(), "{id}: benchmark"))?;
        }
    }
    require_no_failure(&run::run(&plan, &mut pass(&home)))
}

struct Flags(ArgMatches);

impl Flags {
    fn parse(home: &CriterionHome) -> Result<Self, Error> {
        for ours in Options::command().get_arguments().filter_map(Arg::get_long) {
            let is_given = |word: String| word.split('=').next() == Some(&format!("--{ours}"));
            if ours != "quick"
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
        command.try_get_matches().map(Self).map_err(|error| {
            // Criterion prints its own help, or its own complaint, and exits.
            CriterionPass::new(home, false).with_arguments(Mode::List, None, None);
            Error::Usage(error.to_string())
        })
    }

    fn has(&self, switch: &str) -> bool {
        self.0.get_flag(switch)
    }

    fn value(&self, flag: &str) -> Option<&String> {
        self.0.get_one(flag)
    }

    fn filter(&self) -> Option<String> {
        let text = self.value("FILTER")?;
        Some(if self.has("exact") { format!("^{}$", regex::escape(text)) } else { text.clone() })
    }

    fn mode(&self) -> Mode {
        if self.has("list") {
            Mode::List
        } else if self.has("test") || !self.has("bench") {
            Mode::Test
        } else if self.value("profile-time").is_some() {
            Mode::Profile
        } else {
            Mode::Measure
        }
    }

    /// The sample size and measurement time. Also refuses the values that criterion panics on.
    fn sampling(&self) -> Result<(Option<usize>, Option<Duration>), Error> {
        let number = |flag: &str, least: f64, most: f64| {
            let parse = |text: &String| {
                let number = text.parse().ok().filter(|number| (least..=most).contains(number));
                let wanted =
                    || format!("--{flag} takes a number from {least} to {most}, not `{text}`");
                number.ok_or_else(|| Error::Usage(wanted()))
            };
            self.value(flag).map(parse).transpose()
        };
        number("profile-time", 1.0, 3600.0)?;
        number("warm-up-time", 1e-6, 3600.0)?;
        number("nresamples", 1.0, 1e8)?;
        number("noise-threshold", 1e-6, 1e6)?;
        number("confidence-level", 1e-6, 0.999_999)?;
        number("significance-level", 1e-6, 0.999_999)?;
        let samples = number("sample-size", 10.0, 1e5)?.map(|count| count as usize);
        Ok((samples, number("measurement-time", 1e-6, 3600.0)?.map(Duration::from_secs_f64)))
    }

    fn check_baselines(&self, plan: &Plan, home: &CriterionHome) -> Result<(), Error> {
        for flag in ["baseline", "load-baseline"] {
            if let Some(name) = self.value(flag)
                && let Some(id) = plan.ids().find(|id| !home.has_baseline(id, name))
            {
                return Err(Error::Usage(format!(
                    "--{flag}: {id} has no baseline `{name}`; run with --save-baseline {name} first"
                )));
            }
        }
        Ok(())
    }
}
