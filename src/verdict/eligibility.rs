//! Whom a verdict, a card or an experiment may name.

use crate::results::{
    BenchmarkId, Constraint, ConstraintInfo, ContenderInfo, Format, GroupInfo, Measurement,
    ONLY_FOR, Origin, Remark, Rule, Run, View,
};

/// The hit ratio that a recommended contender may lose to the best of its group.
pub(crate) const MOST_HIT_LOSS: f64 = 0.005;
/// A thread with less than this part of an equal share is starved.
const STARVED: f64 = 0.1;

/// What keeps a contender from being chosen, however fast it is.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Disqualification {
    Failed,
    /// A C++ original is there for comparison only.
    Cpp,
    /// The contender starves a thread at this thread count.
    Starves(usize),
    /// The contender breaks a rule of its group: the words, and the value for their `{}`.
    Stated(String, Option<(Format, f64)>),
}

pub(super) fn is_eligible(view: &View, id: &BenchmarkId, constraint: &ConstraintInfo) -> bool {
    let meets =
        |info: &ContenderInfo| info.origin != Origin::Floor && applies(&constraint.met_when, info);
    let is_for_constraint = |id| Some(only_for(view, id)?.contains(&constraint.id));
    let admits_somebody =
        || view.rows(id.contest()).iter().any(|row| is_for_constraint(&row.id) == Some(true));
    view.contender(id).is_some_and(meets)
        && is_for_constraint(id).unwrap_or_else(|| !constraint.admits || admits_somebody())
        && disqualification_of(view, id).is_none()
}

/// The constraints that a contender is confined to. `None` if it serves every engine.
pub(crate) fn only_for(view: &View, id: &BenchmarkId) -> Option<Vec<Constraint>> {
    view.contender(id)?.get(ONLY_FOR)
}

/// In an experiment on one part, what that part's own run found counts too.
pub(crate) fn disqualification_of(view: &View, id: &BenchmarkId) -> Option<Disqualification> {
    let (home, in_engine) =
        (view.home_group(id.contest()), view.workload(id.contest()).imitates_engine);
    let at_home = || {
        let run = view.run_of(home.id).filter(|_| home.id != id.group)?;
        let id = BenchmarkId { group: home.id, ..id.clone() };
        found_in(run, &mut run.shown.measurements.iter(), &id, home, in_engine)
    };
    found_in(view, &mut view.contests.values().flatten().copied(), id, home, in_engine)
        .or_else(at_home)
}

fn found_in(
    run: &Run,
    rows: &mut dyn Iterator<Item = &Measurement>,
    id: &BenchmarkId,
    home: &GroupInfo,
    in_engine: bool,
) -> Option<Disqualification> {
    let info = run.contender(id)?;
    let is_its = |it: &BenchmarkId| {
        it.contender == id.contender
            && it.group == id.group
            && run.home_group(it.contest()).id == home.id
    };
    let stated = |rule: &Remark, rows: &[&Measurement]| {
        let value = match &rule.when {
            Rule::Above(key, _) | Rule::Below(key, _) => {
                let figures = rows.iter().filter_map(|row| row.figures.get(key).copied());
                let mut values = number(info, key).into_iter().chain(figures);
                let column = home.columns.iter().find(|it| it.key == *key);
                if info.is_unknown(key) {
                    let title = column.map_or(key, |it| &it.title).to_lowercase();
                    let words = format!("could not be measured for “{title}”");
                    return Some(Disqualification::Stated(words, None));
                }
                let format = column.map(|it| it.format);
                Some((format.unwrap_or_default(), values.find(|&it| is_past(&rule.when, it))?))
            }
            rule => applies(rule, info).then_some(None)?,
        };
        Some(Disqualification::Stated(rule.says.clone(), value))
    };
    let always = (run.failures.iter().any(|it| is_its(&it.id)).then_some(Disqualification::Failed))
        .or_else(|| home.disqualifications.iter().find_map(|rule| stated(rule, &[])))
        .or((info.origin == Origin::Cpp).then_some(Disqualification::Cpp));
    if always.is_some() || !in_engine {
        return always;
    }
    // Only the default workloads count, so that asking for more changes no recommendation. A sample
    // or two may have met a stall of the machine.
    let counts = |row: &&Measurement| {
        is_its(&row.id) && row.samples > 2 && run.workload(row.id.contest()).is_default
    };
    let rows: Vec<_> = rows.filter(counts).collect();
    let starved = rows.iter().filter(|row| row.fairness.is_some_and(|share| share < STARVED));
    let starves = starved.map(|row| row.id.threads).min().map(Disqualification::Starves);
    home.engine_disqualifications.iter().find_map(|rule| stated(rule, &rows)).or(starves)
}

pub(crate) fn applies(rule: &Rule, info: &ContenderInfo) -> bool {
    match rule {
        Rule::Always => true,
        Rule::Published => info.origin == Origin::Crate,
        Rule::Is(key, value) => info.properties.get(key) == Some(value),
        Rule::Above(key, _) | Rule::Below(key, _) => {
            number(info, key).is_some_and(|it| is_past(rule, it))
        }
    }
}

fn number(info: &ContenderInfo, key: &str) -> Option<f64> {
    info.properties.get(key)?.as_f64()
}

fn is_past(rule: &Rule, value: f64) -> bool {
    matches!(*rule, Rule::Above(_, most) if value > most)
        || matches!(*rule, Rule::Below(_, least) if value < least)
}
