//! The contenders of one workload and thread count, the fastest first.

use serde_json::Value;

use super::links::Links;
use crate::report::disqualified;
use crate::report::kit::{Cell, Column, Row, Table, Tone, badge, number};
use crate::report::{properties, wording};
use crate::results::{
    ColumnInfo, Contest, Latency, Measure, Measurement, STATE_PER_THREAD, Stands, View,
};
use crate::verdict::median;

/// The group's own columns that stand in this contest's ranking.
fn own_columns<'a>(view: &'a View, contest: Contest) -> impl Iterator<Item = &'a ColumnInfo> {
    view.group(contest.group).columns.iter().filter(move |it| match it.stands {
        Stands::InProperties => false,
        Stands::Everywhere => true,
        Stands::InEngineRankings => view.workload(contest).imitates_engine,
    })
}

/// A row's figure, or else its contender's property.
fn own_value(view: &View, row: &Measurement, column: &ColumnInfo) -> Option<Value> {
    let property = || view.contender(&row.id)?.properties.get(&column.key).cloned();
    let figure = row.figures.get(&column.key).map(|&it| it.into());
    figure.or_else(property).filter(|_| !row.id.is_floor())
}

pub(super) fn table(run: &View, contest: Contest, links: &Links) -> Table {
    let rows = run.rows(contest);
    let figure = if rows.iter().any(|row| row.cost.is_some()) { "Cost" } else { "ops/s" };
    let first = [
        Column::number("#"),
        Column::label("Contender"),
        Column::label("Details"),
        Column::number(figure),
        Column::number("95% interval"),
    ];
    let last = ["Fairness", "Overlap", "Skipped", "p50", "p99", "p99.9"].map(Column::number);
    let mut table = Table::new(
        first.into_iter().chain(own_columns(run, contest).map(properties::column)).chain(last),
    );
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
fn cells(run: &View, row: &Measurement, place: Option<(u32, f64)>, links: &Links) -> Vec<Cell> {
    let id = &row.id;
    let best = || run.is_best(id).then(|| badge(Tone::Good, "best"));
    let mark = disqualified::mark(run, id).map(|(tone, why)| badge(tone, why)).or_else(best);
    let is_astray = row.placement.is_some() && row.placement != run.placement_of(id.contest());
    let astray = row.placement.filter(|_| is_astray).map(|it| format!("cores {it}"));
    let flattered = shares_state(run, row).then(|| "thread-local state".to_owned());
    let notes = [astray, flattered].into_iter().flatten().map(|it| badge(Tone::Neutral, it));
    let rate = Cell::number(row.ops_per_sec, number::rate);
    let figure = match (row.cost_ns(), place) {
        (Some(ns), _) => Cell::number(ns, wording::cost),
        (None, Some((_, share))) => rate.with_bar(share),
        (None, None) => rate,
    };
    let range = match row.cost {
        Some(it) => Cell::keyed(it.ns_low, wording::cost_range(it.ns_low, it.ns_high)),
        None => Cell::keyed(row.low, interval(row)),
    };
    let share = |share: Option<f64>| Cell::number(share, |it| format!("{:.0}%", 100. * it));
    let latency =
        |of: fn(Latency) -> f64| row.latency.map(|it| time(of(it), it)).unwrap_or_default();
    let page = row.criterion_page.as_deref().map(|path| links.to(path, "criterion"));
    let first = [
        Cell::number(place.map(|it| f64::from(it.0)), number::short),
        Cell::text(wording::marked(run, &id.contender, mark.into_iter().chain(notes))),
        Cell::text(page.unwrap_or_default()),
        figure,
        range,
    ];
    let own = own_columns(run, id.contest())
        .map(|it| properties::cell(it, own_value(run, row, it).as_ref()));
    let last = [
        share(row.fairness),
        share(overlap(run, row)),
        Cell::number(row.skipped, number::percent),
        latency(|it| it.p50_ns),
        latency(|it| it.p99_ns),
        latency(|it| it.p999_ns),
    ];
    first.into_iter().chain(own).chain(last).collect()
}

fn times_calls(run: &View, row: &Measurement) -> bool {
    run.workload(row.id.contest()).measure == Measure::CostOfCall
}

fn overlap(run: &View, row: &Measurement) -> Option<f64> {
    row.overlap.filter(|_| !times_calls(run, row))
}

fn shares_state(run: &View, row: &Measurement) -> bool {
    times_calls(run, row)
        && run.contender(&row.id).and_then(|it| it.get(STATE_PER_THREAD)) == Some(true)
}

/// A time of up to one tick may be any time below that.
fn time(ns: f64, latency: Latency) -> Cell {
    match latency.tick_ns.filter(|&tick| ns <= 1.05 * tick) {
        Some(tick) => Cell::keyed(ns, format!("≤ {}", number::nanoseconds(tick))),
        None => Cell::number(ns, number::nanoseconds),
    }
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
pub(super) fn legend(run: &View, contest: Contest) -> String {
    let rows = run.rows(contest);
    let any = |of: fn(&Measurement) -> Option<f64>| rows.iter().any(|row| of(row).is_some());
    let mut legend = String::from(match any(Measurement::cost_ns) {
        true => {
            "The cost is the time per operation above `floor`, the same loop with a primitive that does nothing."
        }
        false => {
            "The throughput is the typical value of samples taken throughout the run, so a wide interval means that the machine's speed changed."
        }
    });
    for column in own_columns(run, contest).filter(|it| !it.legend.is_empty()) {
        if rows.iter().any(|row| own_value(run, row, column).is_some()) {
            legend += &format!(" {}", column.legend);
        }
    }
    if rows.iter().any(|row| shares_state(run, row)) {
        legend += " The workers on one thread share a contender's thread-local state, which makes it look faster.";
    }
    legend.extend(
        rows.iter().any(|row| disqualified::is(run, &row.id)).then_some(disqualified::LEGEND),
    );
    if any(|row| row.fairness) {
        legend += " Fairness is the slowest thread's work divided by an equal share.";
    }
    if rows.iter().any(|row| overlap(run, row).is_some()) {
        legend += " Overlap says how evenly the threads worked in each quarter millisecond: near 0%, the threads take \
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
    if let Some(tick) = median(rows.iter().filter_map(|row| row.latency?.tick_ns)) {
        let tick = number::nanoseconds(tick);
        legend +=
            &format!(" The timer ticks only every {tick}, so it cannot measure a shorter latency.");
    } else if let Some(step) = median(rows.iter().filter_map(|row| row.latency?.step_ns)) {
        let step = number::nanoseconds(step);
        legend += &format!(" The timer steps by {step}, so latencies that close may be equal.");
    }
    legend
}
