//! The first screen: one recommendation for each group.

use super::properties;
use crate::report::kit::{Block, Card, Text, code, faint, number};
use crate::report::wording;
use crate::results::{Group, Need, Results, Verdict};

pub(super) fn blocks(run: &Results) -> [Block; 2] {
    let note = "A margin is the leader's rate over that of the fastest contender it beat in an \
                interleaved play-off, with a 99% interval. Ties could not be told apart from it.";
    [Block::Cards(Group::THESIS.map(|group| card(run, group)).into()), Block::Note(note.into())]
}

fn card(run: &Results, group: Group) -> Card {
    let topic = wording::group(group).into();
    let verdicts = run.headline_verdicts(group);
    let Some((verdict, others)) = verdicts.split_first().filter(|it| it.0.need == Need::Any) else {
        let why = if run.has_group(group) { "Nothing to recommend" } else { "Not in this run" };
        return Card { topic, choice: faint(why), ..Card::default() };
    };
    let (leader, tied) = (&verdict.best[0], &verdict.best[1..]);
    let info = run.contender(group, leader);

    let rate = match verdict.ops_per_sec {
        rate if rate > 0. => format!("{} ops/s", number::rate(rate)).replace(' ', "\u{a0}"),
        _ => String::new(),
    };
    let mut facts = vec![
        ("Tied with", wording::names_with_cautions(verdict, tied)),
        ("Margin", margin(verdict)),
        ("Caveat", info.map(properties::caveat).unwrap_or_default()),
    ];
    facts.retain(|(_, value)| !value.is_empty());

    Card {
        topic,
        scope: format!("{} · {}", verdict.workload, wording::threads(run, verdict.threads)).into(),
        choice: Text::join([code(leader), faint(rate)], " "),
        description: info.map(properties::description).unwrap_or_default(),
        cautions: wording::cautions(verdict, leader).map(Text::from).collect(),
        facts: facts.into_iter().map(|(name, value)| (name.into(), value)).collect(),
        usage: info.and_then(|info| Some(info.usage.as_ref()?.replace("; let ", ";\nlet "))),
        alternatives: others.iter().map(|it| (wording::need(it.need).into(), brief(it))).collect(),
    }
}

/// The leader, and how many it is tied with.
fn brief(verdict: &Verdict) -> Text {
    let (leader, tied) = verdict.best.split_at(1);
    let ties = if tied.is_empty() {
        String::new()
    } else {
        format!("and {}", number::counted(tied.len(), "tie"))
    };
    Text::join([wording::names_with_cautions(verdict, leader), faint(ties)], " ")
}

fn margin(verdict: &Verdict) -> Text {
    match &verdict.margin {
        Some(margin) => wording::margin(margin),
        None if verdict.best.len() > 1 => "None: no finalist was beaten".into(),
        None => "None: it had no rival".into(),
    }
}
