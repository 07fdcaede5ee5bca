//! The placements of the cores that the rest of the page does not show.

use super::group;
use super::links::Links;
use crate::report::kit::{Block, Section, Text, Tone, link_within, number, text};
use crate::report::{cards, experiments, wording};
use crate::results::{Kind, Placement, Run, View};
use crate::verdict::median;

fn was_arranged(run: &Run) -> bool {
    run.machine.affinities.iter().any(|it| it.arrangement.is_some())
}

/// `near (35 ns)`. Teams that were arranged have another latency at each size.
fn described(run: &Run, placement: Placement) -> String {
    let rows = run.all_rows().filter(|row| row.placement == Some(placement));
    let latency = median(rows.filter_map(|row| row.core_to_core_ns)).filter(|_| !was_arranged(run));
    latency.map_or(placement.to_string(), |ns| format!("{placement} ({})", number::nanoseconds(ns)))
}

/// Says which placement the page shows, where there was more than one.
pub(super) fn notice(run: &Run, at: usize, whose: &str) -> Option<Block> {
    let shown = run.shown.measurements.iter().find_map(|row| row.placement)?;
    let others = run.other_placements.iter().map(|it| it.placement).filter(|&it| it != shown);
    let others =
        Text::join(others.map(|it| link_within(described(run, it), &anchor(at, it))), " and ");
    let cause = match was_arranged(run) {
        true => {
            "Threads that do not fill the machine ran both on as few caches as possible, which is shown here, and on as many"
        }
        false => {
            "The latency between the cores changed during the run, as it does when a hypervisor moves them. The figures here are from the samples with this latency"
        }
    };
    let rest = if others.is_empty() { ".".into() } else { text![". See also ", others, "."] };
    let title = format!("Cores {}{whose}", described(run, shown));
    wording::alert(Tone::Neutral, title, [text![cause, rest]])
}

/// `at` is the run's place on the page.
fn anchor(at: usize, placement: Placement) -> String {
    format!("cores-{placement}-{at}")
}

pub(super) fn sections(shown: &View, at: usize, whose: &str, links: &Links) -> Vec<Section> {
    let section = |(placement, view): (Placement, View)| {
        let about = format!(
            "These results are from the samples of the same run in which the cores were {}. A benchmark with too few samples has a throughput but no verdict.",
            described(shown, placement)
        );
        let cards =
            view.findings.recommendations.iter().filter_map(|it| cards::of(&view, it.group));
        let mut blocks = vec![Block::Paragraph(about.into()), Block::Cards(cards.collect())];
        let rows = &view.findings.measurements;
        for group in view.groups.iter().filter(|it| rows.iter().any(|row| row.id.group == it.id)) {
            let evidence = match group.kind {
                Kind::Choice(_) => group::in_placement(&view, group, placement, links),
                Kind::Experiments(_) => experiments::in_placement(&view, group.id, placement),
            };
            blocks.push(Block::Folded { summary: (&group.heading).into(), blocks: evidence });
        }
        Section::new(&anchor(at, placement), &format!("Cores {placement}{whose}"), blocks)
    };
    shown.in_other_placements().map(section).collect()
}
