//! An experiment's charts. One that would have no line is left out.

use crate::report::kit::{Axis, Chart, LineChart, Role, Series, number};
use crate::report::wording;
use crate::results::View;
use crate::verdict::LAYOUT;
use crate::verdict::experiment::Field;

/// Each contender's change against the reference, for the fields of one title.
pub(super) fn change_by_miss_cost(fields: &[Field]) -> Option<Chart> {
    let percent = |ratio: f64| 100.0 * (ratio - 1.0);
    let mut series = Vec::new();
    for field in fields {
        for (row, _) in &field.rows {
            if let Some((ratio, _)) = field.against_reference(row) {
                let name =
                    format!("{}, {}", row.id.contender, number::counted(row.id.threads, "thread"));
                add(&mut series, name, (cost_position(field), percent(ratio.value)));
            }
        }
    }
    let positions =
        series.iter().find(|it| it.points.len() > 1)?.points.iter().map(|point| point.0);
    let limits = [("faster", LAYOUT), ("slower", 1.0 / LAYOUT)].map(|(name, ratio)| Series {
        name: format!("{} {name}", wording::threshold()),
        role: Role::Limit,
        points: positions.clone().map(|position| (position, percent(ratio))).collect(),
    });
    series.extend(limits);
    let (experiment, baseline) = (fields[0].title, &fields[0].reference()?.id.contender);
    let chart = LineChart {
        title: format!("{experiment}: change against {baseline}"),
        x: Axis::linear("miss cost", cost_at).with_ticks_at_values(),
        y: Axis::linear("change", |change| format!("{}%", number::short(change))),
        series,
        shade_beyond: None,
    };
    Some(chart.draw(&format!("{}-{}", fields[0].contest.group, experiment.to_lowercase())))
}

/// A logarithmic axis has no 0, so 0, 1, 10 and 100 µs stand at 0, 1, 2 and 3.
fn cost_position(field: &Field) -> f64 {
    let micros = field.experiment.miss_cost_us.unwrap_or(0);
    micros.checked_ilog10().map_or(0.0, |decade| f64::from(decade + 1))
}

fn cost_at(position: f64) -> String {
    let micros = if position < 0.5 { 0.0 } else { 10f64.powf(position.round() - 1.0) };
    format!("{micros} µs")
}

pub(super) fn throughput_by_threads(view: &View, fields: &[Field]) -> Option<Chart> {
    let [Field { contest, .. }, _, ..] = fields else { return None };
    let mut series = Vec::new();
    for (row, _) in fields.iter().flat_map(|it| &it.rows) {
        add(&mut series, row.id.contender.clone(), (row.id.threads as f64, row.ops_per_sec));
    }
    let last_with_a_core_each =
        (fields.windows(2).map(|pair| [&pair[0], &pair[1]].map(|it| it.contest.threads)))
            .find(|&[fewer, more]| !view.is_oversubscribed(fewer) && view.is_oversubscribed(more))
            .map(|[fewer, _]| (fewer as f64, "more threads than cores".to_owned()));
    let chart = LineChart {
        title: format!("{}/{}", contest.group, contest.workload),
        x: Axis::log("threads", number::short).with_ticks_at_values(),
        y: Axis::linear("requests/s", number::tick),
        series,
        shade_beyond: last_with_a_core_each,
    };
    Some(chart.draw(&format!("{}-{}", contest.group, contest.workload)))
}

fn add(series: &mut Vec<Series>, name: String, point: (f64, f64)) {
    match series.iter_mut().find(|it| it.name == name) {
        Some(known) => known.points.push(point),
        None => series.push(Series { name, role: Role::Plain, points: vec![point] }),
    }
}
