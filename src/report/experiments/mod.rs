//! The experiments' part of the report. A group without any gives nothing here.

mod charts;
pub(super) mod picture;
mod tables;
#[cfg(test)]
mod tests;
mod threshold;

use super::kit::{Block, File, Text, code, number, prose, text};
use super::wording;
use crate::results::{Called, Contest, GroupId, Parameter, ParameterValue, Placement, Runs, View};
use crate::verdict::Effect;
use crate::verdict::experiment::{Field, fields};

pub(super) fn blocks(view: &View, group: GroupId) -> Vec<Block> {
    of_fields(view, &fields(view, group))
}

/// The experiments, without what they ran on, and without the overview, which is printed last.
pub(super) fn in_terminal(view: &View, group: GroupId) -> Vec<Block> {
    let mut all = fields(view, group);
    let is_printed_last = |it: Contest| {
        view.workload(it).is_overview && view.headline(it.group, it.workload) == Some(it)
    };
    all.retain(|it| !is_printed_last(it.contest));
    let mut blocks = of_fields(view, &all);
    blocks.retain(|block| !matches!(block, Block::Facts(_)));
    blocks.extend(all.first().map(|_| how_to_read()));
    blocks
}

pub(super) fn how_to_read() -> Block {
    Block::Note(text![prose(tables::HOW_TO_READ), " ", wording::tie_rule()])
}

fn of_fields(view: &View, all: &[Field]) -> Vec<Block> {
    let title = |field: &Field| &view.workload(field.contest).title;
    let of_one = all.chunk_by(|a, b| title(a) == title(b));
    of_one.flat_map(|fields| experiment(view, title(&fields[0]), fields)).collect()
}

/// The experiments in a view of the run in another placement.
pub(super) fn in_placement(view: &View, group: GroupId, placement: Placement) -> Vec<Block> {
    let mut all = fields(view, group);
    all.retain(|field| view.placement_of(field.contest).is_some());
    let blocks = |fields: &[Field]| {
        let overview = fields.last().filter(|it| view.workload(it.contest).is_overview);
        let chart = overview.map(|it| picture::chart(view, it, &format!("-{placement}")));
        let heading = [Block::Heading(fields[0].title.into())].into_iter();
        heading.chain(chart.map(Block::Chart)).chain([Block::Table(tables::figures(view, fields))])
    };
    all.chunk_by(|a, b| a.title == b.title).flat_map(blocks).collect()
}

/// For each group, a file for a spreadsheet with its experiments from all the runs.
pub(super) fn files(runs: &Runs) -> anyhow::Result<Vec<File>> {
    let views = runs.views();
    let of_group = |group| (group, Vec::from_iter(views.iter().flat_map(|it| fields(it, group))));
    let all = runs.groups().into_iter().map(|it| of_group(it.id)).filter(|it| !it.1.is_empty());
    all.map(|(group, fields)| Ok(File::new(format!("{group}.csv"), tables::csv(&fields)?)))
        .collect()
}

fn experiment(view: &View, title: &str, fields: &[Field]) -> Vec<Block> {
    let table = |fields| Block::Table(tables::figures(view, fields));
    let folded = |summary: String, fields| Block::Folded {
        summary: summary.into(),
        blocks: vec![table(fields)],
    };
    let (first, findings) = (&fields[0], threshold::table(view, fields));
    let mut blocks = vec![Block::Heading(title.into())];
    if !findings.rows.is_empty() {
        blocks.push(Block::Table(findings));
        let policies = fields.chunk_by(|a, b| a.title == b.title);
        blocks.extend(policies.filter_map(charts::change_by_miss_cost).map(Block::Chart));
        blocks.push(folded("Every figure, by miss cost".into(), fields));
    } else if first.experiment.varies.is_some() {
        let headline = view.headline(first.contest.group, first.contest.workload);
        let (open, rest): (Vec<_>, Vec<_>) =
            fields.chunks(1).partition(|it| Some(it[0].contest) == headline);
        blocks[0] = Block::Heading(text![title, ": ", code(first.contest.workload.0)]);
        blocks.extend(without_the_part(view, fields).map(Block::Paragraph));
        blocks.extend(open.into_iter().map(table));
        for it in rest {
            blocks.push(folded(format!("At {}", wording::contest(view, it[0].contest)), it));
        }
    } else {
        blocks.extend(beside_the_paper(fields).map(Block::Paragraph));
        blocks.push(table(fields));
        if !view.workload(first.contest).is_overview {
            blocks.extend(charts::throughput_by_threads(view, fields).map(Block::Chart));
        }
    }
    blocks.push(set_up(view, fields));
    blocks
}

/// How doing without the part compares with the best one, at every thread count: the answer can turn
/// on whether a background thread has a core to itself.
fn without_the_part(view: &View, fields: &[Field]) -> Option<Text> {
    let sentence = |field: &Field| {
        let (none, best, (ratio, effect)) = field.without_part()?;
        let outcome = match effect {
            Effect::Faster => format!("{:.0}% more throughput than", 100. * (ratio.value - 1.)),
            Effect::Slower => format!("{:.0}% less throughput than", 100. * (1. - ratio.value)),
            Effect::Tied => "no significant difference from".into(),
        };
        let threads = field.contest.threads;
        let spare = if threads < view.machine.usable_cores { ", with a core to spare" } else { "" };
        Some(prose(format!(
            "At {}{spare}, `{}` has {outcome} `{}`.",
            wording::threads(view, threads),
            none.id.contender,
            best.id.contender
        )))
    };
    Some(Text::join(fields.iter().filter_map(sentence), " ")).filter(|it| !it.is_empty())
}

fn beside_the_paper(fields: &[Field]) -> Option<Text> {
    let ((name, reported), baseline) =
        (fields[0].experiment.published.as_ref()?, &fields[0].rows[0].1.baseline);
    let ratios: Vec<_> =
        fields.iter().filter_map(|it| it.compare(it.row(name)?, it.row(baseline)?)).collect();
    let least = number::ratio(ratios.iter().map(|it| it.0.low).reduce(f64::min)?);
    let most = number::ratio(ratios.iter().map(|it| it.0.high).reduce(f64::max)?);
    Some(prose(format!(
        "By the intervals below, `{name}` has between {least} and {most} the throughput of `{baseline}`. {reported}"
    )))
}

/// What the fields ran on, and who took part.
fn set_up(view: &View, fields: &[Field]) -> Block {
    let (figures, are_sets) = (fields[0].rows[0].1, fields[0].experiment.varies.is_none());
    let mut facts: Vec<(Text, Text)> = Vec::new();
    let rows = fields.iter().filter(|_| are_sets).flat_map(|it| &it.rows);
    for info in rows.filter_map(|it| view.contender(&it.0.id)) {
        if facts.iter().all(|(name, _)| *name != code(&info.id)) {
            facts.push((code(&info.id), prose(&info.description)));
        }
    }
    let frames = number::counted(figures.frames as usize, "frame");
    facts.push(("Load".into(), text![&figures.requests, ", on ", frames]));
    facts.push(("Storage".into(), (&figures.storage.description).into()));
    if let Some(ParameterValue::Decimal(micros)) =
        view.in_effect(fields[0].contest).get(&Parameter::MissUs)
    {
        facts.push(("Cost of a miss".into(), format!("{micros} µs").into()));
    }
    let part = fields[0].experiment.varies.and_then(|it| view.group(it).choice());
    facts.push(match part.map(|it| it.called) {
        None => ("Measured when idle".into(), tables::storage_times(fields).into()),
        Some(Called::EachRequest) => ("Workers".into(), "one for each thread".into()),
        Some(_) => ("Workers".into(), number::count(view.settings.workers as u64).into()),
    });
    let step = fields[0].rows.iter().find_map(|it| it.0.latency?.step_ns);
    facts.extend(step.map(|ns| ("Timer's step, for p99".into(), number::nanoseconds(ns).into())));
    Block::Facts(facts)
}
