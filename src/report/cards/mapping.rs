//! The method that a card names for mapping its contender's output to a frame.

use crate::report::kit::{Text, code, number, text};
use crate::results::{Contest, Mapping, View};
use crate::verdict::mapping::Method;

/// Empty if the run knows no bias.
pub(super) fn advice(view: &View, mapping: &Mapping, contest: Contest, contender: &str) -> Text {
    let Some(method) = Method::of(view, mapping, contest, contender) else {
        return Text::default();
    };
    let frames = number::counted(view.settings.frames as usize, "frame");
    let bias = match method.bias {
        0. => "no bias".into(),
        bias => format!("a bias of {}", number::percent(bias)),
    };
    let grounds = match method.is_in_code {
        true => "with".into(),
        false => format!("which is the fastest on {}, and there has", mapping.input),
    };
    let rest = format!(", {grounds} {bias} at {frames}.");
    text!["Map ", code(contender), " to a frame by ", code(method.name), rest]
}

/// What the advice rests on, and the method's code where the card's own does not show it.
pub(super) fn details(view: &View, mapping: &Mapping, contest: Contest, contender: &str) -> Text {
    let Mapping { workload, input, usual, .. } = mapping;
    let Some(method) = Method::of(view, mapping, contest, contender) else {
        return Text::default();
    };
    let basis = match view.headline(contest.group, *workload) {
        Some(_) => text![
            format!("The methods were compared only on {input}. The card's cost is with "),
            code(usual),
            ", so it names another only if that was faster."
        ],
        None => {
            text!["This run did not compare the methods. To do so, run ", code(workload.0), "."]
        }
    };
    let info = view.contender(&contest.id(method.name)).filter(|_| !method.is_in_code);
    let usage = info.and_then(|it| it.usage.as_ref()).map(code).unwrap_or_default();
    let bias = "The bias is how much likelier the likeliest frame is than the least likely. It \
        depends on the width of the word that is mapped.";
    Text::join([bias.into(), basis, usage], " ")
}
