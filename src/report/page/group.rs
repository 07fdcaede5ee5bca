//! A group's section: a chart for each workload, then the verdicts, rankings and properties.

use super::charts::Charts;
use super::links::Links;
use super::{circumstances, ranking, verdicts};
use crate::report::kit::{Block, Text, code, number, prose, text};
use crate::report::{miss_cost, properties, wording};
use crate::results::{Contest, GroupInfo, Placement, View};

/// Empty if the group has no rows.
pub(super) fn blocks(view: &View, group: &GroupInfo, links: &Links) -> Vec<Block> {
    let headlines = view.headlines(group.id);
    let charts = Charts::new(view, group.id);
    let mut blocks = miss_cost::blocks(view, group.id, |name| charts.look(name));
    for &headline in &headlines {
        let link = links.summary(view, headline, "", "Open criterion's summary of this workload.");
        blocks.push(heading(view, headline));
        blocks.extend(charts.of(headline, "", link));
        blocks.extend(circumstances::in_effect(view, headline));
    }
    if blocks.is_empty() {
        return blocks;
    }
    blocks.extend(verdicts::blocks(view, group));
    blocks.push(Block::Heading("Every contender".into()));
    for headline in headlines {
        // The Markdown has only the rankings that the cards rest on.
        let contests = view.contests_of(group.id, headline.workload).into_iter();
        blocks.extend(contests.map(|it| match it == headline && view.workload(it).is_default {
            true => ranking(view, it, links),
            false => Block::PageOnly(vec![ranking(view, it, links)]),
        }));
    }
    blocks.extend(properties::table(view, group).map(|table| {
        let count = number::counted(table.rows.len(), "contender");
        let summary = format!("Properties, sources and caveats of the {count}").into();
        Block::PageOnly(vec![Block::Folded { summary, blocks: vec![Block::Table(table)] }])
    }));
    blocks
}

/// The group's workloads that have rows in this placement, which `view` shows.
pub(super) fn in_placement(
    view: &View,
    group: &GroupInfo,
    placement: Placement,
    links: &Links,
) -> Vec<Block> {
    let (mut blocks, mut rates) = (verdicts::blocks(view, group), Vec::new());
    let charts = Charts::new(view, group.id);
    for headline in view.headlines(group.id) {
        let mut contests = view.contests_of(group.id, headline.workload);
        contests.retain(|&it| view.placement_of(it).is_some());
        if !contests.is_empty() {
            rates.push(heading(view, headline));
            // Criterion's pages hold only the samples of the placement that is shown first.
            rates.extend(charts.of(headline, &format!("-{placement}"), Text::default()));
            rates.extend(contests.into_iter().map(|it| ranking(view, it, links)));
        }
    }
    blocks.extend((!rates.is_empty()).then_some(Block::PageOnly(rates)));
    blocks
}

fn heading(view: &View, contest: Contest) -> Block {
    Block::Heading(text![&view.workload(contest).title, ": ", code(contest.workload.0)])
}

fn ranking(view: &View, contest: Contest, links: &Links) -> Block {
    let words = "Open criterion's summary at this thread count.";
    let page = links.summary(view, contest, &format!("{}/", contest.threads), words);
    let note = Text::join([page, prose(ranking::legend(view, contest))], " ");
    let team = wording::contest(view, contest);
    let summary = text!["Ranking in ", code(contest.workload.0), " at ", team];
    let blocks = vec![Block::Table(ranking::table(view, contest, links)), Block::Note(note)];
    Block::Folded { summary, blocks }
}
