//! A workload's chart: lines against threads, or bars where there is only one thread count.

use std::collections::{BTreeMap, BTreeSet};

use super::properties;
use crate::report::kit::{
    Axis, Bar, BarChart, BarGroup, Block, LineChart, Role, Series, number, prose,
};
use crate::report::wording;
use crate::results::{Measurement, Results, Workload};

const FLOOR_NOTE: &str =
    "`floor` is the loop with the primitive's cost taken out, and is not ranked.";

/// `rows` are one workload's, the fastest first.
pub(super) fn of(run: &Results, rows: &[&Measurement]) -> Vec<Block> {
    let Some(first) = rows.first().map(|row| &row.id) else { return Vec::new() };
    let name = format!("{}-{}", first.group, first.workload);
    let title = wording::workload(first.group, first.workload);
    let counts: BTreeSet<usize> = rows.iter().map(|row| row.id.threads).collect();
    let floor_note = if rows.iter().any(|row| row.id.is_floor()) { FLOOR_NOTE } else { "" };

    let (chart, note) = if counts.len() > 1 {
        let headline = run.headline_threads(counts.iter().copied()).unwrap_or(1);
        let note = format!(
            "Bold lines are recommended at {}. On the page, point at a name or tap it to single out \
             its line.",
            wording::threads(run, headline)
        );
        (lines(run, rows, title, &counts, headline).draw(&name), note)
    } else {
        let title = format!("{title}, ops/s at {}", number::counted(first.threads, "thread"));
        let note = "Bold names are recommended, and pale bars never are. After each rate stand the \
                    rank and a generator's state size or a reducer's worst bias. A whisker \
                    is a 95% interval, and an arrow runs off the scale.";
        (bars(run, rows, title).draw(&name), note.into())
    };
    vec![Block::Chart(chart), Block::Note(prose(format!("{note} {floor_note}")))]
}

fn role(run: &Results, row: &Measurement) -> Role {
    match &row.id {
        id if id.is_floor() => Role::Limit,
        id if run.recommends(id) => Role::Leader,
        _ => Role::Plain,
    }
}

fn lines(
    run: &Results,
    rows: &[&Measurement],
    title: String,
    counts: &BTreeSet<usize>,
    headline: usize,
) -> LineChart {
    let mut by_name: BTreeMap<&str, Series> = BTreeMap::new();
    for row in rows {
        let name = row.id.contender.as_str();
        let new = || Series { name: name.into(), role: Role::Plain, points: Vec::new() };
        let series = by_name.entry(name).or_insert_with(new);
        series.points.push((row.id.threads as f64, row.ops_per_sec));
        if row.id.threads == headline || row.id.is_floor() {
            series.role = role(run, row);
        }
    }
    // In the order of their labels, so that neighbours never look alike.
    let mut series: Vec<Series> = by_name.into_values().collect();
    let end =
        |it: &Series| it.points.iter().max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0., |it| it.1);
    series.sort_by(|a, b| end(b).total_cmp(&end(a)));

    let last_fitting = match run.machine.usable_cores {
        0 => counts.iter().copied().rfind(|&it| !run.is_oversubscribed(it)).unwrap_or(1),
        cores => cores,
    };
    let is_crowded = counts.last().is_some_and(|&most| run.is_oversubscribed(most));
    LineChart {
        title,
        x: Axis::log("threads", number::short).with_ticks_at_values(),
        y: Axis::log("ops/s over all threads, log scale", number::tick),
        series,
        shade_beyond: is_crowded.then(|| (last_fitting as f64, "oversubscribed".into())),
    }
}

/// Families stand in the order of their fastest members.
fn bars(run: &Results, rows: &[&Measurement], title: String) -> BarChart {
    let (floors, ranked): (Vec<&Measurement>, Vec<_>) =
        rows.iter().partition(|row| row.id.is_floor());
    let bar = |row: &Measurement, note: String| Bar {
        name: row.id.contender.clone(),
        role: role(run, row),
        value: row.ops_per_sec,
        interval: Some((row.low, row.high)),
        note,
        ruled_out: properties::bar_to_choice(run, &row.id).is_some(),
    };

    let mut groups: Vec<BarGroup> = Vec::new();
    for (row, rank) in ranked.into_iter().zip(1..) {
        let info = run.contender(row.id.group, &row.id.contender);
        let cost = info.and_then(|info| match (info.worst_bias, info.state_bytes) {
            (Some(bias), _) if row.id.workload == Workload::Range => {
                Some(format!("bias {}", properties::bias(bias)))
            }
            (_, bytes) => bytes.map(|bytes| number::bytes(bytes as f64)),
        });
        let mark = properties::bar_to_choice(run, &row.id).map(|it| it.1.to_owned());
        let note: Vec<String> =
            [Some(format!("#{rank}")), mark.or(cost)].into_iter().flatten().collect();
        let family = info.and_then(|info| info.family.clone()).unwrap_or_default();
        match groups.iter_mut().find(|group| group.name == family) {
            Some(group) => group.bars.push(bar(row, note.join(" · "))),
            None => groups.push(BarGroup { name: family, bars: vec![bar(row, note.join(" · "))] }),
        }
    }
    if groups.len() > 1 {
        groups.iter_mut().filter(|it| it.name.is_empty()).for_each(|it| it.name = "Others".into());
    }
    let floors = floors
        .into_iter()
        .map(|row| BarGroup { name: String::new(), bars: vec![bar(row, String::new())] });
    BarChart { title, format: number::rate, groups: floors.chain(groups).collect() }
}
