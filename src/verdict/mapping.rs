//! The method that maps a contender's output to a frame, and the bias that comes with it.

use crate::results::{Contest, Mapping, View};

#[derive(Debug, PartialEq)]
pub(crate) struct Method<'a> {
    pub name: &'a str,
    /// Whether the contender's own code has this method. Any other was timed on the mapping's input.
    pub is_in_code: bool,
    /// The method's bias at the run's number of frames.
    pub bias: f64,
}

impl<'a> Method<'a> {
    /// The usual method, with which the contender's cost was measured, unless another was faster.
    /// Of several faster ones, the least biased. `None` if the run knows no bias.
    pub(crate) fn of(
        view: &View<'a>,
        mapping: &'a Mapping,
        contest: Contest,
        contender: &str,
    ) -> Option<Self> {
        let bias =
            |name| view.contender(&contest.id(name))?.properties.get(&mapping.bias)?.as_f64();
        let methods = view.headline(contest.group, mapping.workload);
        let best = methods.and_then(|it| view.verdict(it)).map_or(&[][..], |it| &it.best);
        let usual_ran =
            methods.is_some_and(|it| view.measurement(&it.id(&mapping.usual)).is_some());
        let is_beaten = usual_ran && !best.is_empty() && !best.contains(&mapping.usual);
        if let Some(bias) = bias(contender).filter(|_| !is_beaten) {
            return Some(Self { name: &mapping.usual, is_in_code: true, bias });
        }
        let method = |name: &'a String| Some(Self { name, is_in_code: false, bias: bias(name)? });
        best.iter().filter_map(method).min_by(|a, b| a.bias.total_cmp(&b.bias))
    }
}
