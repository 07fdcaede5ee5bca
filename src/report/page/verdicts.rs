//! Every verdict, for each need and thread count.

use crate::report::kit::{
    Block, Cell, Column, Section, Table, Text, Tone, badge, code, number, prose,
};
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
        let (title, table) = (wording::workload(group, workload), table(run, of_one));
        if run.measured_workloads(group).first().is_none_or(|&first| first == workload) {
            blocks.extend([Block::Heading(title.into()), table]);
        } else {
            others.extend([Block::Heading(title.into()), table]);
        }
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
            Cell::text(names_with_cautions(verdict, &verdict.best)),
            Cell::number(Some(verdict.ops_per_sec).filter(|&rate| rate > 0.), number::rate),
            margin.unwrap_or_default(),
        ]);
    }
    Block::Table(table.without_empty_columns())
}

pub(super) fn names_with_cautions(verdict: &Verdict, names: &[String]) -> Text {
    let with_cautions = |name: &String| {
        let cautions = wording::cautions(verdict, name).map(|it| badge(Tone::Warning, it));
        Text::join([code(name)].into_iter().chain(cautions), " ")
    };
    Text::join(names.iter().map(with_cautions), ", ")
}
