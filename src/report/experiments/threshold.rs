//! Below which miss cost the choice of primitives matters.

use crate::report::kit::{Cell, Column, Table, Text, number, prose, strong, text};
use crate::report::wording;
use crate::results::{Measurement, View};
use crate::verdict::experiment::{Field, Threshold};

/// A gap in hit ratio that is worth naming as a cause.
const NOTABLE_HIT_GAP: f64 = 0.02;

/// A row for each policy and thread count that had a miss cost, and two contenders or more.
pub(super) fn table(view: &View, fields: &[Field]) -> Table {
    let mut table = Table::new([
        Column::label("Eviction"),
        Column::number("Threads"),
        Column::label("It matters"),
        Column::sentence("Evidence"),
    ]);
    let contested: Vec<_> = fields
        .iter()
        .filter(|it| it.rows.len() > 1 && it.experiment.miss_cost_us.is_some())
        .collect();
    for series in
        contested.chunk_by(|a, b| (a.title, a.contest.threads) == (b.title, b.contest.threads))
    {
        let threads = series[0].contest.threads;
        let answer = match Threshold::of(series) {
            Threshold::OnlyBelow(cost) => format!("only below {cost} µs"),
            Threshold::EvenAt(cost) => format!("even at {cost} µs"),
            Threshold::At(cost) => format!("at {cost} µs"),
            Threshold::Never => "never".into(),
            Threshold::NotAt(cost) => format!("not at {cost} µs"),
            Threshold::NotFrom(cost) => format!("not from {cost} µs up"),
            Threshold::CannotTell => "this run cannot tell".into(),
        };
        table.push([
            Cell::text(series[0].title),
            wording::thread_count(view, threads),
            Cell::text(strong(answer)),
            Cell::text(evidence(series)),
        ]);
    }
    table
}

fn evidence(fields: &[&Field]) -> Text {
    let margin = wording::threshold();
    let clauses = [
        (format!("Over {margin}"), Some(true)),
        (format!("Within {margin}"), Some(false)),
        ("Undecided".into(), None),
    ];
    let clauses = clauses.into_iter().filter_map(|(opening, matters)| {
        let costs: Vec<_> = fields
            .iter()
            .filter(|it| it.matters() == matters)
            .filter_map(|it| it.experiment.miss_cost_us)
            .collect();
        (!costs.is_empty()).then(|| text![opening, " at ", wording::listed(&costs), " µs."])
    });
    Text::join(clauses.chain(widest_gap(fields)), " ")
}

fn widest_gap(fields: &[&Field]) -> Option<Text> {
    let gaps = fields.iter().filter_map(|it| it.experiment.miss_cost_us.zip(it.widest_gap()));
    let (cost, (faster, slower, ratio)) = gaps.max_by(|a, b| a.1.2.total_cmp(&b.1.2))?;
    let hits =
        [faster, slower].map(|row: &Measurement| row.pool.as_ref().map_or(0., |it| it.hit_ratio));
    let cause = ((hits[0] - hits[1]).abs() > NOTABLE_HIT_GAP).then(|| {
        let [faster, slower] = hits.map(number::percent);
        format!(", with hit ratios of {faster} and {slower}")
    });
    let (ratio, cause) = (number::ratio(ratio), cause.unwrap_or_default());
    Some(prose(format!(
        "Widest: `{}` at {ratio} `{}` ({cost} µs){cause}.",
        faster.id.contender, slower.id.contender
    )))
}
