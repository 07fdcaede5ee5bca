//! What a run prints once it has measured.

use super::kit::{Block, Cell, Column, Table, number, terminal};
use super::{checks, ending, experiments, wording};
use crate::results::{Constraint, Runs, View};

/// The latest run's doubts and leaders, and then the folder's answer.
pub(crate) fn summary(runs: &Runs) -> String {
    let views = runs.views();
    let Some(latest) = views.first() else { return String::new() };
    let mut blocks: Vec<Block> = wording::doubts(latest, "").collect();
    blocks.extend(leaders(latest));
    blocks.extend(latest.groups.iter().flat_map(|it| experiments::in_terminal(latest, it.id)));
    blocks.extend(latest.around.iter().flat_map(|it| super::page::around::grid(latest, it)));

    blocks.extend(experiments::picture::in_terminal(runs));
    format!("{}\n{}", terminal::render(&blocks), ending::advice(runs, ending::terminal_width()))
}

/// The best contenders at every thread count, and under each constraint at the headline count.
fn leaders(view: &View) -> Vec<Block> {
    let groups = || view.groups.iter().filter(|it| !it.is_experiments() && view.has_group(it.id));
    let mut table = Table::new([
        Column::label("Workload and threads"),
        Column::sentence("Best, with ties"),
        Column::number("Best result"),
        Column::label("Margin"),
    ]);
    let mut is_crowded = false;
    for headline in groups().flat_map(|it| view.headlines(it.id)) {
        let contests = view.contests_of(headline.group, headline.workload).into_iter();
        let is_default = view.workload(headline).is_default;
        let all = contests.flat_map(|it| view.verdicts_on(it));
        let shown = all
            .filter(|it| it.constraint == Constraint::ANY || is_default && it.contest == headline);
        for (at, verdict) in shown.enumerate() {
            if at == 0 {
                table.push([Cell::text(format!("{}/{}", headline.group, headline.workload))]);
            }
            let threads = verdict.contest.threads;
            is_crowded |= view.is_oversubscribed(threads);
            let mut label = format!("  {}", number::counted(threads, "thread"));
            label.extend(view.is_oversubscribed(threads).then_some('*'));
            label.extend(view.placement_of(verdict.contest).map(|it| format!(", {it}")));
            if verdict.constraint != Constraint::ANY {
                label += &format!(", {}", verdict.constraint);
            }
            table.push([
                Cell::text(label),
                Cell::text(checks::names_with_cautions(view, verdict, &verdict.best)),
                Cell::text(wording::figure(view, verdict).unwrap_or_default().1),
                Cell::text(wording::lead(view, verdict).unwrap_or_default()),
            ]);
        }
    }
    if table.rows.is_empty() {
        let none = "There is no verdict, because nothing that can be recommended was measured.";
        return groups().take(1).map(|_| Block::Paragraph(none.into())).collect();
    }
    let note = is_crowded.then(|| Block::Note("* more threads than cores: oversubscribed".into()));
    [Block::Table(table)].into_iter().chain(note).collect()
}
