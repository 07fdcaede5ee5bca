//! Whether a recommendation matters: one rule, on the interval of what it saves.

use super::ratio::DRIFT;
use super::worst_case::Loads;
use super::{Disqualification, Ratio, disqualification_of, ns_per_op};
use crate::results::{Called, Contest, Placement, Recommendation, View};

/// A choice matters if it saves this share of a core in an engine that serves so many requests a
/// second on that core. Few engines serve more, since each request also has work to do on its page.
pub(crate) const CORE_SHARE: f64 = 0.01;
pub(crate) const REQUESTS_A_SECOND: f64 = 1e6;
pub(crate) const NS_A_REQUEST: f64 = CORE_SHARE * 1e9 / REQUESTS_A_SECOND;
/// What CLOCK needs when half of the pool is hot. LOOP needs one.
pub(crate) const ADVANCES_A_MISS: f64 = 2.;
/// The hit ratio for a run that stored none.
const USUAL_HIT_PERCENT: f64 = 99.;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Answer {
    Matters,
    CannotTell,
    DoesNotMatter,
}

/// The nanoseconds per call that a recommendation saves against the baseline, with a 99% interval.
/// None is below 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Saving {
    /// Absent unless the difference is significant.
    pub ns: Option<f64>,
    pub low: f64,
    pub high: f64,
}

/// What an answer rests on.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Evidence {
    IsBaseline,
    /// The baseline is among the best.
    Tie(Saving),
    Saving(Saving),
    /// Another placement of the cores gives the opposite answer.
    Placements(Saving, Placement, Saving),
    BaselineIsDisqualified(Disqualification),
    NotCompared,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Worth {
    pub answer: Answer,
    pub evidence: Evidence,
    /// Where the saving was measured.
    pub contest: Contest,
}

impl Worth {
    pub(crate) fn of(view: &View, recommendation: &Recommendation) -> Self {
        let here = Self::in_placement(view, recommendation);
        let (Evidence::Saving(saving) | Evidence::Tie(saving)) = here.evidence else { return here };
        let is_opposite = |there: Answer| {
            there != here.answer && ![there, here.answer].contains(&Answer::CannotTell)
        };
        let contrary = Self::elsewhere(view, recommendation).find(|it| is_opposite(it.1));
        let Some((placement, _, there)) = contrary else { return here };
        let evidence = Evidence::Placements(saving, placement, there);
        Self { answer: Answer::CannotTell, evidence, ..here }
    }

    /// What the same contender saves in each other placement that compared it with the baseline.
    pub(crate) fn elsewhere(
        view: &View,
        recommendation: &Recommendation,
    ) -> impl Iterator<Item = (Placement, Answer, Saving)> {
        view.in_other_placements().filter_map(|(placement, there)| {
            there
                .recommendation(recommendation.group)
                .filter(|it| it.threads == recommendation.threads)?;
            let Self { answer, evidence, .. } = Self::in_placement(&there, recommendation);
            let (Evidence::Saving(it) | Evidence::Tie(it)) = evidence else { return None };
            Some((placement, answer, it))
        })
    }

    /// A choice over several loads matters if it does on any of them.
    fn in_placement(view: &View, recommendation: &Recommendation) -> Self {
        let loads = Loads::of(view, recommendation.group).into_iter().flat_map(|it| it.contests);
        let weightier =
            |one: Self, other: Self| if other.answer < one.answer { other } else { one };
        let of = |contest| Self::in_contest(view, recommendation, contest);
        loads.map(of).fold(of(view.contest_of(recommendation)), weightier)
    }

    fn in_contest(view: &View, recommendation: &Recommendation, contest: Contest) -> Self {
        let untold = |evidence| Self { answer: Answer::CannotTell, evidence, contest };
        let unimportant = |evidence| Self { answer: Answer::DoesNotMatter, evidence, contest };
        let Some(choice) = view.group(recommendation.group).choice() else {
            return untold(Evidence::NotCompared);
        };
        if recommendation.contender == choice.baseline {
            return unimportant(Evidence::IsBaseline);
        }
        let [own, baseline] =
            [&recommendation.contender, &choice.baseline].map(|it| contest.id(it));
        if let Some(why) = disqualification_of(view, &baseline) {
            return untold(Evidence::BaselineIsDisqualified(why));
        }
        let Some(ratio) = Ratio::within(view, &own, &baseline) else {
            return untold(Evidence::NotCompared);
        };
        let own_ns = ns_per_op(view, contest, ratio.rates.0);
        let saving = Saving::of(ratio, own_ns, view.cost_ns(contest, &choice.baseline));
        // In another placement, `recommendation` is not the view's own recommendation.
        let best = view.recommendation(recommendation.group).unwrap_or(recommendation);
        if best.contender == choice.baseline || best.ties.contains(&choice.baseline) {
            return unimportant(Evidence::Tie(Saving { ns: None, ..saving }));
        }
        let calls = calls_a_request(choice.called, hit_percent(view) / 100.);
        Self { answer: saving.answer(calls), evidence: Evidence::Saving(saving), contest }
    }
}

impl Saving {
    /// `ratio` is of the two rates, and `own_ns` the recommendation's time for one call.
    fn of(ratio: Ratio, own_ns: f64, baseline_cost: Option<f64>) -> Self {
        let saved = |ratio: f64| (own_ns * (ratio - 1.)).max(0.);
        let ns = ratio.is_faster().then(|| saved(ratio.value));
        // With few rounds the interval reaches the most disturbed of them, which can lie beyond
        // all that there is to save.
        let most = baseline_cost.unwrap_or(f64::INFINITY).max(saved(ratio.value));
        Self { ns, low: saved(ratio.low), high: saved(ratio.high).min(most) }
    }

    /// The interval is widened by what the machine drifts from run to run, so that the next run does
    /// not give the opposite answer. A run that cannot tell the two apart knows no rate from which
    /// the choice would matter, and may dismiss it only if it would not even at every request.
    fn answer(self, calls_a_request: f64) -> Answer {
        let most_calls = if self.ns.is_some() { calls_a_request } else { calls_a_request.max(1.) };
        if self.ns.is_some() && self.low / DRIFT * calls_a_request > NS_A_REQUEST {
            Answer::Matters
        } else if self.high * DRIFT * most_calls < NS_A_REQUEST {
            Answer::DoesNotMatter
        } else {
            Answer::CannotTell
        }
    }

    /// The misses a second, or the requests if each calls the part, from which it saves
    /// [`CORE_SHARE`]. If the saving is not significant, the least that this rate can be.
    pub(crate) fn matters_from(self, called: Called) -> Option<f64> {
        rate_worth(CORE_SHARE, self.ns.unwrap_or(self.high) * calls_a_request(called, 0.))
    }
}

pub(crate) fn hit_percent(view: &View) -> f64 {
    view.settings.hit_percent.unwrap_or(USUAL_HIT_PERCENT)
}

fn calls_a_request(called: Called, hit_ratio: f64) -> f64 {
    match called {
        Called::EachRequest => 1.,
        Called::EachMiss | Called::InsteadOfClock => 1. - hit_ratio,
        Called::EachAdvance => (1. - hit_ratio) * ADVANCES_A_MISS,
    }
}

/// The operations a second at which this many nanoseconds of each come to `share` of a core.
pub(crate) fn rate_worth(share: f64, ns: f64) -> Option<f64> {
    (ns > 0.).then(|| share * 1e9 / ns)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn answer([low, ns, high]: [f64; 3], calls: f64) -> Answer {
        Saving { ns: Some(ns).filter(|_| low > 0.), low, high }.answer(calls)
    }

    #[test]
    fn the_same_saving_matters_on_every_request_and_not_on_one_in_a_hundred() {
        assert_eq!(answer([20., 24., 28.], 1.), Answer::Matters);
        assert_eq!(answer([20., 24., 28.], 0.01), Answer::DoesNotMatter);
        assert_eq!(answer([20., 24., 28.], 0.5), Answer::CannotTell);
    }

    #[test]
    fn a_noisy_saving_is_not_taken_for_a_small_difference() {
        assert_eq!(answer([0., 40., 95.], 0.01), Answer::CannotTell);
        assert_eq!(answer([0., 1., 3.], 0.01), Answer::DoesNotMatter);
    }

    #[test]
    fn a_saving_that_is_not_significant_never_matters() {
        assert_eq!(Saving { ns: None, low: 60., high: 94. }.answer(1.), Answer::CannotTell);
    }

    #[test]
    fn no_drift_of_a_quarter_turns_one_answer_into_its_opposite() {
        for tenths in 1..400 {
            let ns = f64::from(tenths) / 10.;
            let answers = [ns / 1.24, ns * 1.24].map(|it| answer([it; 3], 1.));
            assert_ne!(answers, [Answer::DoesNotMatter, Answer::Matters], "{ns}");
        }
    }
}
