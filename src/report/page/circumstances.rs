//! The machine, the build, the settings and the probes.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use super::links::Links;
use crate::report::criterion::{PAGE, PAGES};
use crate::report::kit::{
    Axis, Block, Cell, Column, LineChart, Role, Section, Series, Table, Text, link, number,
};
use crate::report::wording::{affinity, listed};
use crate::report::{RESULTS, wording};
use crate::results::{Contest, GroupId, Parameter, ParameterValue, Probe, Run, View};
use crate::verdict::median;

type Reading = (&'static str, fn(&Probe) -> Option<f64>, fn(f64) -> String);

const TIMES: [Reading; 2] = [
    ("Core-to-core latency", |it| it.core_to_core_ns, number::nanoseconds),
    ("Reference loop", |it| Some(it.reference_ns), number::nanoseconds),
];
const SHARES: [Reading; 2] = [
    ("Steal time", |it| it.steal, number::percent),
    ("Other processes", |it| it.other_load, number::percent),
];

pub(super) fn section(views: &[View], links: &Links) -> Section {
    let mut blocks: Vec<_> =
        views.iter().take(1).flat_map(|it| self::blocks(it, "probes")).collect();
    for (at, run) in views.iter().enumerate().skip(1) {
        let summary =
            format!("The run of {} ({})", wording::date(run), wording::groups(run)).into();
        blocks.push(Block::Folded { summary, blocks: self::blocks(run, &format!("probes-{at}")) });
    }
    let criterion = links.to(&format!("{PAGES}/{PAGE}"), "criterion's own report");
    let files = [link(RESULTS, RESULTS), link("results.csv", "results.csv"), criterion];
    blocks.push(Block::Heading("Files".into()));
    blocks.push(Block::Paragraph(Text::join(files, " · ")));
    Section::new("machine", "Machine and settings", blocks)
}

fn blocks(run: &Run, chart_name: &str) -> Vec<Block> {
    let length = Duration::try_from_secs_f64(run.seconds.round()).ok().filter(|it| !it.is_zero());
    let crates = run.build.crates.iter().map(|(name, version)| format!("{name} {version}"));
    let placements = run.machine.affinities.iter().map(affinity);
    let length = length.map(|it| humantime::format_duration(it).to_string());
    let mut all = vec![("Started", wording::date(run)), ("Duration", length.unwrap_or_default())];
    all.extend(facts(run, None));
    all.push(("Placement", placements.collect::<Vec<_>>().join("; ")));
    all.extend(run.hit_check.iter().map(|it| {
        let [random, one_hand] = [it.random, it.one_hand].map(number::tenths_percent);
        let frames = number::counted(it.frames as usize, "frame");
        let (workers, load) = (number::counted(it.workers, "worker"), &it.load);
        let hits = format!("{random} with RANDOM, and {one_hand} with LOOP on one shared counter");
        ("Simulated pool", format!("{frames}, {workers}, {load}. The hit ratio is {hits}"))
    }));
    all.push(("Crates", crates.collect::<Vec<_>>().join(", ")));
    all.retain(|(_, value)| !value.is_empty());

    let mut blocks =
        vec![Block::Facts(all.into_iter().map(|it| (it.0.into(), it.1.into())).collect())];
    if !run.probes.is_empty() {
        let title = format!("{} of the machine", number::counted(run.probes.len(), "probe"));
        blocks.extend([Block::Heading(title.into()), Block::Table(probe_table(run))]);
    }
    if run.probes.len() > 2 {
        blocks.push(Block::Chart(probe_chart(run).draw(chart_name)));
    }
    blocks
}

/// The settings that the results of a workload depend on, to stand beside them.
pub(super) fn in_effect(run: &Run, contest: Contest) -> Option<Block> {
    let mut values = run.in_effect(contest);
    values.retain(|&it, value| (it, *value) != (Parameter::WorkNs, ParameterValue::Count(0)));
    let phrases = Vec::from_iter(values.into_iter().map(|(it, value)| setting(it, Some(value))));
    (!phrases.is_empty()).then(|| Block::Note(format!("Settings: {}.", phrases.join(", ")).into()))
}

/// `99% hits`.
pub(in crate::report) fn setting(parameter: Parameter, value: Option<ParameterValue>) -> String {
    let Some(value) = value.map(|it| with_unit(parameter, it)) else {
        return format!("no --{}", parameter.flag());
    };
    let plural = if value == "1" { "" } else { "s" };
    match parameter {
        Parameter::Frames => format!("{value} frame{plural}"),
        Parameter::Batch | Parameter::MissBatch => format!("a batch of {value}"),
        Parameter::WorkNs => format!("{value} of busy work"),
        Parameter::Workers => format!("{value} worker{plural}"),
        Parameter::TouchKib => format!("{value} read between misses"),
        Parameter::HitPercent => format!("{value} hits"),
        Parameter::WritePercent => format!("{value} writes"),
        Parameter::MissUs => format!("{value} per miss"),
        Parameter::Trace => format!("the trace {value}"),
        Parameter::Seed => format!("seed {value}"),
    }
}

fn with_unit(parameter: Parameter, value: ParameterValue) -> String {
    let unit = match parameter {
        Parameter::WorkNs => " ns",
        Parameter::TouchKib => " KiB",
        Parameter::HitPercent | Parameter::WritePercent => "%",
        Parameter::MissUs => " µs",
        _ => "",
    };
    match value {
        ParameterValue::Count(seed) if parameter == Parameter::Seed => seed.to_string(),
        ParameterValue::Count(count) => number::count(count) + unit,
        ParameterValue::Decimal(number) => format!("{number}{unit}"),
        ParameterValue::Name(name) => name.into(),
    }
}

/// The values that a setting had in the workloads of one group, or of all, that read it. For all
/// groups each value names its workloads, unless it held in every one.
fn where_read(run: &Run, group: Option<GroupId>, parameter: Parameter) -> String {
    let contests = run.attempted().map(|id| Contest { threads: 1, ..id.contest() });
    let all: BTreeSet<_> =
        contests.filter(|it| group.is_none_or(|group| it.group == group)).collect();
    let mut by_value = BTreeMap::<_, Vec<Contest>>::new();
    for &contest in &all {
        if let Some(&value) = run.in_effect(contest).get(&parameter) {
            by_value.entry(with_unit(parameter, value)).or_default().push(contest);
        }
    }
    let readers_in_group = |readers: &[Contest]| {
        let group = readers[0].group;
        match all.iter().filter(|it| it.group == group).count() == readers.len() {
            true => group.to_string(),
            false => {
                listed(&Vec::from_iter(readers.iter().map(|it| format!("{group}/{}", it.workload))))
            }
        }
    };
    let with_readers = |(value, readers): (String, Vec<Contest>)| {
        if group.is_some() || readers.len() == all.len() {
            return value;
        }
        let readers =
            Vec::from_iter(readers.chunk_by(|a, b| a.group == b.group).map(readers_in_group));
        format!("{value} in {}", listed(&readers))
    };
    Vec::from_iter(by_value.into_iter().map(with_readers)).join("; ")
}

/// What two runs must share to be comparable, in one group or in all. The names are always the same,
/// and what is unknown or was not in effect is empty.
pub(in crate::report) fn facts(run: &Run, group: Option<GroupId>) -> Vec<(&'static str, String)> {
    let (machine, build, settings) = (&run.machine, &run.build, &run.settings);
    let where_read = |parameter| where_read(run, group, parameter);
    let cores = format!(
        "{} usable, of {} on {}",
        machine.usable_cores,
        number::counted(machine.allowed_cpus, "allowed CPU"),
        number::counted(machine.physical_cores, "physical core"),
    );
    let if_known =
        |is_known: bool, words: &str| if is_known { words.into() } else { String::new() };
    let (has_machine, has_settings) = (machine.usable_cores > 0, settings.frames > 0);
    vec![
        ("Processor", machine.cpu.clone()),
        ("Cores", if_known(has_machine, &cores)),
        ("Pinned", if_known(has_machine, if machine.pinned { "yes" } else { "no" })),
        ("System", format!("{} {}", machine.os, machine.arch).trim().into()),
        ("framebench", build.framebench.clone()),
        ("Compiler", build.rustc.clone()),
        ("Profile", build.profile.clone()),
        ("Compiler flags", build.rustflags.clone()),
        ("Filter", settings.filter.clone().unwrap_or_default()),
        ("Workloads", listed(&settings.workloads)),
        ("Threads", listed(&settings.threads)),
        ("Frames", where_read(Parameter::Frames)),
        ("Batch", where_read(Parameter::Batch)),
        ("Workers", where_read(Parameter::Workers)),
        ("Read between misses", where_read(Parameter::TouchKib)),
        ("Batch per miss", where_read(Parameter::MissBatch)),
        ("Hit ratio", where_read(Parameter::HitPercent)),
        ("Writes", where_read(Parameter::WritePercent)),
        ("Cost of a miss", where_read(Parameter::MissUs)),
        ("Trace", where_read(Parameter::Trace)),
        ("Busy work", where_read(Parameter::WorkNs)),
        ("Requested placement", settings.placement.map(|it| it.to_string()).unwrap_or_default()),
        ("Seed", if_known(has_settings, &settings.seed.to_string())),
        ("Quick", if_known(has_settings, if settings.quick { "yes" } else { "no" })),
    ]
}

fn probe_table(run: &Run) -> Table {
    let columns = ["Minimum", "Median", "Maximum"].map(Column::number);
    let mut table = Table::new([Column::label("Probe")].into_iter().chain(columns));
    for (name, read, format) in TIMES.into_iter().chain(SHARES) {
        let values = || run.probes.iter().filter_map(read);
        let figures = [values().reduce(f64::min), median(values()), values().reduce(f64::max)];
        if figures[0].is_some() {
            let cells = figures.map(|figure| Cell::number(figure, format));
            table.push([Cell::text(name)].into_iter().chain(cells));
        }
    }
    table
}

fn probe_chart(run: &Run) -> LineChart {
    let series = TIMES.map(|(name, read, _)| {
        let usual = median(run.probes.iter().filter_map(read)).unwrap_or(1.);
        let points = run.probes.iter().filter_map(|it| Some((it.at, read(it)? / usual))).collect();
        Series { name: name.into(), role: Role::Plain, points }
    });
    LineChart {
        title: "The machine during the run".into(),
        x: Axis::linear("seconds", number::short),
        y: Axis::linear("time relative to the median", |it| format!("{}×", number::short(it))),
        series: series.into(),
        shade_beyond: None,
    }
}
