//! One choice for each group, and why it was made.

use super::Ratio;
use super::worst_case::Loads;
use super::worth::{CORE_SHARE, rate_worth};
use crate::results::{
    BYTES_PER_FRAME, Baseline, Choice, Contest, GroupInfo, Measure, Origin, Placement,
    Recommendation, STATE_BYTES, Verdict, View,
};

/// Noise can leave a much dearer contender unbeaten. It is a tie, but not one to prefer.
const PREFERRED_WITHIN: f64 = 0.1;

/// What decides among ties, the weightiest first. Less is better.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Preference {
    loses_elsewhere: bool,
    /// The contender's place among those that the group prefers.
    place: usize,
    is_dearer: bool,
    is_unpublished: bool,
    bytes: usize,
}

impl Preference {
    fn of(view: &View, verdict: &Verdict, name: &str) -> Self {
        let cost = |name: &str| view.cost_ns(verdict.contest, name);
        let cheapest = verdict.best.iter().filter_map(|it| cost(it)).fold(f64::MAX, f64::min);
        let info = view.contender(&verdict.contest.id(name));
        let bytes = info.and_then(|it| {
            it.get(STATE_BYTES).or(it.get(BYTES_PER_FRAME).map(|it| it.round() as usize))
        });
        let mut preferred =
            view.group(verdict.contest.group).choice().into_iter().flat_map(|it| &it.preferred);
        Self {
            loses_elsewhere: winner_elsewhere(view, verdict, name).next().is_some(),
            place: preferred.position(|it| it.0 == name).unwrap_or(usize::MAX),
            is_dearer: cost(name)
                .is_none_or(|it| it - cheapest > PREFERRED_WITHIN * cheapest.abs()),
            is_unpublished: info.is_none_or(|it| it.origin != Origin::Crate),
            bytes: bytes.unwrap_or(usize::MAX),
        }
    }
}

/// The placements in which a contender of the verdict is beaten, each with its own verdict.
pub(crate) fn winner_elsewhere<'a>(
    view: &View<'a>,
    verdict: &Verdict,
    name: &str,
) -> impl Iterator<Item = (Placement, &'a Verdict)> {
    view.elsewhere.iter().filter_map(move |other| {
        let question = |it: &Verdict| (it.contest, it.constraint);
        let there = other.findings.verdicts.iter().find(|it| question(it) == question(verdict))?;
        let took_part =
            other.findings.measurements.iter().any(|row| row.id == verdict.contest.id(name));
        let lost = took_part && !there.best.is_empty() && there.best.iter().all(|it| it != name);
        lost.then_some((other.placement, there))
    })
}

pub(super) fn recommendations(view: &View) -> Vec<Recommendation> {
    view.groups.iter().filter_map(|group| recommend(view, group, group.choice()?)).collect()
}

fn recommend(view: &View, group: &GroupInfo, choice: &Choice) -> Option<Recommendation> {
    let contest = view.headline(group.id, choice.workload)?;
    let verdict = view.verdict(contest)?;
    let cost = |name: &str| Some(view.measurement(&contest.id(name))?.cost?.mean);

    // A stable sort, so the leader and then the faster come first among equals.
    let mut ties = match Loads::of(view, group.id) {
        Some(loads) => loads.best().iter().map(|it| it.name.to_owned()).collect(),
        None => verdict.best.clone(),
    };
    ties.sort_by_cached_key(|name| Preference::of(view, verdict, name));
    let contender = ties.remove(0);
    let own = cost(&contender)?;
    let lead = Ratio::within(view, &contest.id(&contender), &contest.id(&choice.baseline));
    let baseline = cost(&choice.baseline).map(|cost| {
        let matters_from =
            lead.filter(Ratio::is_faster).and(rate_worth(CORE_SHARE, cost.get() - own.get()));
        Baseline { contender: choice.baseline.clone(), cost, matters_from }
    });
    let in_bulk = group.workloads.first().filter(|it| it.id != choice.workload);
    let in_bulk = in_bulk.and_then(|it| view.verdict(Contest { workload: it.id, ..contest }));
    Some(Recommendation {
        group: group.id,
        usage: view.contender(&contest.id(&contender))?.usage.clone().unwrap_or_default(),
        contender,
        ties,
        threads: contest.threads,
        workers: match view.workload(contest).measure {
            Measure::CostOfCall => view.workers(contest.threads),
            _ => contest.threads,
        },
        cost: own,
        baseline,
        in_bulk: in_bulk.map(|it| it.best.clone()).unwrap_or_default(),
    })
}

/// Why a recommendation goes before the contenders that it is tied with.
#[derive(Debug, PartialEq)]
pub(crate) enum Reason<'a> {
    /// This rival is beaten in that placement.
    RivalLoses(&'a str, Placement),
    /// The group prefers the contender, and says why in its own words.
    Preferred(&'a str),
    Cheapest,
    /// Unlike this cheaper one.
    Published(&'a str),
    SmallerThan(&'a str),
    /// This cheaper rival states no size, and so counts as the larger.
    SizeUnknown(&'a str),
    /// A release with other rules made the choice.
    Unknown,
}

impl<'a> Reason<'a> {
    /// `None` without ties.
    pub(crate) fn of(view: &View<'a>, recommendation: &'a Recommendation) -> Option<Self> {
        let (contest, group) =
            (view.contest_of(recommendation), view.run.group(recommendation.group));
        let verdict = view.verdict(contest)?;
        let cost = |name: &str| view.cost_ns(contest, name).unwrap_or(f64::MAX);
        let rival = recommendation.ties.iter().min_by(|a, b| cost(a).total_cmp(&cost(b)))?;
        let [ours, theirs] =
            [&recommendation.contender, rival].map(|it| Preference::of(view, verdict, it));
        let loses = winner_elsewhere(view, verdict, rival).next().filter(|_| !ours.loses_elsewhere);
        let preferred = group.choice()?.preferred.get(ours.place);
        Some(match (loses, preferred) {
            (Some((placement, _)), _) => Self::RivalLoses(rival, placement),
            (_, Some((_, why))) => Self::Preferred(why),
            _ if recommendation.cost.get() <= cost(rival) => Self::Cheapest,
            _ if !ours.is_unpublished && theirs.is_unpublished => Self::Published(rival),
            _ if ours.bytes < theirs.bytes && theirs.bytes == usize::MAX => {
                Self::SizeUnknown(rival)
            }
            _ if ours.bytes < theirs.bytes => Self::SmallerThan(rival),
            _ => Self::Unknown,
        })
    }
}
