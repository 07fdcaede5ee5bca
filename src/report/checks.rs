//! What stands beside a verdict's names: the run's cautions, and how each did in a whole pool.

use super::kit::{Text, Tone, badge, code, faint, prose, strong, text};
use super::{disqualified, wording};
use crate::results::{MOST_NAMES, Verdict, View};
use crate::verdict::check::Check;
use crate::verdict::likeness::Difference;

pub(super) const LEGEND: &str = "If this folder has a run of the pool with the same settings and threads, \
    a mark says how a contender did there against the others that meet the same constraint. A name without \
    such a mark was not tried in a pool.";

pub(super) fn of(view: &View, verdict: &Verdict, name: &str) -> Option<Check> {
    Check::of(view, verdict.contest, verdict.constraint, name)
}

/// Empty unless the pool tried it.
fn mark(view: &View, verdict: &Verdict, name: &str) -> Text {
    match of(view, verdict, name) {
        Some(Check::Confirmed(_)) => badge(Tone::Good, "confirmed in a pool"),
        Some(Check::Contradicted(_)) => badge(Tone::Bad, "slower in a pool"),
        Some(Check::CannotTell) => badge(Tone::Neutral, "no gain found in a pool"),
        _ => Text::default(),
    }
}

pub(super) fn sentence(view: &View, check: Option<&Check>) -> Text {
    let again = "Run `pool` into this folder with the same settings.";
    match check {
        Some(Check::Confirmed(loser)) => {
            let loser = wording::name(view, loser);
            text![strong("Confirmed"), " in a pool, where it beat ", loser, " and nothing beat it."]
        }
        Some(Check::Contradicted(winner)) => {
            let winner = wording::name(view, winner);
            text![strong("Contradicted"), " in a pool, where ", winner, " beat it."]
        }
        Some(Check::CannotTell) => {
            text![strong("Not confirmed"), " in a pool, which found no significant gain from it."]
        }
        Some(Check::NotEntered) => {
            prose(format!("It did not take part in the pool's run. {again}"))
        }
        Some(Check::Unlike(difference)) => {
            let other = match difference {
                Difference::Machine => "on another processor".into(),
                Difference::Setting(it) => {
                    text!["with a different ", code(format!("--{}", it.flag()))]
                }
                Difference::Threads => "at other thread counts".into(),
                Difference::Placement => "with another latency between the cores".into(),
            };
            text!["It is not checked, because the pool ran ", other, ". ", prose(again)]
        }
        None => prose(format!("It has not been checked in a pool. {again}")),
    }
}

/// What the run found against one of a verdict's names.
pub(super) fn cautions<'a>(verdict: &'a Verdict, name: &'a str) -> impl Iterator<Item = &'a str> {
    verdict.cautions.iter().filter(move |it| it.contender == name).map(|it| it.text.as_str())
}

/// Each name with the gist of its cautions, which stands before a colon, and how it did in a pool.
pub(super) fn names_with_cautions(view: &View, verdict: &Verdict, names: &[String]) -> Text {
    let gist = |caution: &str| badge(Tone::Warning, caution.split(':').next().unwrap_or(caution));
    let marked = |name: &String| {
        let last = disqualified::mark(view, &verdict.contest.id(name))
            .map_or_else(|| mark(view, verdict, name), |(tone, why)| badge(tone, why));
        wording::marked(view, name, cautions(verdict, name).map(gist).chain([last]))
    };
    let (shown, rest) =
        names.split_at(if names.len() > MOST_NAMES + 1 { MOST_NAMES } else { names.len() });
    let more = if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
    text![Text::list(shown.iter().map(marked).collect()), faint(more)]
}
