//! Every verdict, for each need and thread count.

use std::collections::{BTreeMap, BTreeSet};

use crate::report::kit::{Block, Cell, Column, Section, Table, Text, code, number, prose, text};
use crate::report::wording;
use crate::results::{Group, Results, Verdict};

const NEEDS: &str = "Strict FIFO: frames leave in the order they came. Exact sweep: the threads \
    together claim every frame once a pass. Published crate: usable without depending on framebench. \
    Never recommended: `floor`, a C++ original, and whatever failed its check, skips frames or \
    cannot reach every frame.";

pub(super) fn section(run: &Results) -> Option<Section> {
    let mut verdicts = run.ordered_verdicts();
    verdicts.retain(|it| it.group != Group::Pool);
    let mut blocks = vec![Block::Paragraph(prose(
        "The leading contenders met in a play-off: short rounds in shuffled order, on fresh \
         instances. A verdict names the leader, then all that cannot be told apart from it.",
    ))];
    let mut others = Vec::new();
    for of_one in verdicts.chunk_by(|a, b| (a.group, a.workload) == (b.group, b.workload)) {
        let (group, workload) = (of_one[0].group, of_one[0].workload);
        let is_first = run.measured_workloads(group).first().is_none_or(|&first| first == workload);
        let part = if is_first { &mut blocks } else { &mut others };
        part.extend([
            Block::Heading(wording::workload(group, workload).into()),
            table(run, of_one),
        ]);
        part.extend(cautions(of_one));
    }
    blocks.push(Block::Note(prose(NEEDS)));
    if !others.is_empty() {
        blocks.push(Block::Folded {
            summary: "Verdicts on the other workloads".into(),
            blocks: others,
        });
    }
    (!verdicts.is_empty()).then(|| Section::new("verdicts", "Verdicts", blocks))
}

fn table(run: &Results, verdicts: &[&Verdict]) -> Block {
    let mut table = Table::new([
        Column::label("Need"),
        Column::number("Threads"),
        Column::sentence("Best, with ties"),
        Column::number("ops/s"),
        Column::label("Margin (99% interval)"),
    ]);
    for verdict in verdicts {
        let margin = verdict.margin.as_ref().map(|it| Cell::keyed(it.ratio, wording::margin(it)));
        table.push([
            Cell::text(wording::need(verdict.need)),
            Cell::keyed(verdict.threads as f64, wording::thread_count(run, verdict.threads)),
            Cell::text(wording::names_with_cautions(verdict, &verdict.best)),
            Cell::number(Some(verdict.ops_per_sec).filter(|&rate| rate > 0.), number::rate),
            margin.unwrap_or_default(),
        ]);
    }
    Block::Table(table.without_empty_columns())
}

/// The cautions in full. The table has room only for their gist.
fn cautions(verdicts: &[&Verdict]) -> Option<Block> {
    let mut counts: BTreeMap<(&str, &str), BTreeSet<usize>> = BTreeMap::new();
    for verdict in verdicts {
        for it in &verdict.cautions {
            counts.entry((&it.contender, &it.text)).or_default().insert(verdict.threads);
        }
    }
    let items = counts.into_iter().map(|((name, caution), counts)| {
        let at = counts.into_iter().map(|threads| number::counted(threads, "thread").into());
        text![code(name), " at ", Text::join(at, ", "), " – ", caution]
    });
    let items: Vec<Text> = items.collect();
    let summary = format!("{} in full", number::counted(items.len(), "caution")).into();
    (!items.is_empty()).then(|| Block::Folded { summary, blocks: vec![Block::List(items)] })
}
