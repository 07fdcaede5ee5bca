//! A card's answer to "does it matter?", and the rule behind it.

use crate::report::kit::{Text, code, number, strong, text};
use crate::report::{miss_cost, properties, wording};
use crate::results::{Called, Choice, Parameter, Recommendation, View};
use crate::verdict::worth::{
    ADVANCES_A_MISS, Answer, CORE_SHARE, Evidence, NS_A_REQUEST, REQUESTS_A_SECOND, Saving, Worth,
    hit_percent,
};

pub(super) fn rule() -> String {
    format!(
        "A choice matters if it saves {NS_A_REQUEST} ns per request at the run's hit ratio. That is {} of \
         a core at {} requests/s, and few engines serve more on one core. The whole 99% interval of the \
         saving must lie on one side of that limit, with a quarter to spare for the drift between runs. \
         Otherwise the run cannot tell, nor can it if noise hides a difference that may be over \
         {NS_A_REQUEST} ns per call. The interval stops at the baseline's cost, which is all that there \
         is to save. If the baseline is tied with the best, the run gives no reason to leave it, so the \
         choice does not matter. A miss counts as {ADVANCES_A_MISS} advances of CLOCK's hand, which is \
         what it takes when half of the pool is hot.",
        number::percent(CORE_SHARE),
        number::count(REQUESTS_A_SECOND as u64),
    )
}

/// Whether the choice matters, in one sentence that holds its condition.
pub(super) fn answer(
    view: &View,
    choice: &Choice,
    recommendation: &Recommendation,
    worth: &Worth,
) -> Text {
    let load = match &choice.condition {
        Some(condition) if worth.answer == Answer::Matters => condition.clone(),
        _ if view.in_effect(worth.contest).contains_key(&Parameter::Trace) => {
            "on your trace".into()
        }
        _ if worth.contest != view.contest_of(recommendation) => {
            format!("on the load {}", worth.contest.workload)
        }
        _ => format!("at {}% hits", hit_percent(view)),
    };
    strong(match worth.answer {
        Answer::Matters => format!("It matters {load}."),
        Answer::DoesNotMatter => format!("It does not matter {load}."),
        Answer::CannotTell => "This run cannot tell whether it matters.".into(),
    })
}

/// What the answer rests on. The sentence names the contender that the headline does not.
pub(super) fn grounds(
    view: &View,
    choice: &Choice,
    recommendation: &Recommendation,
    worth: &Worth,
) -> Text {
    let baseline = wording::name(view, &choice.baseline);
    let against = text!["Against ", baseline.clone(), " it saves "];
    let best = code(&recommendation.contender);
    match worth.evidence.clone() {
        Evidence::IsBaseline => "Nothing beat the baseline.".into(),
        Evidence::Tie(it) => text![best, " is tied with it, and saves ", saved(choice, it), "."],
        Evidence::Saving(saving) => match worth.answer {
            Answer::Matters => {
                let least = format!(" (at least {})", wording::cost(saving.low));
                text![against, saved(choice, saving), least, rate(choice, saving), "."]
            }
            Answer::DoesNotMatter => {
                text![best, " saves ", saved(choice, saving), rate(choice, saving), "."]
            }
            Answer::CannotTell => {
                let range = wording::cost_range(saving.low, saving.high);
                let load = (worth.contest != view.contest_of(recommendation))
                    .then(|| miss_cost::on_one_load(view, worth.contest));
                text![against, range, " ", wording::per(choice), load.unwrap_or_default(), "."]
            }
        },
        Evidence::Placements(here, placement, there) => text![
            against,
            saved(choice, here),
            format!(" here, but {} {}.", saved(choice, there), wording::on_cores(placement))
        ],
        Evidence::BaselineIsDisqualified(why) => {
            let why = properties::disqualification_words(why);
            text!["The baseline, ", baseline, ", is disqualified (", why, ")."]
        }
        Evidence::NotCompared => text!["It was not compared with the baseline, ", baseline, "."],
    }
}

/// The saving in each other placement of the cores.
pub(super) fn elsewhere(view: &View, choice: &Choice, recommendation: &Recommendation) -> Text {
    let sentences = Worth::elsewhere(view, recommendation).map(|(placement, _, saving)| {
        let saves = format!(" saves {} {}.", saved(choice, saving), wording::on_cores(placement));
        text![code(&recommendation.contender), saves]
    });
    Text::join(sentences, " ")
}

fn saved(choice: &Choice, saving: Saving) -> String {
    let per = wording::per(choice);
    match saving.ns {
        Some(ns) => format!("{} {per}", wording::cost(ns)),
        None if saving.high < 0.05 => "nothing".into(),
        None => format!("at most {} {per}", wording::cost(saving.high)),
    }
}

/// Empty if it saves nothing.
fn rate(choice: &Choice, saving: Saving) -> String {
    let unit = if choice.called == Called::EachRequest { "requests" } else { "misses" };
    let advances = match choice.called {
        Called::EachAdvance => format!(" and {ADVANCES_A_MISS} advances per miss"),
        _ => String::new(),
    };
    let verb = if saving.ns.is_some() { "is" } else { "would be" };
    let words = saving.matters_from(choice.called).filter(|_| saving.high >= 0.05).map(|rate| {
        let share = number::percent(CORE_SHARE);
        format!(", which {verb} {share} of a core at {} {unit}/s{advances}", number::rounded(rate))
    });
    words.unwrap_or_default()
}
