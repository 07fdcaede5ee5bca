//! The tables that the terminal and the page share.

use crate::FrameCount;
use crate::replay::{Outcome, PolicyName};
use crate::report::kit::number::{count, counted};
use crate::report::kit::{Block, Cell, Column, Row, Table, Text, code, faint, prose, text};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Measure {
    HitRatio,
    Misses,
    WriteBacks,
    DirtyWaits,
}

impl Measure {
    pub fn title(self) -> &'static str {
        match self {
            Self::HitRatio => "Hit ratio",
            Self::Misses => "Misses",
            Self::WriteBacks => "Write-backs",
            Self::DirtyWaits => "Waits for a dirty victim",
        }
    }

    /// The mean over the seeds, and how far the furthest of them lies from it.
    pub fn of(self, outcome: &Outcome, policy: &PolicyName, frames: FrameCount) -> (f64, f64) {
        let values: Vec<f64> = (outcome.counts(policy, frames).iter())
            .map(|counts| match self {
                Self::HitRatio => outcome.hit_ratio(counts),
                Self::Misses => counts.misses as f64,
                Self::WriteBacks => counts.write_backs as f64,
                Self::DirtyWaits => counts.dirty_waits as f64,
            })
            .collect();
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        (mean, values.iter().map(|value| (value - mean).abs()).fold(0.0, f64::max))
    }

    fn cell(self, outcome: &Outcome, policy: &PolicyName, frames: FrameCount) -> Cell {
        let (mean, spread) = self.of(outcome, policy, frames);
        if self != Self::HitRatio {
            return Cell::keyed(mean, count(mean.round() as u64));
        }
        let has_seeds = policy.is_seeded() && seeds(outcome) > 1;
        let spread = if has_seeds { format!("±{:.2} ", 100.0 * spread) } else { String::new() };
        Cell::keyed(mean, text![faint(spread), format!("{:.2}%", 100.0 * mean)])
    }
}

pub(super) fn title(outcome: &Outcome) -> Text {
    let requests = counted(outcome.requests as usize, "request");
    let writes = counted(outcome.writes as usize, "write");
    let pages = counted(outcome.pages as usize, "distinct page");
    format!("{}: {requests} ({writes}), {pages}", outcome.source).into()
}

/// Every figure: in one table for a single size, and otherwise in a table for each measure.
pub(super) fn all(outcome: &Outcome) -> Vec<Block> {
    use Measure::*;
    let mut blocks = Vec::new();
    if let [frames] = outcome.sizes[..] {
        let columns = [HitRatio, Misses, WriteBacks, DirtyWaits]
            .map(|measure| (measure.title().to_owned(), measure, frames));
        let heading = format!("With {}", counted(frames.as_usize(), "frame"));
        blocks.extend([Block::Heading(heading.into()), table(outcome, &columns)]);
    } else {
        let of_writes = [WriteBacks, DirtyWaits].into_iter().filter(|_| outcome.writes > 0);
        for measure in [HitRatio].into_iter().chain(of_writes) {
            let heading = format!("{}, by frames", measure.title());
            blocks.extend([Block::Heading(heading.into()), by_size(outcome, measure)]);
        }
    }
    blocks.push(legend(outcome));
    blocks
}

pub(super) fn by_size(outcome: &Outcome, measure: Measure) -> Block {
    let column = |&frames: &FrameCount| (count(frames.get().into()), measure, frames);
    table(outcome, &outcome.sizes.iter().map(column).collect::<Vec<_>>())
}

pub(super) fn legend(outcome: &Outcome) -> Block {
    let mut sentences = vec!["The pool starts empty.".to_owned()];
    if outcome.policies.contains(&PolicyName::Opt) {
        sentences.push("`opt` knows the future: no policy hits more often.".into());
    }
    if outcome.writes == 0 {
        sentences.push("Without writes there are no write-backs and no waits.".into());
    }
    if let seeds @ 2.. = seeds(outcome) {
        sentences.push(format!("± is the furthest of {seeds} seeds from their mean, in points."));
    }
    Block::Note(prose(sentences.join(" ")))
}

fn seeds(outcome: &Outcome) -> usize {
    let seeded = outcome.policies.iter().find(|policy| policy.is_seeded());
    seeded.map_or(1, |policy| outcome.counts(policy, outcome.sizes[0]).len())
}

fn table(outcome: &Outcome, columns: &[(String, Measure, FrameCount)]) -> Block {
    let titles = columns.iter().map(|(title, ..)| Column::number(title));
    let mut table = Table::new([Column::label("Policy")].into_iter().chain(titles));
    for policy in &outcome.policies {
        let cells =
            columns.iter().map(|&(_, measure, frames)| measure.cell(outcome, policy, frames));
        let row = Row::new([Cell::text(code(policy.to_string()))].into_iter().chain(cells));
        table.rows.push(Row { is_limit: *policy == PolicyName::Opt, ..row });
    }
    table.rows.sort_by_key(|row| !row.is_limit);
    Block::Table(table)
}
