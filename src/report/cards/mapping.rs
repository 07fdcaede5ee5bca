//! The methods that a card names for mapping its contender's output to a frame.

use crate::report::kit::{Text, code, number, text};
use crate::results::{Contest, Mapping, View};
use crate::verdict::mapping::{Method, Methods};

/// Empty if the run knows no bias.
pub(super) fn advice(view: &View, mapping: &Mapping, contest: Contest, contender: &str) -> Text {
    let Methods { usual, fastest } = Methods::of(view, mapping, contest, contender);
    let frames = number::counted(view.settings.frames as usize, "frame");
    let usual = usual.map(|it| {
        let rest = format!(", with {} at {frames}.", bias_words(&it));
        text!["Map ", code(contender), " to a frame by ", code(it.name), rest]
    });
    let fastest = fastest.map(|it| {
        let place = format!("In a tight loop over {}, ", mapping.input);
        text![place, code(it.name), format!(" is the fastest, with {}.", bias_words(&it))]
    });
    Text::join(usual.into_iter().chain(fastest), " ")
}

/// What the advice rests on, and the code of a method that the card's own does not show.
pub(super) fn details(view: &View, mapping: &Mapping, contest: Contest, contender: &str) -> Text {
    let Mapping { workload, input, usual, .. } = mapping;
    let methods = Methods::of(view, mapping, contest, contender);
    if methods.usual.is_none() && methods.fastest.is_none() {
        return Text::default();
    }
    let basis = match view.headline(contest.group, *workload) {
        Some(_) => text![
            format!("The methods were compared only on {input}, in a tight loop. The card keeps "),
            code(usual),
            ", with which its cost was measured."
        ],
        None => {
            text!["This run did not compare the methods. To do so, run ", code(workload.0), "."]
        }
    };
    let fastest_code = methods.fastest.and_then(|it| {
        let usage = view.contender(&contest.id(it.name))?.usage.as_ref()?;
        Some(text!["The code for ", code(it.name), " is ", code(usage)])
    });
    let bias = "The bias is how much likelier the likeliest frame is than the least likely. It \
        depends on the width of the word that is mapped.";
    Text::join([bias.into(), basis, fastest_code.unwrap_or_default()], " ")
}

fn bias_words(method: &Method) -> String {
    match method.bias {
        0. => "no bias".into(),
        bias => format!("a bias of {}", number::percent(bias)),
    }
}
