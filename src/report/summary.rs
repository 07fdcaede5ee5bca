//! What a run prints last.

use super::kit::{Block, Cell, Column, Table, Text, number, terminal, text};
use super::{pool, wording};
use crate::results::{Group, Need, Results, Verdict};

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
        Column::number("Threads"),
        Column::label("Need"),
        Column::sentence("Best, with ties"),
        Column::number("ops/s"),
        Column::label("Margin (99% interval)"),
    ]);
    let mut notes = Vec::new();
    let mut above = None;
    for verdict in &verdicts {
        let workload = (verdict.group, verdict.workload);
        let is_first = above.replace(workload) != Some(workload);
        let star = if run.is_oversubscribed(verdict.threads) { "*" } else { "" };
        table.push([
            Cell::text(if is_first { format!("{}/{}", workload.0, workload.1) } else { "".into() }),
            Cell::text(format!("{star}{}", verdict.threads)),
            Cell::text(verdict.need.to_string()),
            Cell::text(marked_names(verdict, &mut notes)),
            Cell::number(verdict.ops_per_sec, number::rate),
            Cell::text(verdict.margin.as_ref().map(wording::margin).unwrap_or_default()),
        ]);
    }
    let mut notes: Vec<(Text, Text)> =
        notes.iter().zip(1..).map(|(note, at)| (format!("[{at}]").into(), note.into())).collect();
    if verdicts.iter().any(|it| run.is_oversubscribed(it.threads)) {
        notes.insert(0, ("*".into(), "oversubscribed".into()));
    }
    vec![Block::Table(table), Block::Facts(notes)]
}

/// Each name with the numbers of its cautions, which are added to `notes`.
fn marked_names(verdict: &Verdict, notes: &mut Vec<String>) -> Text {
    let names = verdict.best.iter().map(|name| {
        let marks = wording::cautions(verdict, name).map(|caution| {
            let at = notes.iter().position(|it| it == caution).unwrap_or(notes.len());
            if at == notes.len() {
                notes.push(caution.to_owned());
            }
            format!("[{}]", at + 1)
        });
        text![name, marks.collect::<String>()]
    });
    Text::join(names, ", ")
}
