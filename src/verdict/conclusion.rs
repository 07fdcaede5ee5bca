//! Everything that a run's samples say, drawn from them in one place so that it cannot disagree.

use std::collections::{BTreeMap, BTreeSet};

use super::interval::Interval;
use super::placements::Placements;
use super::ratio::pairs;
use super::recommendation::recommendations;
use super::standing::Standing;
use super::{Series, cautions, median};
use crate::results::{
    ConstraintInfo, Contest, Cost, Findings, Measure, Measurement, Nanoseconds, OtherPlacement,
    Placement, Playoff, Round, Run, Verdict, View,
};

/// A placement other than a contest's usual one gets a verdict if its leader has this many samples.
const FEWEST_FOR_A_VERDICT: usize = 6;

/// Replaces the rows, verdicts and recommendations of `run` by those that `series` give.
pub(crate) fn conclude(run: &mut Run, series: &[Series]) {
    let placements_on = |cpus: usize| {
        let samples = series.iter().filter(|it| it.cpus == cpus).flat_map(|it| &it.samples);
        (cpus, Placements::of(samples.filter_map(|it| it.distance)))
    };
    let cpu_counts: BTreeSet<usize> = series.iter().map(|it| it.cpus).collect();
    let placements: BTreeMap<_, _> = cpu_counts.into_iter().map(placements_on).collect();
    let rows: Vec<_> = series.iter().map(|it| it.rows(&placements[&it.cpus])).collect();
    let shown = shown_placements(rows.iter().flatten());

    let (mut own, mut others) = (Findings::default(), BTreeMap::<_, Findings>::new());
    for (series, mut rows) in series.iter().zip(rows) {
        let wanted = shown.get(&series.blank.id.contest()).copied();
        let add = |to: &mut Findings, row| match series.is_unasked {
            true => to.unasked_floors.push(row),
            false => to.measurements.push(row),
        };
        rows.sort_by_key(|row| (row.placement == wanted, row.samples));
        rows.last().into_iter().for_each(|row| add(&mut own, row.clone()));
        for row in rows.into_iter().filter(|row| row.placement != wanted) {
            row.placement
                .into_iter()
                .for_each(|it| add(others.entry(it).or_default(), row.clone()));
        }
    }
    others.retain(|_, other| !other.measurements.is_empty());
    others.values_mut().chain([&mut own]).for_each(|findings| price(findings, run));
    let other = |(placement, findings)| OtherPlacement { placement, findings };
    (run.shown, run.other_placements) = (own, others.into_iter().map(other).collect());

    decide(run);
    let view = run.view();
    let rounds: Vec<_> = run.playoffs.iter().map(|it| rounds_of(it, &view)).collect();
    run.playoffs.iter_mut().zip(rounds).for_each(|(playoff, rounds)| playoff.rounds = rounds);
}

/// The run's commonest placement, so that its charts and cards speak of one. A contest that was
/// seldom timed in that, as an experiment may be, shows its own commonest. Teams that alternate take
/// equal turns, and show the compact one.
fn shown_placements<'a>(
    rows: impl Iterator<Item = &'a Measurement>,
) -> BTreeMap<Contest, Placement> {
    type Counts = BTreeMap<Placement, usize>;
    let (mut of_run, mut of_contest) = (Counts::new(), BTreeMap::<_, Counts>::new());
    for row in rows {
        let Some(placement) = row.placement else { continue };
        for counts in [&mut of_run, of_contest.entry(row.id.contest()).or_default()] {
            *counts.entry(placement).or_default() += row.samples;
        }
    }
    let most = |counts: &Counts| counts.values().copied().max().unwrap_or(0);
    let commonest =
        |counts: &Counts| counts.iter().find(|it| 10 * it.1 >= 9 * most(counts)).map(|it| *it.0);
    let shown = |(contest, counts): (Contest, Counts)| {
        let is_common = |it: &Placement| counts.get(it).is_some_and(|it| 2 * it >= most(&counts));
        Some((contest, commonest(&of_run).filter(is_common).or(commonest(&counts))?))
    };
    of_contest.into_iter().filter_map(shown).collect()
}

/// A core's time for one operation at this rate.
pub(crate) fn ns_per_op(run: &Run, contest: Contest, rate: f64) -> f64 {
    match run.workload(contest).measure {
        Measure::CostOfCall => 1e9 / rate,
        Measure::Rate | Measure::CostInLoop => run.cores(contest.threads) as f64 * 1e9 / rate,
    }
}

/// Sets each row whose measure is a cost against its floor.
fn price(Findings { measurements, unasked_floors, .. }: &mut Findings, run: &Run) {
    let all = measurements.iter().chain(&*unasked_floors);
    let floors: Vec<_> = all.filter(|row| row.id.is_floor()).cloned().collect();
    for row in measurements.iter_mut().chain(unasked_floors) {
        let contest = row.id.contest();
        let Some(floor) = floors.iter().find(|it| it.id.contest() == contest) else { continue };
        let above = |(rate, floor)| ns_per_op(run, contest, rate) - ns_per_op(run, contest, floor);
        let value = above((row.ops_per_sec, floor.ops_per_sec));
        let mean = match run.workload(contest).measure {
            Measure::Rate => continue,
            Measure::CostInLoop => Nanoseconds::InLoop(value),
            Measure::CostOfCall => Nanoseconds::OfCall(value),
        };
        let unpaired = [(row.high, floor.low), (row.low, floor.high)].map(above);
        let Interval { low, high, .. } = Interval::of_median(pairs(row, floor, 0).map(above), 0.95)
            .unwrap_or(Interval { value, low: unpaired[0], high: unpaired[1] });
        row.cost = Some(Cost { mean, ns_low: low.min(value), ns_high: high.max(value) });
        // The floor's median is the timer's cost with the caches as cold as they are here.
        if let (Nanoseconds::OfCall(_), Some(latency), Some(floor)) =
            (mean, &mut row.latency, floor.latency)
        {
            latency.timer_ns = floor.p50_ns;
        }
    }
}

/// Draws the verdicts of every placement from its rows, and then the recommendations from those.
pub(super) fn decide(run: &mut Run) {
    fn in_each<T>(run: &Run, draw: impl Fn(&View) -> T) -> Vec<T> {
        let shown = run.view();
        shown.in_other_placements().map(|it| draw(&it.1)).chain([draw(&shown)]).collect()
    }
    let drawn = in_each(run, verdicts);
    run.findings_mut().zip(drawn).for_each(|(findings, it)| findings.verdicts = it);
    let drawn = in_each(run, recommendations);
    run.findings_mut().zip(drawn).for_each(|(findings, it)| findings.recommendations = it);
}

/// One verdict for each play-off and each constraint that somebody meets.
fn verdicts(view: &View) -> Vec<Verdict> {
    let is_shown = std::ptr::eq(view.findings, &view.shown);
    let verdict = |contest: Contest, constraint: ConstraintInfo| {
        let standing = Standing::of(view, contest, &constraint)?;
        let (leader, best) = (standing.leader, standing.best());
        let has_enough = leader.placement.is_some() && leader.samples >= FEWEST_FOR_A_VERDICT;
        (is_shown || has_enough).then(|| Verdict {
            contest,
            constraint: constraint.id,
            cautions: best.iter().flat_map(|it| cautions::of(view, &contest.id(it))).collect(),
            best,
            ops_per_sec: leader.ops_per_sec,
            margin: standing.margin(),
        })
    };
    let constraints = |it: Contest| {
        let all = view.group(it.group).all_constraints().into_iter();
        all.filter_map(move |constraint| verdict(it, constraint))
    };
    view.playoffs.iter().flat_map(|it| constraints(it.contest)).collect()
}

/// False while more rounds may still change one of the contest's verdicts.
pub(crate) fn is_settled(view: &View, contest: Contest) -> bool {
    let constraints = view.group(contest.group).all_constraints();
    constraints.iter().filter_map(|it| Standing::of(view, contest, it)).all(|it| it.is_settled())
}

/// The finalists' samples side by side, for a reader of the file.
fn rounds_of(playoff: &Playoff, view: &View) -> Vec<Round> {
    let mut by_round = BTreeMap::<_, (Vec<f64>, Vec<f64>)>::new();
    for id in playoff.contenders.iter().map(|it| playoff.contest.id(it)) {
        let shown = view.measurement(&id);
        let elsewhere = view.all_rows().filter(|row| row.id == id && Some(*row) != shown);
        for row in shown.into_iter().chain(elsewhere) {
            for (round, rate) in row.numbered_rounds() {
                let (rates, latencies) = by_round.entry((round, row.placement)).or_default();
                rates.push(rate);
                latencies.extend(row.core_to_core_ns);
            }
        }
    }
    by_round.retain(|&(round, _), (rates, _)| {
        Some(round) >= playoff.first_round && rates.len() == playoff.contenders.len()
    });
    let round =
        |(ops_per_sec, latencies)| Round { ops_per_sec, core_to_core_ns: median(latencies) };
    by_round.into_values().map(round).collect()
}
