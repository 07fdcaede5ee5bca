//! The words that the page, the terminal and the comparison share.

use super::kit::{Block, Text, Tone, badge, code, faint, number, prose, strong, text};
use crate::results::{Group, Margin, Need, Results, Verdict, Workload};

pub(super) fn group(group: Group) -> &'static str {
    match group {
        Group::FreeList => "Free list",
        Group::RandomEviction => "Random generator",
        Group::LoopEviction => "Eviction counter",
        Group::Pool => "Pool",
    }
}

/// `Free list: evict`.
pub(super) fn workload(of: Group, workload: Workload) -> String {
    format!("{}: {workload}", group(of))
}

pub(super) fn need(need: Need) -> &'static str {
    match need {
        Need::Any => "Any",
        Need::Fifo => "Strict FIFO",
        Need::ExactSweep => "Exact sweep",
        Need::PublishedCrate => "Published crate",
    }
}

/// `4 threads, oversubscribed`.
pub(super) fn threads(run: &Results, threads: usize) -> String {
    let suffix = if run.is_oversubscribed(threads) { ", oversubscribed" } else { "" };
    format!("{}{suffix}", number::counted(threads, "thread"))
}

/// A thread count in a table's cell.
pub(super) fn thread_count(run: &Results, threads: usize) -> Text {
    let suffix = if run.is_oversubscribed(threads) { "oversubscribed " } else { "" };
    text![faint(suffix), threads.to_string()]
}

pub(super) fn names(names: &[String]) -> Text {
    Text::join(names.iter().map(code), ", ")
}

/// `1.40–1.63`.
pub(super) fn ratio_range(low: f64, high: f64) -> String {
    format!("{}–{}", number::ratio(low), number::ratio(high)).replace('×', "")
}

/// `1.52× over flume (1.40–1.63)`.
pub(super) fn margin(margin: &Margin) -> Text {
    let range = format!("({})", ratio_range(margin.low, margin.high));
    text![strong(number::ratio(margin.ratio)), " over ", code(&margin.over), " ", faint(range)]
}

/// What the run found against one of a verdict's names.
pub(super) fn cautions<'a>(verdict: &'a Verdict, name: &'a str) -> impl Iterator<Item = &'a str> {
    verdict.cautions.iter().filter(move |it| it.contender == name).map(|it| it.text.as_str())
}

/// Each name with the gist of its cautions: what stands before a colon.
pub(super) fn names_with_cautions(verdict: &Verdict, names: &[String]) -> Text {
    let gist = |caution: &str| badge(Tone::Warning, caution.split(':').next().unwrap_or(caution));
    let marked = |name: &String| {
        Text::join([code(name)].into_iter().chain(cautions(verdict, name).map(gist)), " ")
    };
    Text::join(names.iter().map(marked), ", ")
}

/// `2026-01-31 12:00 UTC`.
pub(super) fn date(run: &Results) -> String {
    match (humantime::parse_rfc3339(&run.started), run.started.get(..16)) {
        (Ok(_), Some(minute)) => format!("{} UTC", minute.replace('T', " ")),
        _ if run.started.is_empty() => "an unknown date".into(),
        _ => run.started.clone(),
    }
}

/// When and where, on one line.
pub(super) fn provenance(run: &Results) -> Text {
    let unless_zero = |count: usize, noun| (count > 0).then(|| number::counted(count, noun));
    let parts = [
        Some(format!("Run of {}", date(run))),
        Some(run.machine.cpu.clone()),
        unless_zero(run.machine.usable_cores, "usable core"),
        unless_zero(run.settings.frames as usize, "frame"),
        (run.settings.work_ns > 0).then(|| format!("{} ns of busy work", run.settings.work_ns)),
        run.settings.quick.then(|| "quick run".into()),
    ];
    Text::join(parts.into_iter().flatten().map(Text::from), " · ")
}

pub(super) fn failures(run: &Results) -> Option<Block> {
    let title = format!("FAILED: {}", number::counted(run.failures.len(), "benchmark"));
    let items = run.failures.iter().map(|it| text![code(it.id.to_string()), ": ", &it.reason]);
    alert(Tone::Bad, title, items)
}

pub(super) fn warnings(run: &Results) -> Option<Block> {
    let title = if run.warnings.len() == 1 { "Warning" } else { "Warnings" };
    alert(Tone::Warning, title, run.warnings.iter().map(prose))
}

pub(super) fn filter(run: &Results) -> Option<Block> {
    // Naming the pool is how it is run, and leaves out nothing of it.
    let filter = code(run.settings.filter.as_ref().filter(|&filter| filter != "pool")?);
    let rest = " were run. A contender that was left out may be faster than any named here.";
    alert(Tone::Warning, "Filtered run", [text!["Only the benchmarks that match ", filter, rest]])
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
