//! The first screen: one recommendation for each group.

use super::{properties, verdicts};
use crate::report::kit::{Block, Card, Text, code, faint, number, text};
use crate::report::wording;
use crate::results::{Group, Need, Results, Verdict};

pub(super) fn blocks(run: &Results) -> [Block; 2] {
    let note = "A margin is the leader's rate over that of the fastest contender it beat in an \
                interleaved play-off, with a 99% interval. Those it is tied with are as good a choice.";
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
        rate if rate > 0. => {
            faint(format!(" {}\u{a0}ops/s", number::rate(rate).replace(' ', "\u{a0}")))
        }
        _ => Text::default(),
    };
    let mut facts = vec![
        ("Tied with", verdicts::names_with_cautions(verdict, tied)),
        ("Margin", margin(verdict)),
        ("What it is", info.map(properties::description).unwrap_or_default()),
        ("Caveat", info.map(properties::caveat).unwrap_or_default()),
    ];
    let for_need =
        |it: &&Verdict| (wording::need(it.need), verdicts::names_with_cautions(it, &it.best));
    facts.extend(others.iter().map(for_need));
    facts.retain(|(_, value)| !value.is_empty());

    Card {
        topic,
        scope: format!("{} · {}", verdict.workload, wording::threads(run, verdict.threads)).into(),
        choice: text![code(leader), rate],
        cautions: wording::cautions(verdict, leader).map(Text::from).collect(),
        facts: facts.into_iter().map(|(name, value)| (name.into(), value)).collect(),
        usage: info.and_then(|info| info.usage.clone()),
    }
}

fn margin(verdict: &Verdict) -> Text {
    match &verdict.margin {
        Some(margin) => wording::margin(margin),
        None if verdict.best.len() > 1 => "None: no finalist was beaten".into(),
        None => "None: it had no rival".into(),
    }
}
