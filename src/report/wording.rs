//! The words that the page, the terminal and the comparison share.

use super::kit::{Block, Cell, Text, Tone, badge, code, faint, number, prose, strong, text};
use crate::results::{
    Affinity, BenchmarkId, Choice, ConstraintInfo, Contest, Measure, Parameter, ParameterValue,
    Placement, Rule, Run, Verdict, View,
};
use crate::verdict::{Effect, LAYOUT, ns_per_op};

/// `Free list: evict`.
pub(super) fn workload(run: &Run, of: Contest) -> String {
    format!("{}: {}", run.group(of.group).title, of.workload)
}

pub(super) fn constraint(run: &Run, verdict: &Verdict) -> ConstraintInfo {
    let (id, all) = (verdict.constraint, run.group(verdict.contest.group).all_constraints());
    let known = all.into_iter().find(|it| it.id == id);
    known.unwrap_or_else(|| ConstraintInfo::new(id, id.0, id.0, Rule::Always))
}

/// `4 threads, oversubscribed`.
pub(super) fn threads(run: &Run, threads: usize) -> String {
    let suffix = if run.is_oversubscribed(threads) { ", oversubscribed" } else { "" };
    format!("{}{suffix}", number::counted(threads, "thread"))
}

/// `2 threads, cores near`.
pub(super) fn contest(run: &View, contest: Contest) -> String {
    let placement = run.placement_of(contest).map(|it| format!(", cores {it}"));
    threads(run, contest.threads) + &placement.unwrap_or_default()
}

/// `on cores that are far apart`.
pub(super) fn on_cores(placement: Placement) -> &'static str {
    match placement {
        Placement::Near => "on cores that are close together",
        Placement::Middle => "on cores that are somewhat apart",
        Placement::Far => "on cores that are far apart",
    }
}

/// `per miss`. The file has the operation with its article.
pub(super) fn per(choice: &Choice) -> String {
    let operation = &choice.operation.0;
    format!("per {}", operation.split_once(' ').map_or(&**operation, |it| it.1))
}

/// `8 threads on CPUs 0–3, 8–11 (spread, 2 caches)`.
pub(crate) fn affinity(team: &Affinity) -> String {
    let mut cpus = team.cpus.clone();
    cpus.sort_unstable();
    cpus.dedup();
    let stretches = cpus.chunk_by(|a, b| b - a == 1).map(|stretch| match stretch {
        [first, _, .., last] => format!("{first}–{last}"),
        few => listed(few),
    });
    let place = match &stretches.collect::<Vec<_>>()[..] {
        [] => "unpinned".into(),
        _ if cpus.len() == 1 => format!("on CPU {}", cpus[0]),
        [first, second, _, _, _, .., last] => format!("on CPUs {first}, {second} … {last}"),
        few => format!("on CPUs {}", listed(few)),
    };
    let several = |count: usize, noun| (count > 1).then(|| number::counted(count, noun));
    let notes = [
        team.arrangement.map(|it| it.to_string()),
        several(team.caches, "cache"),
        several(team.nodes, "node"),
        several(team.sockets, "socket").filter(|_| team.sockets != team.nodes),
        team.mixed_cores.then(|| "fast and slow cores".into()),
        team.oversubscribed.then(|| "oversubscribed".into()),
    ];
    let notes: Vec<String> = notes.into_iter().flatten().collect();
    let notes = if notes.is_empty() { String::new() } else { format!(" ({})", notes.join(", ")) };
    format!("{} {place}{notes}", number::counted(team.threads, "thread"))
}

pub(super) fn listed<T: ToString>(items: &[T]) -> String {
    items.iter().map(T::to_string).collect::<Vec<_>>().join(", ")
}

/// Nanoseconds above a floor: `0.4 ns`, `12.3 ns`, `1.2 µs`. Only noise takes one below 0.
pub(super) fn cost(ns: f64) -> String {
    if ns < 0.05 { "≈ 0 ns".into() } else { difference(ns) }
}

/// The difference of two costs, of which noise leaves a tenth of a nanosecond at best.
pub(super) fn difference(ns: f64) -> String {
    if ns.abs() < 99.95 {
        format!("{:.1} ns", (10. * ns).round() / 10. + 0.)
    } else {
        number::nanoseconds(ns)
    }
}

/// `0.0 to 1.4 ns`.
pub(super) fn cost_range(low: f64, high: f64) -> String {
    difference_range(low.max(0.), high.max(0.))
}

/// `-0.2 to 1.4 ns`.
pub(super) fn difference_range(low: f64, high: f64) -> String {
    let (low, high) = (difference(low), difference(high));
    let low = low.strip_suffix(" ns").filter(|_| high.ends_with(" ns")).unwrap_or(&low);
    format!("{low} to {high}")
}

/// What an id is, where a Rust user would take it for something else.
pub(super) fn gloss<'a>(run: &'a Run, id: &str) -> Option<&'a String> {
    run.groups.iter().find_map(|it| it.glosses.get(id))
}

pub(super) fn name(run: &Run, id: &str) -> Text {
    text![code(id), faint(gloss(run, id).map(|it| format!(" ({it})")).unwrap_or_default())]
}

/// The name, and then its badges.
pub(super) fn marked(run: &Run, id: &str, marks: impl IntoIterator<Item = Text>) -> Text {
    Text::join([name(run, id)].into_iter().chain(marks), " ")
}

pub(super) fn thread_count(run: &Run, threads: usize) -> Cell {
    let suffix = if run.is_oversubscribed(threads) { "oversubscribed " } else { "" };
    Cell::keyed(threads as f64, text![faint(suffix), threads.to_string()])
}

/// The words for ahead and behind, wherever two results are set against each other.
pub(super) fn effect(effect: Effect) -> Text {
    match effect {
        Effect::Faster => badge(Tone::Good, "faster"),
        Effect::Slower => badge(Tone::Bad, "slower"),
        Effect::Tied => badge(Tone::Neutral, "tied"),
    }
}

/// The threshold of a tie: `3%`.
pub(super) fn threshold() -> String {
    number::percent(LAYOUT - 1.)
}

/// When two contenders are tied, and why.
pub(super) fn tie_rule() -> String {
    let threshold = threshold();
    format!(
        "One contender is faster than another if the whole 99% interval of their ratio shows a lead \
         of over {threshold}, which code layout alone can cause. So that a wild sample earns no tie, it is \
         then also faster than all that are over {threshold} behind that other. Any other two are tied."
    )
}

/// `1.40–1.63`.
pub(super) fn ratio_range(low: f64, high: f64) -> String {
    format!("{}–{}", number::ratio(low), number::ratio(high)).replace('×', "")
}

/// A verdict's figure: the leader's cost if it has one, and otherwise its rate.
pub(super) fn figure(view: &View, verdict: &Verdict) -> Option<(f64, String)> {
    let leader = view.cost_ns(verdict.contest, verdict.best.first()?);
    let rate =
        Some(verdict.ops_per_sec).filter(|&it| it > 0.).map(|it| (it, number::rate(it) + " ops/s"));
    leader.map(|it| (it, cost(it))).or(rate)
}

/// The margin in the figure's terms, such as `1.52× over flume (1.40–1.63)`. Between two costs, the
/// ratio of the rates would include the floor.
pub(super) fn lead(run: &Run, verdict: &Verdict) -> Option<Text> {
    let it = verdict.margin.as_ref()?;
    let saved = |ratio: f64| (ratio - 1.) * ns_per_op(run, verdict.contest, verdict.ops_per_sec);
    let (lead, relation, range) = match run.workload(verdict.contest).measure {
        Measure::Rate => (number::ratio(it.ratio), " over ", ratio_range(it.low, it.high)),
        _ => (cost(saved(it.ratio)), " under ", cost_range(saved(it.low), saved(it.high))),
    };
    Some(text![strong(lead), relation, name(run, &it.over), faint(format!(" ({range})"))])
}

/// `2026-01-31 12:00 UTC`.
pub(super) fn date(run: &Run) -> String {
    match (humantime::parse_rfc3339(&run.started), run.started.get(..16)) {
        (Ok(_), Some(minute)) => format!("{} UTC", minute.replace('T', " ")),
        _ if run.started.is_empty() => "an unknown date".into(),
        _ => run.started.clone(),
    }
}

/// When and where, on one line.
pub(super) fn provenance(run: &Run) -> Text {
    let unless_zero = |count: usize, noun| (count > 0).then(|| number::counted(count, noun));
    let in_effect = |parameter| {
        let count = |id: &BenchmarkId| match run.in_effect(id.contest()).get(&parameter) {
            Some(&ParameterValue::Count(count)) => Some(count),
            _ => None,
        };
        run.attempted().filter_map(count).max()
    };
    let parts = [
        Some(format!("Run of {}", date(run))),
        Some(run.machine.cpu.clone()),
        match (run.machine.physical_cores, run.machine.usable_cores) {
            (cores, cpus) if (1..cpus).contains(&cores) => {
                Some(format!("{} with {cpus} CPUs", number::counted(cores, "core")))
            }
            (_, cpus) => unless_zero(cpus, "usable core"),
        },
        in_effect(Parameter::Frames).map(|frames| number::counted(frames as usize, "frame")),
        in_effect(Parameter::WorkNs).filter(|&ns| ns > 0).map(|ns| format!("{ns} ns of busy work")),
        run.settings.placement.map(|it| format!("{it} placement")),
        run.settings.quick.then(|| "quick run".into()),
    ];
    Text::join(parts.into_iter().flatten().map(Text::from), " · ")
}

/// A run's failures, warnings and filter. `whose` ends each title.
pub(super) fn doubts(run: &Run, whose: &str) -> impl Iterator<Item = Block> + use<> {
    let failed = format!("FAILED: {}{whose}", number::counted(run.failures.len(), "benchmark"));
    let failures = run.failures.iter().map(|it| text![code(it.id.to_string()), ": ", &it.reason]);
    let warned = format!("{}{whose}", if run.warnings.len() == 1 { "Warning" } else { "Warnings" });
    // Naming a group leaves out nothing of it.
    let filter =
        run.settings.filter.iter().filter(|&filter| run.groups.iter().all(|it| it.id.0 != filter));
    let rest = " were run. A contender that was left out may be faster than any named here.";
    let filter = filter.map(|it| text!["Only the benchmarks that match ", code(it), rest]);
    [
        alert(Tone::Bad, failed, failures),
        alert(Tone::Warning, warned, run.warnings.iter().map(prose)),
        alert(Tone::Warning, format!("Filtered run{whose}"), filter),
    ]
    .into_iter()
    .flatten()
}

/// `free_list, pool`.
pub(super) fn groups(run: &Run) -> String {
    listed(&run.groups.iter().map(|it| it.id).filter(|&it| run.has_group(it)).collect::<Vec<_>>())
}

/// `None` without items.
pub(super) fn alert(
    tone: Tone,
    title: impl Into<Text>,
    items: impl IntoIterator<Item = Text>,
) -> Option<Block> {
    let items: Vec<Text> = items.into_iter().collect();
    (!items.is_empty()).then(|| Block::Alert { tone, title: title.into(), items })
}
