//! Each Rust port against the C++ original that it was written after.

use crate::report::kit::{
    Block, Cell, Column, Section, Table, Text, code, faint, number, prose, strong, text,
};
use crate::report::wording;
use crate::results::{Contest, View};
use crate::verdict::{Effect, Ratio};

pub(super) fn section(views: &[View]) -> Option<Section> {
    let mut blocks = vec![Block::Paragraph(prose(format!(
        "Each ratio is a Rust port's throughput divided by that of its C++ original, so above 1 the port is \
         faster. The range is a 99% interval, and a bold ratio differs significantly from 1, by over {}. \
         Where calls are timed alone, both throughputs include the timer.",
        wording::threshold()
    )))];
    for (view, group) in
        views.iter().flat_map(|view| view.groups.iter().map(move |it| (view, it.id)))
    {
        for (at, headline) in view.headlines(group).into_iter().enumerate() {
            let Some(table) = table(view, headline).map(Block::Table) else { continue };
            let title = wording::workload(view, headline).into();
            match at {
                0 => blocks.extend([Block::Heading(title), table]),
                _ => blocks.push(Block::Folded { summary: title, blocks: vec![table] }),
            }
        }
    }
    (blocks.len() > 1).then(|| Section::new("twins", "Rust against C++", blocks))
}

fn table(run: &View, Contest { group, workload, .. }: Contest) -> Option<Table> {
    let contests = run.contests_of(group, workload);
    let by_threads = contests.iter().map(|it| Column::number(wording::threads(run, it.threads)));
    let names = [Column::label("Rust port"), Column::label("C++ original")];
    let mut table = Table::new(names.into_iter().chain(by_threads));

    for twin in run.contenders.iter().filter(|info| info.group == group) {
        let Some(port) = &twin.twin_of else { continue };
        let found: Vec<_> =
            contests.iter().map(|it| Ratio::within(run, &it.id(port), &it.id(&twin.id))).collect();
        if found.iter().any(Option::is_some) {
            let cells = found.into_iter().map(|it| it.map(cell).unwrap_or_default());
            table.push([port, &twin.id].map(|it| Cell::text(code(it))).into_iter().chain(cells));
        }
    }
    (!table.rows.is_empty()).then(|| table.without_empty_columns())
}

fn cell(ratio: Ratio) -> Cell {
    let is_sure = Effect::of(ratio) != Effect::Tied;
    let value = number::ratio(ratio.value);
    let value = if is_sure { strong(value) } else { Text::from(value) };
    let range = faint(format!(" ({})", wording::ratio_range(ratio.low, ratio.high)));
    Cell::keyed(ratio.value, text![value, range])
}
