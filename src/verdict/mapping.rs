//! The methods that map a contender's output to a frame, and the bias that comes with each.

use crate::results::{Contest, Mapping, View};

#[derive(Debug, PartialEq)]
pub(crate) struct Method<'a> {
    pub name: &'a str,
    /// The method's bias at the run's number of frames.
    pub bias: f64,
}

/// A method is absent if the run knows no bias for it.
#[derive(Debug, PartialEq)]
pub(crate) struct Methods<'a> {
    /// The method in the contender's own code, with which its cost was measured.
    pub usual: Option<Method<'a>>,
    /// The least biased of the fastest methods, if they beat the usual one or that is absent. Only a
    /// tight loop over the mapping's input compared them, which is too little to change the code for.
    pub fastest: Option<Method<'a>>,
}

impl<'a> Methods<'a> {
    pub(crate) fn of(
        view: &View<'a>,
        mapping: &'a Mapping,
        contest: Contest,
        contender: &str,
    ) -> Self {
        let bias =
            |name| view.contender(&contest.id(name))?.properties.get(&mapping.bias)?.as_f64();
        let methods = view.headline(contest.group, mapping.workload);
        let best = methods.and_then(|it| view.verdict(it)).map_or(&[][..], |it| &it.best);
        let usual_ran =
            methods.is_some_and(|it| view.measurement(&it.id(&mapping.usual)).is_some());
        let is_beaten = usual_ran && !best.contains(&mapping.usual);
        let usual = bias(contender).map(|bias| Method { name: &mapping.usual, bias });
        let method = |name: &'a String| Some(Method { name, bias: bias(name)? });
        let fastest = best.iter().filter_map(method).min_by(|a, b| a.bias.total_cmp(&b.bias));
        Self { fastest: fastest.filter(|_| is_beaten || usual.is_none()), usual }
    }
}
