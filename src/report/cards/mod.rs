//! The answer: one card for each group, on the page's first screen and in the terminal's last lines.

mod mapping;
mod worth;

use super::kit::{Block, Card, Text, code, faint, number, prose, strong, text};
use super::{checks, miss_cost, properties, wording};
use crate::results::{
    BYTES_PER_FRAME, Choice, Constraint, Contest, GroupId, Measure, Measurement, Recommendation,
    STATE_PER_THREAD, Verdict, View,
};
use crate::verdict::check::Check;
use crate::verdict::worst_case::Loads;
use crate::verdict::worth::{Answer, Worth};
use crate::verdict::{Reason, applies, around, disqualification_of, only_for, winner_elsewhere};

/// The most of the cheaper contenders that a card names as ruled out.
const MOST_RULED_OUT: usize = 3;

/// `None` for a group that recommends nothing, or that the run lacks.
pub(super) fn of(view: &View, group: GroupId) -> Option<Card> {
    let choice = view.group(group).choice().filter(|_| view.has_group(group))?;
    let mut card = match view.recommendation(group) {
        Some(recommendation) => advising(view, choice, recommendation),
        None => without_a_recommendation(view, choice, group),
    };
    card.details.retain(|(_, value)| !value.is_empty());
    Some(Card { topic: (&view.group(group).title).into(), ..card })
}

pub(super) fn legend() -> Block {
    let terms = "Each card compares the best contender, which is one implementation of the part, \
        with the baseline: what an engineer would write without measuring. A cost is the time per call, as an \
        engine makes it. Where the choice does not matter, the card says to keep the baseline. In the \
        code, `frames` is the pool's size, and `worker` numbers the threads or connections that call the pool.";
    let notes = [prose(terms), wording::tie_rule().into(), worth::rule().into()].map(Block::Note);
    Block::Folded {
        summary: "How to read a card, and when a choice matters".into(),
        blocks: notes.into(),
    }
}

/// The card says what to do: use the recommendation, or keep the baseline if the choice does not
/// matter. What speaks of the recommendation then moves into the details.
fn advising(view: &View, choice: &Choice, recommendation: &Recommendation) -> Card {
    let (contest, worth) = (view.contest_of(recommendation), Worth::of(view, recommendation));
    let (verb, name) = match worth.answer {
        Answer::DoesNotMatter => ("Keep ", &choice.baseline),
        Answer::Matters | Answer::CannotTell => ("Use ", &recommendation.contender),
    };
    let mut card = recommending(view, choice, recommendation);
    if *name != recommendation.contender {
        let instead = text![priced(view, contest, &recommendation.contender), ". ", card.reason];
        let moved = [
            ("If it matters to you, use", instead),
            ("Caution", Text::join(card.cautions, "; ")),
            ("Its code", Text::join([code(&recommendation.usage), card.advice], " ")),
        ];
        let details = moved.into_iter().map(|(title, value)| (title.into(), value));
        card = self::card(view, contest, name, details.chain(card.details).collect());
    }
    if let Some(it) = &choice.mapping {
        card.details.push(("Bias and range".into(), mapping::details(view, it, contest, name)));
    }
    let cost = view
        .cost_ns(contest, name)
        .map(|ns| format!("at {} {}", wording::cost(ns), wording::per(choice)));
    let workers = (view.workload(contest).measure == Measure::CostOfCall)
        .then(|| number::counted(recommendation.workers, "worker").into());
    Card {
        scope: Text::join([card.scope].into_iter().chain(workers), " · "),
        choice: text![verb, code(name), " ", aside(cost.unwrap_or_default())],
        answer: worth::answer(view, choice, recommendation, &worth),
        grounds: worth::grounds(view, choice, recommendation, &worth),
        reason: Text::join(
            [card.reason].into_iter().chain(miss_cost::card_sentences(view, recommendation)),
            " ",
        ),
        ..card
    }
}

/// All that there is to say of the recommendation and its alternatives.
fn recommending(view: &View, choice: &Choice, recommendation: &Recommendation) -> Card {
    let (contest, name) = (view.contest_of(recommendation), recommendation.contender.as_str());
    let (verdict, check) = (view.verdict(contest), Check::of(view, contest, Constraint::ANY, name));
    let priced = |name: &str| priced(view, contest, name);
    let mut details: Vec<(Text, Text)> = [
        ("Baseline", Some(&choice.baseline).filter(|&it| it != name).map(|it| priced(it))),
        ("On other cores", Some(worth::elsewhere(view, choice, recommendation))),
        (
            "Tied with",
            verdict.map(|it| checks::names_with_cautions(view, it, &recommendation.ties)),
        ),
        ("Our own design", ours(view, choice, recommendation)),
        ("Cheaper, but disqualified", Some(ruled_out(view, contest, recommendation.cost.get()))),
        ("In a whole pool", Some(checks::sentence(view, check.as_ref()))),
    ]
    .map(|(title, value)| (title.into(), value.unwrap_or_default()))
    .into();
    let workloads = &view.group(recommendation.group).workloads;
    for workload in workloads.iter().filter(|it| it.is_default && it.id != choice.workload) {
        let best = view.verdict(Contest { workload: workload.id, ..contest });
        details.extend(best.map(|it| ((&workload.title).into(), brief(view, it))));
    }
    details.extend(by_constraint(view, contest, |it| {
        let (best, check) = first_choice(view, it, name);
        if best == name
            && let Some(offer) = beaten_specialist(view, it, name)
        {
            return offer;
        }
        // The baseline cannot gain on itself.
        let check = check.filter(|it| best != choice.baseline || *it != Check::CannotTell);
        let checked = check.map(|it| text![". ", checks::sentence(view, Some(&it))]);
        text![priced(best), source(view, it, best), checked.unwrap_or_default()]
    }));

    let mut card = card(view, contest, name, details);
    if let Some(Check::Contradicted(winner)) = &check {
        card.cautions
            .push(text!["in a whole pool, it is slower than ", wording::name(view, winner)]);
    }
    card.cautions.extend(lost_around(view, recommendation));
    let among_ties =
        Reason::of(view, recommendation).map(|it| reason(view, contest, recommendation, it));
    Card { reason: among_ties.unwrap_or_default(), ..card }
}

/// Of a verdict's ties: the recommendation if it is one, or else the first that no pool contradicts.
fn first_choice<'a>(
    view: &View,
    verdict: &'a Verdict,
    recommendation: &str,
) -> (&'a str, Option<Check>) {
    let check = |name: &str| checks::of(view, verdict, name);
    let stands = |name: &&String| !matches!(check(name), Some(Check::Contradicted(_)));
    let names = verdict.best.iter();
    let name =
        names.clone().find(|&it| it == recommendation).or_else(|| names.clone().find(stands));
    let name = name.unwrap_or(&verdict.best[0]);
    (name, check(name))
}

/// The contender that only this constraint admits, where the recommendation is as fast anyway.
fn beaten_specialist(view: &View, verdict: &Verdict, recommendation: &str) -> Option<Text> {
    let is_admitted = |row: &&&Measurement| {
        only_for(view, &row.id).is_some_and(|constraints| constraints.contains(&verdict.constraint))
    };
    let id = &view.rows(verdict.contest).iter().find(is_admitted)?.id;
    let bytes = view.contender(id)?.get(BYTES_PER_FRAME);
    Some(text![
        priced(view, verdict.contest, &id.contender),
        bytes.map(|it| format!(" and {it:.0} bytes per frame")).unwrap_or_default(),
        " fits too, but is no faster than ",
        code(recommendation),
        "."
    ])
}

fn lost_around(view: &View, recommendation: &Recommendation) -> Option<Text> {
    let (held, judged) =
        around::holds(view.around.iter().find(|it| it.group == recommendation.group)?);
    let words = format!(
        "it is fastest or tied at only {held} of {judged} combinations of pool size and worker count"
    );
    (held < judged)
        .then(|| text![words, miss_cost::on_one_load(view, view.contest_of(recommendation))])
}

/// What every card says of the contender that it names.
fn card(view: &View, contest: Contest, name: &str, details: Vec<(Text, Text)>) -> Card {
    let (info, verdict) = (view.contender(&contest.id(name)), view.verdict(contest));
    // A contender that was chosen over several loads need not be the best on this one.
    let verdict = verdict.filter(|it| it.best.iter().any(|best| best == name));
    let cautions = verdict.into_iter().flat_map(|verdict| {
        let elsewhere = winner_elsewhere(view, verdict, name).map(|(placement, it)| {
            text![
                format!("{}, it is slower than ", wording::on_cores(placement)),
                wording::name(view, &it.best[0]),
                miss_cost::on_one_load(view, contest)
            ]
        });
        checks::cautions(verdict, name).map(Text::from).chain(elsewhere)
    });
    let choice = view.group(contest.group).choice();
    let demands = choice.iter().flat_map(|it| &it.demands);
    let demands = demands.filter(|demand| info.is_some_and(|it| applies(&demand.when, it)));
    let about = info.into_iter().flat_map(|info| {
        [
            (text!["What ", code(name), " is"], properties::description(info)),
            (text!["Caveat on ", code(name)], properties::caveat(view, info)),
        ]
    });
    Card {
        scope: wording::contest(view, contest).replace(", cores", " · cores").into(),
        cautions: cautions.chain(demands.map(|it| prose(&it.says))).collect(),
        advice: choice
            .and_then(|it| it.mapping.as_ref())
            .map(|it| mapping::advice(view, it, contest, name))
            .unwrap_or_default(),
        usage: info.and_then(|it| it.usage.as_deref()).map(as_lines),
        details: about.chain(details).collect(),
        ..Card::default()
    }
}

fn reason(view: &View, contest: Contest, recommendation: &Recommendation, reason: Reason) -> Text {
    let tied = |rival| text![priced(view, contest, rival), " is tied with it here, but "];
    let others = number::counted(recommendation.ties.len(), "other");
    match reason {
        Reason::RivalLoses(rival, placement) => {
            text![tied(rival), format!("is slower {}.", wording::on_cores(placement))]
        }
        Reason::Published(rival) => text![tied(rival), "is in neither std nor a published crate."],
        Reason::SmallerThan(rival) => text![tied(rival), "takes more memory."],
        Reason::SizeUnknown(rival) => {
            text![tied(rival), "is not known to be as small. Either will do."]
        }
        Reason::Preferred(why) => text![format!("It is tied with {others}. "), prose(why)],
        Reason::Cheapest => format!("It is tied with {others}, and had the lowest cost.").into(),
        Reason::Unknown => format!("It is tied with {others}. Any of them will do.").into(),
    }
}

/// The winner of a hot loop, if the workload that decides did not run.
fn without_a_recommendation(view: &View, choice: &Choice, group: GroupId) -> Card {
    let deciding = view.headline(group, choice.workload);
    let mut verdicts = view.headlines(group).into_iter().filter_map(|it| view.verdict(it));
    let Some(verdict) = verdicts.next().filter(|_| deciding.is_none()) else {
        let reasons = deciding.map(|it| ("Disqualified".into(), ruled_out(view, it, f64::MAX)));
        return Card {
            choice: faint("Nothing to recommend"),
            details: reasons.into_iter().collect(),
            ..Card::default()
        };
    };
    let (contest, leader) = (verdict.contest, &verdict.best[0]);
    let unbeaten =
        if verdict.best.len() > 1 { "None: nobody was beaten" } else { "None: it had no rival" };
    let mut details = vec![
        ("Tied with".into(), checks::names_with_cautions(view, verdict, &verdict.best[1..])),
        ("Margin".into(), wording::lead(view, verdict).unwrap_or(unbeaten.into())),
    ];
    details.extend(by_constraint(view, contest, |it| {
        text![brief(view, it), source(view, it, &it.best[0])]
    }));
    Card {
        choice: text![code(leader), " ", figure(view, verdict)],
        answer: strong(format!("{} only.", view.workload(contest).title)),
        grounds: prose(format!("To choose for an engine, run `{}`.", choice.workload)),
        ..card(view, contest, leader, details)
    }
}

fn by_constraint(
    view: &View,
    contest: Contest,
    best: impl Fn(&Verdict) -> Text,
) -> Vec<(Text, Text)> {
    let of_constraint = |it: &Verdict| (wording::constraint(view, it).condition.into(), best(it));
    let constrained = view.verdicts_on(contest).filter(|it| it.constraint != Constraint::ANY);
    constrained.map(of_constraint).collect()
}

/// Empty without a cost.
fn priced(view: &View, contest: Contest, name: &str) -> Text {
    let Some(ns) = view.cost_ns(contest, name) else {
        return Text::default();
    };
    let is_shared = view.contender(&contest.id(name)).and_then(|it| it.get(STATE_PER_THREAD))
        == Some(true)
        && view.workload(contest).measure == Measure::CostOfCall;
    let note = if is_shared { " (kept warm by a thread's other workers)" } else { "" };
    text![wording::name(view, name), format!(" at {}", wording::cost(ns)), faint(note)]
}

/// What became of framebench's own contender, unless it is the recommendation.
fn ours(view: &View, choice: &Choice, recommendation: &Recommendation) -> Option<Text> {
    let contest = view.contest_of(recommendation);
    let row = view
        .measurement(&contest.id(&choice.ours))
        .filter(|_| choice.ours != recommendation.contender)?;
    // A choice over several loads does not follow from the cost on this one.
    if Loads::of(view, recommendation.group).is_some() {
        return None;
    }
    let fate = match disqualification_of(view, &row.id) {
        Some(why) => format!(" is disqualified ({})", properties::disqualification_words(why)),
        None if recommendation.ties.contains(&choice.ours) => " is tied".into(),
        None => " is slower".into(),
    };
    Some(text![priced(view, contest, &choice.ours), fate])
}

/// The contenders that cost less than `ns` and may not be recommended, each with the reason.
fn ruled_out(view: &View, contest: Contest, ns: f64) -> Text {
    let cheaper = view.rows(contest).iter().filter(|row| row.cost_ns().is_some_and(|it| it < ns));
    let reasons = cheaper.filter_map(|row| {
        let why = properties::disqualification_words(disqualification_of(view, &row.id)?);
        Some(text![wording::name(view, &row.id.contender), faint(format!(" ({why})"))])
    });
    Text::join(reasons.take(MOST_RULED_OUT), ", ")
}

/// The leader, how many it is tied with, and its figure.
fn brief(view: &View, verdict: &Verdict) -> Text {
    let (leader, tied) = verdict.best.split_at(1);
    let ties = (!tied.is_empty()).then(|| format!(" and {}", number::counted(tied.len(), "tie")));
    let leader = checks::names_with_cautions(view, verdict, leader);
    text![leader, faint(ties.unwrap_or_default()), " ", figure(view, verdict)]
}

fn figure(view: &View, verdict: &Verdict) -> Text {
    aside(wording::figure(view, verdict).unwrap_or_default().1)
}

/// Faint, and kept on one line.
fn aside(words: String) -> Text {
    faint(words.replace(' ', "\u{a0}"))
}

/// The crate behind a name, under the constraint of a published crate, since an id need not say.
fn source(view: &View, verdict: &Verdict, name: &str) -> Text {
    let info = view
        .contender(&verdict.contest.id(name))
        .filter(|_| verdict.constraint == Constraint::PUBLISHED);
    let name = info.and_then(|it| it.published_crate());
    faint(name.map(|it| format!(" (from {it})")).unwrap_or_default())
}

fn as_lines(usage: &str) -> String {
    usage.replace("; let ", ";\nlet ").replace("; /* ", ";\n/* ").replace(" */ ", " */\n")
}
