//! Every benchmark's figures, for the page and for a spreadsheet.

use std::collections::BTreeSet;

use serde::Serialize;

use crate::report::kit::{Cell, Column, Table, Tone, badge, faint, number, text};
use crate::report::{properties, wording};
use crate::results::{PoolFigures, View, Workload};
use crate::verdict::experiment::Field;
use crate::verdict::worth::rate_worth;
use crate::verdict::{Effect, Ratio, median};

pub(super) const HOW_TO_READ: &str = "Change is a contender's throughput against the baseline's, with a 99% \
    interval. If the baseline is missing or disqualified, the fastest \
    eligible contender takes its place. Where one part is varied, Change in time is the same difference in a \
    core's time per miss, or per request if every request calls the part. Predicted is that difference by the \
    part's own benchmark, if this folder has a run of it with the same settings. Share of a core is what the \
    difference came to at the baseline's throughput. The next two columns extrapolate the misses or requests per \
    second at which it is 1% and 5% of a core, and † marks a rate that the run did not reach. Where a miss costs next to \
    nothing, a lower hit ratio hardly shows in the throughput, as it would in an engine. Read stalls are \
    the share of misses that had to write a dirty page first.";

pub(super) fn figures(view: &View, fields: &[Field]) -> Table {
    let first = [
        Column::number("Threads"),
        Column::number("Miss cost"),
        Column::label("Contender"),
        Column::number("Requests/s"),
        Column::number("Change"),
        Column::label("Verdict"),
    ];
    let rest = [
        "Change in time",
        "Predicted",
        "Share of a core",
        "1% from",
        "5% from",
        "Misses/s",
        "Hit ratio",
        "p99",
        "Read stalls",
    ];
    let mut table = Table::new(first.into_iter().chain(rest.map(Column::number)));
    for field in fields {
        for &(row, figures) in &field.rows {
            let (compared, extra) = (field.against_reference(row), field.extra_ns(row));
            let is_best =
                field.experiment.varies.is_some() && field.rows.len() > 1 && view.is_best(&row.id);
            let mark = properties::disqualification_badge(view, &row.id)
                .or(is_best.then(|| badge(Tone::Good, "best")));
            let is_reference = field.reference().is_some_and(|it| it.id == row.id);
            let is_sure = matches!(compared, Some((_, Effect::Faster | Effect::Slower)));
            let from = |share| {
                let rate = rate_worth(share, extra.filter(|_| is_sure)?[0].abs())?;
                let mark = if rate > field.calls_a_core(row)? { "† " } else { "" };
                Some(Cell::keyed(rate, format!("{mark}{}", number::rate(rate))))
            };
            let extra = extra.map(|[ns, low, high]| {
                let range = faint(format!(" ({})", wording::difference_range(low, high)));
                Cell::keyed(ns, text![wording::difference(ns), range])
            });
            let miss_us = field.experiment.miss_cost_us.map(|it| it as f64);
            let uncompared = faint(if is_reference { "baseline" } else { "" });
            let core_share = field.experiment.varies.and(compared).map(|it| 1. / it.0.value - 1.);
            let stalls = figures.storage.write_ns.map(|_| figures.read_stalls);
            table.push([
                wording::thread_count(view, row.id.threads),
                Cell::number(miss_us, |it| format!("{it} µs")),
                Cell::text(wording::marked(view, &row.id.contender, mark)),
                Cell::number(row.ops_per_sec, number::rate),
                compared.map(|it| change(it.0)).unwrap_or_default(),
                Cell::text(compared.map_or(uncompared, |it| wording::effect(it.1))),
                extra.unwrap_or_default(),
                Cell::number(field.predicted_ns(row), wording::difference),
                Cell::number(core_share, number::tenths_percent),
                from(0.01).unwrap_or_default(),
                from(0.05).unwrap_or_default(),
                Cell::number(row.ops_per_sec * (1. - figures.hit_ratio), number::rate),
                Cell::number(figures.hit_ratio, number::tenths_percent),
                Cell::number(row.latency.map(|it| it.p99_ns), number::nanoseconds),
                Cell::number(stalls, number::tenths_percent),
            ]);
        }
    }
    table.without_empty_columns()
}

fn change(ratio: Ratio) -> Cell {
    let [change, low, high] =
        [ratio.value, ratio.low, ratio.high].map(|it| format!("{:+.1}", 100.0 * (it - 1.0)));
    Cell::keyed(ratio.value, text![change, "% ", faint(format!("({low} to {high})"))])
}

/// What a read and a write really took, by miss cost.
pub(super) fn storage_times(fields: &[Field]) -> String {
    let costs: BTreeSet<_> = fields.iter().map(|it| it.experiment.miss_cost_us).collect();
    let times = |time: fn(&PoolFigures) -> Option<f64>| {
        let typical = |&cost: &Option<u64>| {
            let fields = fields.iter().filter(|it| it.experiment.miss_cost_us == cost);
            median(fields.flat_map(|field| &field.rows).filter_map(|it| time(it.1)))
        };
        costs.iter().filter_map(typical).map(number::nanoseconds).collect::<Vec<_>>().join(", ")
    };
    let reads = times(|it| Some(it.storage.read_ns))
        + if costs.len() > 1 { " at these miss costs" } else { "" };
    match times(|it| it.storage.write_ns) {
        writes if writes.is_empty() => format!("a read takes {reads}"),
        writes => format!("a read takes {reads} and a write {writes}"),
    }
}

#[derive(Serialize)]
struct Record<'a> {
    workload: Workload,
    contender: &'a str,
    threads: usize,
    frames: u32,
    ops_per_sec: f64,
    baseline: &'a str,
    ratio: Option<f64>,
    ratio_low: Option<f64>,
    ratio_high: Option<f64>,
    p99_ns: Option<f64>,
    hit_ratio: f64,
    read_stalls: f64,
    direct_io: Option<bool>,
}

pub(super) fn csv(fields: &[Field]) -> anyhow::Result<Vec<u8>> {
    let mut csv = csv::Writer::from_writer(Vec::new());
    for field in fields {
        for &(row, figures) in &field.rows {
            let ratio = field.row(&figures.baseline).and_then(|it| Some(field.compare(row, it)?.0));
            csv.serialize(Record {
                workload: row.id.workload,
                contender: &row.id.contender,
                threads: row.id.threads,
                frames: figures.frames,
                ops_per_sec: row.ops_per_sec,
                baseline: &figures.baseline,
                ratio: ratio.map(|it| it.value),
                ratio_low: ratio.map(|it| it.low),
                ratio_high: ratio.map(|it| it.high),
                p99_ns: row.latency.map(|it| it.p99_ns),
                hit_ratio: figures.hit_ratio,
                read_stalls: figures.read_stalls,
                direct_io: figures.storage.direct_io,
            })?;
        }
    }
    Ok(csv.into_inner()?)
}
