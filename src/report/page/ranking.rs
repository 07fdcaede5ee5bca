//! The contenders of one workload and thread count, the fastest first.

use super::links::Links;
use super::properties;
use crate::report::kit::{Cell, Column, Row, Table, Text, Tone, badge, code, number};
use crate::report::verdict::median;
use crate::results::{Latency, Measurement, Results};

/// `rows` are in order of speed.
pub(super) fn table(run: &Results, rows: &[&Measurement], links: &Links) -> Table {
    let mut table = Table::new([
        Column::number("#"),
        Column::label("Contender"),
        Column::number("ops/s"),
        Column::number("95% interval"),
        Column::number("Play-off"),
        Column::label("Kind"),
        Column::number("State"),
        Column::number("Worst bias"),
        Column::number("Fairness"),
        Column::number("Overlap"),
        Column::number("Skipped"),
        Column::number("p50"),
        Column::number("p99"),
        Column::number("p99.9"),
        Column::label("Details"),
    ]);
    let (floors, ranked): (Vec<&Measurement>, Vec<_>) =
        rows.iter().partition(|row| row.id.is_floor());
    let fastest = ranked.first().map_or(1., |row| row.ops_per_sec);
    for floor in floors {
        table.rows.push(Row { cells: cells(run, floor, None, links), is_limit: true });
    }
    for (row, rank) in ranked.into_iter().zip(1..) {
        table.push(cells(run, row, Some((rank, row.ops_per_sec / fastest)), links));
    }
    table.without_empty_columns()
}

/// `place` is the rank, and the share of the fastest rate.
fn cells(run: &Results, row: &Measurement, place: Option<(u32, f64)>, links: &Links) -> Vec<Cell> {
    let id = &row.id;
    let info = run.contender(id.group, &id.contender).filter(|_| !id.is_floor());
    let mark = match properties::bar_to_choice(run, id) {
        Some((tone, why)) => badge(tone, why),
        None if run.recommends(id) => badge(Tone::Good, "best"),
        None => Text::default(),
    };
    let rate = Cell::number(row.ops_per_sec, number::rate);
    let share = |share: Option<f64>| Cell::number(share, |it| format!("{:.0}%", 100. * it));
    let latency =
        |pick: fn(Latency) -> f64| Cell::number(row.latency.map(pick), number::nanoseconds);
    let page = row.criterion_page.as_deref().map(|path| links.to(path, "criterion"));
    vec![
        Cell::number(place.map(|it| f64::from(it.0)), number::short),
        Cell::text(Text::join([code(&id.contender), mark], " ")),
        place.map_or(rate.clone(), |(_, share)| rate.with_bar(share)),
        Cell::keyed(row.low, interval(row)),
        Cell::number(run.playoff_rates(id).and_then(median), number::rate),
        Cell::text(info.and_then(properties::kind).unwrap_or_default()),
        Cell::number(info.and_then(|it| it.state_bytes).map(|it| it as f64), number::bytes),
        Cell::number(info.and_then(|it| it.worst_bias), properties::bias),
        share(row.fairness),
        share(row.overlap),
        Cell::number(row.skipped, number::percent),
        latency(|it| it.p50_ns),
        latency(|it| it.p99_ns),
        latency(|it| it.p999_ns),
        Cell::text(page.unwrap_or_default()),
    ]
}

/// `138–142 M`.
fn interval(row: &Measurement) -> String {
    let (low, high) = (number::rate(row.low), number::rate(row.high));
    match (low.split_once(' '), high.split_once(' ')) {
        (Some((low, unit)), Some((_, same))) if unit == same => format!("{low}–{high}"),
        _ => format!("{low}–{high}"),
    }
}

/// Explains the columns that these rows fill.
pub(super) fn legend(rows: &[&Measurement]) -> String {
    let any = |pick: fn(&Measurement) -> Option<f64>| rows.iter().any(|row| pick(row).is_some());
    let mut legend = String::from(
        "A rate is the median of samples taken in rounds through the run, so a wide interval means \
         that the machine changed. Where ranks and verdicts differ, trust the verdicts, which come \
         from the play-off.",
    );
    if any(|row| row.fairness) {
        legend += " Fairness is the slowest thread's work over an equal share.";
    }
    if any(|row| row.overlap) {
        legend += " Overlap is the same within each quarter millisecond: near 0%, the threads take \
                   turns running alone.";
    }
    if any(|row| row.skipped) {
        legend += " Skipped is the share of the frames that one pass missed.";
    }
    if let Some(timer) = median(rows.iter().filter_map(|row| Some(row.latency?.timer_ns))) {
        let timer = number::nanoseconds(timer);
        legend +=
            &format!(" p50 to p99.9 are one operation's latency, and include the timer's {timer}.");
    }
    legend
}
