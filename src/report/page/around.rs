//! Where each recommendation holds: a grid of pool sizes and numbers of workers.

use std::collections::BTreeSet;

use crate::report::kit::{
    Block, Cell, Column, Section, Table, Text, Tone, badge, code, faint, number, prose, text,
};
use crate::report::wording;
use crate::results::{Around, Outcome, Point, PointCost, View};
use crate::verdict::Effect;
use crate::verdict::around::holds;

pub(super) fn section(views: &[View]) -> Option<Section> {
    let mut blocks = vec![Block::Paragraph(prose(
        "Each recommendation was timed again at other pool sizes and worker counts, beside its fastest ties, the \
         closest contender that it beat, the baseline and any of your own. A cell gives its cost, that of its \
         strongest rival, and whether it is faster than that rival, tied with it or slower. Compare costs only within a cell, because each cell was timed separately.",
    ))];
    for (view, around) in views.iter().flat_map(|view| view.around.iter().map(move |it| (view, it)))
    {
        blocks.extend(grid(view, around));
        let refusals = around.points.iter().filter_map(|it| it.refusal.as_ref());
        let refusals = BTreeSet::from_iter(refusals).into_iter();
        blocks.extend(refusals.map(|it| Block::Note(text!["Not timed: ", prose(it), "."])));
        let summary = text!["Every cost around ", code(&around.recommendation)];
        blocks.push(Block::Folded { summary, blocks: vec![Block::Table(costs(view, around))] });
    }
    (blocks.len() > 1).then(|| Section::new("around", "Other pool sizes", blocks))
}

/// A heading, and the table under it.
pub(in crate::report) fn grid(view: &View, around: &Around) -> [Block; 2] {
    let sizes = || around.points.chunk_by(|a, b| a.frames == b.frames);
    let columns = sizes().next().unwrap_or_default().iter().map(|it| team(view, it));
    let mut table =
        Table::new([Column::label("Pool")].into_iter().chain(columns.map(Column::sentence)));
    for points in sizes() {
        let frames = points[0].frames;
        let size = Cell::keyed(frames.into(), number::counted(frames as usize, "frame"));
        let cells = points.iter().map(|it| Cell::text(cell(it, &around.recommendation)));
        table.push([size].into_iter().chain(cells));
    }
    let ((held, judged), title) = (holds(around), &view.group(around.group).title);
    let summary = match judged {
        0 => " was compared with no other".into(),
        _ => format!(" is fastest or tied at {held} of {}", number::counted(judged, "point")),
    };
    [Block::Heading(text![title, ": ", code(&around.recommendation), summary]), Block::Table(table)]
}

fn team(view: &View, point: &Point) -> String {
    let threads = wording::threads(view, point.threads);
    format!("{} on {threads}", number::counted(point.workers, "worker"))
}

fn cell(point: &Point, recommendation: &str) -> Text {
    let own = point.cost_of(recommendation);
    let mark = match point.outcome {
        Outcome::Faster => wording::effect(Effect::Faster),
        Outcome::Tied => wording::effect(Effect::Tied),
        Outcome::Slower => wording::effect(Effect::Slower),
        Outcome::Disqualified => {
            badge(Tone::Bad, own.and_then(|it| it.disqualification.as_deref()).unwrap_or("failed"))
        }
        Outcome::Unknown if own.is_none() => badge(Tone::Warning, "not timed"),
        Outcome::Unknown => badge(Tone::Warning, "not compared"),
    };
    let own = own.map(|it| cost(it).into());
    let rival = point.rival.as_deref().and_then(|it| point.cost_of(it));
    let rival = rival.map(|it| text![faint("against "), code(&it.contender), " ", cost(it)]);
    let placement = point.placement.map(|it| faint(format!("(cores {it})")));
    Text::join([Some(mark), own, rival, placement].into_iter().flatten(), " ")
}

/// A cost that does not break across lines.
fn cost(of: &PointCost) -> String {
    wording::cost(of.cost.mean.get()).replace(' ', "\u{a0}")
}

/// A row for each contender, and a column for each point.
fn costs(view: &View, around: &Around) -> Table {
    let title = |it: &Point| {
        format!("{} / {}", number::tick(it.frames.into()), number::count(it.workers as u64))
    };
    let points = around.points.iter().map(|it| Column::number(title(it)));
    let mut table = Table::new([Column::label("Frames / workers")].into_iter().chain(points));
    let timed = around.points.iter().flat_map(|it| &it.costs).map(|it| &it.contender);
    let failed = around.points.iter().flat_map(|it| &it.failures).map(|it| &it.id.contender);
    for name in BTreeSet::from_iter(timed.chain(failed)) {
        let cell = |point: &Point| match point.cost_of(name) {
            Some(it) => {
                let ns = it.cost.mean.get();
                let why = it.disqualification.iter().map(|it| badge(Tone::Warning, it));
                Cell::keyed(ns, Text::join(why.chain([wording::cost(ns).into()]), " "))
            }
            None if point.failures.iter().any(|it| it.id.contender == *name) => {
                Cell::text(badge(Tone::Bad, "failed"))
            }
            None => Cell::default(),
        };
        let cells = around.points.iter().map(cell);
        table.push([Cell::text(wording::name(view, name))].into_iter().chain(cells));
    }
    table
}
