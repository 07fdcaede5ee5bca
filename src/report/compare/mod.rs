//! Runs side by side, each against the first.

mod differences;
mod page;
#[cfg(test)]
mod tests;

use super::kit::{Block, Text, Tone, code, number, text};
use super::page::setting;
use super::wording;
use crate::verdict::comparison::{Comparison, Objection, Side};

/// The outcome of the check for regressions, in words.
pub(crate) struct Gate {
    percent: f64,
    objections: Vec<Text>,
}

impl Gate {
    pub(crate) fn new(comparison: &Comparison, percent: f64) -> Self {
        let of_side = |side| {
            let found = comparison.objections(side, percent).into_iter();
            found.map(move |it| objection(comparison, side, it))
        };
        Self { percent, objections: comparison.others().iter().flat_map(of_side).collect() }
    }

    /// Says why not, if the runs did not pass.
    pub(crate) fn require_passed(&self) -> anyhow::Result<()> {
        let Some((first, rest)) = self.objections.split_first() else { return Ok(()) };
        let more =
            if rest.is_empty() { String::new() } else { format!(", and {} more", rest.len()) };
        anyhow::bail!("--fail-on-regression {}: {first}{more}", self.percent)
    }

    fn block(&self) -> Block {
        let percent = self.percent;
        let passed = format!("Passed: no benchmark is significantly more than {percent}% slower");
        let failed = format!("FAILED the check for regressions beyond {percent}%");
        let (tone, title) =
            if self.objections.is_empty() { (Tone::Good, passed) } else { (Tone::Bad, failed) };
        Block::Alert { tone, title: title.into(), items: self.objections.clone() }
    }
}

fn objection(comparison: &Comparison, side: &Side, objection: Objection) -> Text {
    let (label, baseline) = (side.label(), comparison.baseline().label());
    match objection {
        Objection::NewlyFails(id, reason) => text![code(id.to_string()), " fails in ", label, ": ", reason],
        Objection::NoCommonBenchmark => format!("{label} and {baseline} have no measured benchmark in common.").into(),
        Objection::NoCommonPlacement => format!(
            "{label} and {baseline} ran with the cores at different distances, so nothing was compared. Run both again, or add --threads 1."
        ).into(),
        Objection::OtherWork(contest, changed) => {
            let values = |side: &Side| {
                let run = side.runs.iter().find(|run| run.attempted().any(|id| id.contest() == contest));
                let values = run.map(|run| run.in_effect(contest)).unwrap_or_default();
                wording::listed(&Vec::from_iter(changed.iter().map(|&it| setting(it, values.get(&it).copied()))))
            };
            let flags = wording::listed(&Vec::from_iter(changed.iter().map(|it| format!("--{}", it.flag()))));
            let (own, base) = (values(side), values(comparison.baseline()));
            text![
                code(format!("{}/{}", contest.group, contest.workload)),
                format!(" ran with {own} in {label}, and with {base} in {baseline}. That is different work, so it has no net ratio. Run both with the same {flags}")
            ]
        }
        Objection::Slower(change, net) => {
            let (value, range) = (number::ratio(net.value), wording::ratio_range(net.low, net.high));
            let costs = change.costs().map(|it| it.map(wording::cost));
            let costs = costs.map(|[before, after]| format!(" (its cost went from {before} to {after})"));
            text![
                code(change.rows[0].id.to_string()),
                format!(" fell to {value} ({range}) in {label}, after correcting for the machine's speed"),
                costs.unwrap_or_default()
            ]
        }
    }
}
