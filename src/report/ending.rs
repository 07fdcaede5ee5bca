//! The last lines of a run, which must do alone: what to do, and where the pages are.

use std::path::Path;

use super::criterion::{PAGE, PAGES};
use super::kit::escape::printable;
use super::kit::{Block, Card, Text, number, text};
use super::{INDEX, cards, wording};
use crate::results::Runs;

/// Of a terminal's 25 lines, this leaves two for the paths, and two for a path that wraps or an error.
const MOST_LINES: usize = 21;
/// Where the output is no terminal, and `COLUMNS` does not say.
const USUAL_WIDTH: usize = 80;
const INDENT: &str = "  ";

/// How much of a card is printed. Each adds to the one before, and the page has all.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Detail {
    Answer,
    Grounds,
    Cautions,
    Scope,
    Reason,
}

pub(super) fn terminal_width() -> usize {
    let measured = console::Term::stdout().size_checked().map(|(_, columns)| columns.into());
    let stated = || std::env::var("COLUMNS").ok()?.parse().ok();
    measured.or_else(stated).filter(|&it| it > 0).unwrap_or(USUAL_WIDTH)
}

/// Every card's advice, with as much detail as there is room for.
pub(super) fn advice(runs: &Runs, width: usize) -> String {
    let views = runs.views();
    let card =
        |group| cards::of(views.iter().find(|it| it.recommendation(group).is_some())?, group);
    let cards: Vec<Card> = runs.groups().iter().filter_map(|it| card(it.id)).collect();
    let doubts = doubts(runs, width);
    let mut printed = Vec::from_iter(cards.iter().map(|it| lines(it, Detail::Answer, width)));
    for detail in [Detail::Grounds, Detail::Cautions, Detail::Scope, Detail::Reason] {
        for (at, card) in cards.iter().enumerate() {
            let longer = lines(card, detail, width);
            let others =
                doubts.len() + printed.iter().map(Vec::len).sum::<usize>() - printed[at].len();
            if others + longer.len() <= MOST_LINES {
                printed[at] = longer;
            }
        }
    }
    printed.into_iter().flatten().chain(doubts).map(|line| line + "\n").collect()
}

/// The path of our page, and that of criterion's if the folder has one.
pub(crate) fn paths(folder: &Path) -> String {
    let folder = std::path::absolute(folder).unwrap_or(folder.into());
    let line = |name: &str, page: &str| {
        let path = folder.join(page);
        path.is_file().then(|| format!("{name}: {}\n", printable(&path.to_string_lossy())))
    };
    [line("Report", INDEX), line("Criterion", &format!("{PAGES}/{PAGE}"))]
        .into_iter()
        .flatten()
        .collect()
}

/// Points to the failures and warnings, which have scrolled out of view by now.
fn doubts(runs: &Runs, width: usize) -> Vec<String> {
    let mut titles: Vec<Text> = Vec::new();
    for doubt in runs.0.iter().flat_map(|run| wording::doubts(run, "")) {
        if let Block::Alert { title, .. } = doubt
            && !titles.contains(&title)
        {
            titles.push(title);
        }
    }
    let is_needed = !titles.is_empty();
    let pointer = text!["The report opens with these notices: ", Text::join(titles, "; "), "."];
    if is_needed { wrapped(&pointer, "", width) } else { Vec::new() }
}

fn lines(card: &Card, detail: Detail, width: usize) -> Vec<String> {
    let from = |least: Detail, words: Text| if detail >= least { words } else { Text::default() };
    let scope = from(Detail::Scope, text![" (", card.scope.clone(), ")"]);
    let cautions = match card.cautions.len() {
        count @ 1.. if detail < Detail::Cautions => {
            format!("See {} on the page.", number::counted(count, "caution")).into()
        }
        _ => Text::join(card.cautions.iter().map(|it| text!["Caution: ", it.clone(), "."]), " "),
    };
    let words = [
        card.answer.clone(),
        from(Detail::Grounds, card.grounds.clone()),
        card.advice.clone(),
        from(Detail::Reason, card.reason.clone()),
        cautions,
    ];
    let headline = text![card.topic.clone(), ": ", card.choice.clone(), scope];
    [wrapped(&headline, "", width), wrapped(&Text::join(words, " "), INDENT, width)].concat()
}

/// Lines after the first are always indented.
fn wrapped(text: &Text, first_indent: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.to_string().split(' ').filter(|it| !it.is_empty()) {
        let word = word.replace('\u{a0}', " ");
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < width => {
                *line += &format!(" {word}");
            }
            Some(_) => lines.push(format!("{INDENT}{word}")),
            None => lines.push(format!("{first_indent}{word}")),
        }
    }
    lines
}
