//! Every verdict, for each constraint and thread count.

use std::collections::{BTreeMap, BTreeSet};
use std::mem::discriminant;

use crate::report::kit::{Block, Cell, Column, Table, Text, code, number, prose, text};
use crate::report::{checks, wording};
use crate::results::{Constraint, GroupInfo, Verdict, View};

const MOST_ROWS: usize = 12;

/// Empty if the group has no verdict.
pub(super) fn blocks(view: &View, group: &GroupInfo) -> Vec<Block> {
    let (mut open, mut folded) = (Vec::new(), Vec::new());
    let headlines = view.headlines(group.id);
    for &headline in &headlines {
        let contests = view.contests_of(group.id, headline.workload);
        let all: Vec<_> = contests.into_iter().flat_map(|it| view.verdicts_on(it)).collect();
        // With many thread counts, the other constraints show only at the headline one.
        let is_open = |it: &Verdict| {
            all.len() <= MOST_ROWS || it.constraint == Constraint::ANY || it.contest == headline
        };
        let is_first = view.workload(headline).is_default || headline == headlines[0];
        all.iter()
            .for_each(|&it| if is_first && is_open(it) { &mut open } else { &mut folded }.push(it));
    }
    if open.is_empty() && folded.is_empty() {
        return Vec::new();
    }
    let mut blocks = vec![
        Block::Heading("Verdicts".into()),
        table(view, &open),
        Block::Note(prose(legend(view, group))),
    ];
    let summary =
        "The other workloads, and the other constraints at the other thread counts".into();
    blocks.extend(
        (!folded.is_empty()).then(|| Block::Folded { summary, blocks: vec![table(view, &folded)] }),
    );
    blocks.extend(cautions(&[open, folded].concat()));
    blocks
}

fn legend(view: &View, group: &GroupInfo) -> String {
    let mut legend = format!(
        "A verdict names the fastest contender, and then its ties. {} A verdict never names \
         `floor`. A contender that is disqualified only by what it would do to an \
         engine can still win a tight loop. {}",
        wording::tie_rule(),
        checks::LEGEND
    );
    for constraint in group.all_constraints().iter().filter(|it| it.id != Constraint::ANY) {
        legend +=
            &format!(" {}: {}.", constraint.title, constraint.condition.replacen("If", "if", 1));
    }
    if view.playoffs.iter().any(|it| it.first_round.is_none()) {
        legend += " The release that made this run timed verdicts apart from rankings, so the two can differ.";
    }
    legend
}

/// Constraints that have the same winners share a row.
fn table(view: &View, verdicts: &[&Verdict]) -> Block {
    let mut table = Table::new([
        Column::label("Workload"),
        Column::number("Threads"),
        Column::label("Cores"),
        Column::label("Constraint"),
        Column::sentence("Best, with ties"),
        Column::number("Best result"),
        Column::sentence("Margin (99% interval)"),
    ]);
    let is_same = |a: &Verdict, b: &Verdict| {
        let in_a_pool = |it: &Verdict| checks::of(view, it, &it.best[0]).as_ref().map(discriminant);
        a.contest == b.contest && a.best == b.best && in_a_pool(a) == in_a_pool(b)
    };
    for (at, &verdict) in verdicts.iter().enumerate() {
        if verdicts[..at].iter().any(|it| is_same(it, verdict)) {
            continue;
        }
        let alike = verdicts.iter().filter(|it| is_same(it, verdict));
        let constraints: Vec<_> = alike.map(|it| wording::constraint(view, it).title).collect();
        let (contest, lead) = (verdict.contest, wording::lead(view, verdict));
        let names = checks::names_with_cautions(view, verdict, &verdict.best);
        let figure = wording::figure(view, verdict).map(|(key, words)| Cell::keyed(key, words));
        let margin =
            verdict.margin.as_ref().zip(lead).map(|(it, lead)| Cell::keyed(it.ratio, lead));
        table.push([
            Cell::text(code(contest.workload.0)),
            wording::thread_count(view, contest.threads),
            Cell::text(view.placement_of(contest).map(|it| it.to_string()).unwrap_or_default()),
            Cell::text(constraints.join(", ")),
            Cell::text(names),
            figure.unwrap_or_default(),
            margin.unwrap_or_default(),
        ]);
    }
    Block::Table(table.without_empty_columns())
}

/// The cautions in full. The table has room only for their gist.
fn cautions(verdicts: &[&Verdict]) -> Option<Block> {
    let mut counts: BTreeMap<_, BTreeSet<usize>> = BTreeMap::new();
    for verdict in verdicts {
        for it in &verdict.cautions {
            let key = (&it.contender, verdict.contest.workload, &it.text);
            counts.entry(key).or_default().insert(verdict.contest.threads);
        }
    }
    let items = counts.into_iter().map(|((name, workload, caution), counts)| {
        let at = counts.into_iter().map(|threads| number::counted(threads, "thread").into());
        text![code(name), " in ", code(workload.0), " at ", Text::join(at, ", "), " – ", caution]
    });
    let items: Vec<Text> = items.collect();
    let summary = format!("{} in full", number::counted(items.len(), "caution")).into();
    (!items.is_empty()).then(|| Block::Folded { summary, blocks: vec![Block::List(items)] })
}
