//! What a run prints last.

use super::kit::{Block, Cell, Column, Table, number, terminal};
use super::{pool, wording};
use crate::results::{Group, Need, Results};

/// The warnings, failures and leaders of a run, for the terminal.
pub(crate) fn summary(results: &Results) -> String {
    let alerts = [wording::filter(results), wording::warnings(results), wording::failures(results)];
    let mut blocks: Vec<Block> = alerts.into_iter().flatten().collect();
    if results.has_thesis_groups() {
        blocks.extend(leaders(results));
    }
    blocks.extend(pool::summary(results));
    terminal::render(&blocks)
}

/// The best for any need at every thread count, and for the other needs at the headline count.
fn leaders(run: &Results) -> Vec<Block> {
    let headlines: Vec<_> =
        Group::THESIS.iter().flat_map(|&it| run.headline_verdicts(it)).collect();
    let mut verdicts = run.ordered_verdicts();
    verdicts
        .retain(|it| it.group != Group::Pool && (it.need == Need::Any || headlines.contains(it)));
    if verdicts.is_empty() {
        return vec![Block::Paragraph(
            "No leaders: nothing that can be recommended was measured.".into(),
        )];
    }

    let mut table = Table::new([
        Column::label("Leaders"),
        Column::sentence("Best, with ties"),
        Column::number("ops/s"),
        Column::number("Margin"),
    ]);
    for of_one in verdicts.chunk_by(|a, b| (a.group, a.workload) == (b.group, b.workload)) {
        table.push([Cell::text(format!("{}/{}", of_one[0].group, of_one[0].workload))]);
        for verdict in of_one {
            let star = if run.is_oversubscribed(verdict.threads) { "*" } else { "" };
            let need =
                if verdict.need == Need::Any { "".into() } else { format!(", {}", verdict.need) };
            table.push([
                Cell::text(format!("  {}{star}{need}", number::counted(verdict.threads, "thread"))),
                Cell::text(wording::names_with_cautions(verdict, &verdict.best)),
                Cell::number(Some(verdict.ops_per_sec).filter(|&rate| rate > 0.), number::rate),
                Cell::number(verdict.margin.as_ref().map(|it| it.ratio), number::ratio),
            ]);
        }
    }
    let is_crowded = verdicts.iter().any(|it| run.is_oversubscribed(it.threads));
    let note = is_crowded.then(|| Block::Note("* more threads than cores: oversubscribed".into()));
    [Block::Table(table)].into_iter().chain(note).collect()
}
