//! The report's page: the answer first, then the evidence.

pub(super) mod around;
mod charts;
mod circumstances;
mod group;
mod links;
mod placements;
mod ranking;
mod thesis;
mod twins;
mod verdicts;

use std::path::Path;

pub(super) use circumstances::{facts, setting};

use super::kit::{Block, Document, Section, Text, prose, text};
use super::{cards, experiments, wording};
use crate::results::{GroupInfo, Kind, Runs, View};
use links::Links;

/// Links lead only to files that `folder` holds.
pub(super) fn build(runs: &Runs, folder: &Path) -> Document {
    let (links, groups, mut views) = (Links(folder), runs.groups(), runs.views());
    views.sort_by_key(|view| {
        groups.iter().position(|it| view.has_group(it.id)).unwrap_or(usize::MAX)
    });
    let measured = || {
        groups.iter().filter_map(|&it| Some((views.iter().find(|view| view.has_group(it.id))?, it)))
    };

    let whose = |view: &View| match std::ptr::eq(view.run, views[0].run) {
        true => String::new(),
        false => format!(" ({})", wording::groups(view)),
    };
    let mut opening: Vec<_> = views.iter().flat_map(|it| wording::doubts(it, &whose(it))).collect();
    opening.extend(experiments::picture::on_page(runs));
    opening.extend(thesis::conclusions(&views).into_iter().flatten());
    let cards: Vec<_> = measured().filter_map(|(view, it)| cards::of(view, it.id)).collect();
    if !cards.is_empty() {
        opening.extend([Block::Cards(cards), cards::legend()]);
    }
    if measured().next().is_none() {
        opening.push(Block::Paragraph("This run measured nothing.".into()));
    }
    for (at, view) in views.iter().enumerate() {
        opening.extend(placements::notice(view, at, &whose(view)));
    }

    let section = |(_, group): (&View, &GroupInfo)| {
        let origin =
            |view: &View| (!whose(view).is_empty()).then(|| Block::Note(wording::provenance(view)));
        let mut blocks = vec![Block::Paragraph(prose(&group.about))];
        let mut is_empty = true;
        // A group's experiments may come from several runs.
        for view in views.iter().filter(|it| it.has_group(group.id)) {
            let evidence = match group.kind {
                Kind::Choice(_) => group::blocks(view, group, &links),
                Kind::Experiments(_) => experiments::blocks(view, group.id),
            };
            is_empty &= evidence.is_empty();
            blocks.extend(origin(view).into_iter().chain(evidence));
        }
        blocks.extend(group.is_experiments().then(experiments::how_to_read));
        (!is_empty).then(|| Section::new(group.id.0, &group.heading, blocks))
    };
    let mut sections: Vec<_> =
        measured().filter(|it| it.1.is_default).filter_map(section).collect();
    sections.splice(..0, around::section(&views));
    sections.extend(twins::section(&views));
    sections.extend(thesis::section(&views));
    sections.extend(measured().filter(|it| !it.1.is_default).filter_map(section));
    for (at, view) in views.iter().enumerate() {
        sections.extend(placements::sections(view, at, &whose(view), &links));
    }
    sections.push(circumstances::section(&views, &links));

    let origin = |(at, run): (usize, &View)| match at {
        0 => wording::provenance(run),
        _ => text![wording::groups(run), " from a run of ", wording::date(run)],
    };
    let title = "What to build a buffer pool from, on this machine".into();
    let subtitle = Text::join(views.iter().enumerate().map(origin), " · ");
    Document { title, subtitle, opening, sections }
}
