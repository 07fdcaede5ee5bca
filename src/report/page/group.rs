//! A group's section: for each workload a chart and its rankings, then the contenders' properties.

use std::collections::BTreeMap;

use super::links::Links;
use super::{charts, properties, ranking};
use crate::report::kit::{Block, Section, Text, code, number, prose, text};
use crate::report::wording;
use crate::results::{Group, Measurement, Results, Workload};

/// A longer ranking is folded away: its chart says the same.
const LONGEST_OPEN: usize = 60;

const OPERATIONS: [(Workload, &str); 7] = [
    (
        Workload::Evict,
        "Each thread pops frames and marks them used. One that finds the list empty frees random \
         frames until it holds a batch. An operation is a successful pop, or a push.",
    ),
    (Workload::Recycle, "Each thread pops a frame, then pushes it back. Each is an operation."),
    (Workload::Handoff, "One thread evicts and pushes, and the others pop. Each is an operation."),
    (Workload::Draw, "One thread draws one frame index at a time, by multiply-and-shift."),
    (Workload::Fill, "One thread fills a buffer with victims. Each index is an operation."),
    (Workload::Range, "Ways to bring a random word into range, all on the same generator."),
    (
        Workload::Sweep,
        "Each thread asks for the next frame of a round-robin sweep, again and again.",
    ),
];

pub(super) fn section(run: &Results, group: Group, links: &Links) -> Option<Section> {
    let mut blocks = Vec::new();
    for (at, workload) in run.measured_workloads(group).into_iter().enumerate() {
        let rows = run.rows_of(group, workload);
        blocks.push(Block::Heading(text!["Workload ", code(workload.to_string())]));
        let operation = OPERATIONS.iter().find(|it| it.0 == workload);
        blocks.extend(operation.map(|it| Block::Paragraph(it.1.into())));
        blocks.extend(charts::of(run, &rows));
        blocks.extend(rankings(run, &rows, at == 0, links));
    }
    if blocks.is_empty() {
        return None;
    }
    blocks.extend(properties::table(run, group).map(|table| {
        let count = number::counted(table.rows.len(), "contender");
        let summary = format!("Properties, sources and caveats of the {count}").into();
        Block::PageOnly(vec![
            Block::Heading("Contenders".into()),
            Block::Folded { summary, blocks: vec![Block::Table(table)] },
        ])
    }));
    Some(Section::new(&group.to_string(), &format!("{}s", wording::group(group)), blocks))
}

/// One table a thread count. Only the default workload's, at the headline count, lies open.
fn rankings(run: &Results, rows: &[&Measurement], is_default: bool, links: &Links) -> Vec<Block> {
    let mut by_threads: BTreeMap<usize, Vec<&Measurement>> = BTreeMap::new();
    rows.iter().for_each(|&row| by_threads.entry(row.id.threads).or_default().push(row));
    let headline = run.headline_threads(by_threads.keys().copied());

    let (mut open, mut folded) = (Vec::new(), Vec::new());
    for (&threads, rows) in &by_threads {
        let title = Text::from(format!("Ranking at {}", wording::threads(run, threads)));
        let table = ranking::table(run, rows, links);
        let note = Block::Note(prose(ranking::legend(rows)));
        let is_first = is_default || rows[0].id.workload == Workload::Range;
        if is_first && Some(threads) == headline && rows.len() <= LONGEST_OPEN {
            open = vec![Block::Heading(title), Block::Table(table), note];
        } else {
            folded.push(Block::Folded { summary: title, blocks: vec![Block::Table(table), note] });
        }
    }
    open.push(Block::PageOnly(folded));
    open
}
