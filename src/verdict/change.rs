//! How a benchmark changed between two runs, once the machine's own change is taken out.
//!
//! A shared core's speed jumps whenever a neighbour comes or goes, and each loop feels that to
//! another degree: one halves, and the next loses a tenth. So no single factor corrects for it. But
//! `floor`, timed in the same round, tells which state a sample met, and samples that met the same
//! can be compared.
//!
//! A change is in the figure that a page ranks the benchmark by. Where that is a cost, the rate would
//! hide it: 9 ns more on a cost of 4 ns take only 14% off a rate that includes a floor of 49 ns.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::conclusion::ns_per_op;
use super::interval::{Interval, median};
use super::placements::{are_alike, factor_between};
use super::ratio::{DRIFT, LAYOUT, Ratio, pairs};
use crate::results::{BenchmarkId, Contest, FLOOR, Findings, Measure, Measurement, Parameter, Run};

/// Rounds whose floors lie within this factor met the machine in one state.
const ONE_STATE: f64 = 1.12;
/// The samples that each run must have in that state.
const FEWEST: usize = 6;
/// A few cycles, by which code layout alone moves a cost. A smaller change is none, however many
/// percent it is of a tiny cost.
pub(crate) const LEAST_CHANGE_NS: f64 = 1.;

/// Each ratio is above 1 if the later run is the faster: its rate over the earlier, or the earlier
/// cost over its own.
#[derive(Clone, Copy)]
pub(crate) struct Change<'a> {
    /// The earlier row and the later, in the placement that both runs saw most of.
    pub rows: [&'a Measurement; 2],
    pub raw: f64,
    /// The ratio, had the machine been as fast in both. Where the runs did other work there is none,
    /// since `floor` then changed for that reason too.
    pub net: Option<Ratio>,
}

/// One run's row of a benchmark, and the rows that were timed beside it in its placement.
#[derive(Clone, Copy)]
struct Timed<'a> {
    row: &'a Measurement,
    findings: &'a Findings,
}

impl<'a> Change<'a> {
    /// `None` unless both runs measured the benchmark with the cores as far apart.
    pub(crate) fn between(earlier: &'a Run, later: &'a Run, id: &BenchmarkId) -> Option<Self> {
        let contest = id.contest();
        let both = Timed::all(earlier, id)
            .flat_map(|it| Timed::all(later, id).map(move |other| (it, other)));
        let alike = both.filter(|(one, other)| are_alike(one.row, other.row));
        let (before, after) =
            alike.min_by_key(|(one, other)| Reverse(one.row.samples.min(other.row.samples)))?;
        let rates = Ratio::of_intervals(after.row, before.row)?;
        let net = Self::of_work(earlier, later, contest).is_empty().then(|| {
            let corrected = match earlier.workload(contest).measure {
                Measure::CostOfCall => against_the_timer(rates, before, after),
                Measure::Rate | Measure::CostInLoop => in_one_state(rates, before, after),
            };
            corrected.unwrap_or_else(|| across_states(rates, before, after))
        });
        let change = Self { rows: [before.row, after.row], raw: rates.value, net };
        let Some([cost_ns, later_ns]) = change.costs() else { return Some(change) };
        let time_ns = ns_per_op(earlier, contest, before.row.ops_per_sec);
        let raw = cost_ns.max(LEAST_CHANGE_NS) / later_ns.max(LEAST_CHANGE_NS);
        Some(Self { raw, net: net.map(|it| of_cost(it, cost_ns, time_ns)), ..change })
    }

    /// The earlier cost and the later, if the benchmark is ranked by its cost.
    pub(crate) fn costs(&self) -> Option<[f64; 2]> {
        let [before, after] = self.rows;
        Some([before.cost_ns()?, after.cost_ns()?]).filter(|_| !before.id.is_floor())
    }

    /// The settings that gave a contest other work in one run than in the other. Another seed only
    /// draws another sample of the same work.
    pub(crate) fn of_work(before: &Run, after: &Run, contest: Contest) -> Vec<Parameter> {
        let (one, other) = (before.in_effect(contest), after.in_effect(contest));
        let differs = |it: &Parameter| match (one.get(it), other.get(it)) {
            _ if *it == Parameter::Seed => false,
            (Some(one), Some(other)) => one != other,
            // Any other value that a run lacks is one that its release did not store.
            _ => *it == Parameter::Trace,
        };
        let read: BTreeSet<_> = one.keys().chain(other.keys()).copied().collect();
        read.into_iter().filter(differs).collect()
    }
}

impl<'a> Timed<'a> {
    fn all(run: &'a Run, id: &BenchmarkId) -> impl Iterator<Item = Self> {
        run.all_findings().filter_map(move |findings| {
            Some(Self { row: findings.measurements.iter().find(|row| row.id == *id)?, findings })
        })
    }

    fn beside(self) -> impl Iterator<Item = &'a Measurement> {
        self.findings.measurements.iter().chain(&self.findings.unasked_floors).filter(move |it| {
            (it.id.contest(), it.placement) == (self.row.id.contest(), self.row.placement)
                && it.id != self.row.id
        })
    }

    fn rival(self, contender: &str) -> Option<&'a Measurement> {
        self.beside().find(|it| it.id.contender == contender)
    }

    /// Each sample as a multiple of the row's typical one, with the floor's rate in its round.
    fn beside_floor(self) -> Option<Vec<(f64, f64)>> {
        let typical = Interval::of_rates(&self.row.rounds)?.value;
        let paired = pairs(self.row, self.rival(FLOOR)?, 0);
        Some(paired.map(|(rate, floor)| (rate / typical, floor)).collect())
    }

    /// The typical rate as a share of the floor's in the same round.
    fn over_floor(self) -> Option<Interval> {
        let samples = self.beside_floor().filter(|it| it.len() >= FEWEST)?;
        let shares = samples.iter().map(|(sample, floor)| sample * self.row.ops_per_sec / floor);
        Interval::of_rates(&Vec::from_iter(shares))
    }
}

/// Turns a ratio of rates into one of costs. The earlier cost is a part of the earlier `time_ns`.
fn of_cost(rates: Ratio, cost_ns: f64, time_ns: f64) -> Ratio {
    let cost_ns = cost_ns.max(LEAST_CHANGE_NS);
    let added_ns = |ratio: f64| time_ns * (1. / ratio - 1.);
    let of = |added_ns: f64| cost_ns / (cost_ns + added_ns).max(LEAST_CHANGE_NS);
    let (least, most) = (added_ns(rates.high), added_ns(rates.low));
    Ratio {
        value: of(added_ns(rates.value)),
        low: of(if most > -LEAST_CHANGE_NS { most.max(0.) } else { most }),
        high: of(if least < LEAST_CHANGE_NS { least.min(0.) } else { least }),
        ..rates
    }
}

/// Where calls are timed alone, most of a sample is the timer, and the floors of one state differ by
/// more than a whole cost. So each sample is set against the floor of its own round.
///
/// A busy machine slows the calls more than the timer, and the floor has a layout of its own, which
/// moves every cost alike. So the range also allows for what the rivals show. They excuse no more
/// than those two causes and a cost's usual drift explain, since a fault in code that they share
/// must not pass as the machine's.
fn against_the_timer(raw: Ratio, before: Timed, after: Timed) -> Option<Ratio> {
    let (one, other) = (before.over_floor()?, after.over_floor()?);
    let value = other.value / one.value;
    // The errors of two runs are independent.
    let reach = (one.high / one.value).ln().hypot((other.high / other.value).ln()).exp();
    let moved = |row| {
        let earlier = Timed { row, ..before }.over_floor()?;
        let later = Timed { row: after.rival(&row.id.contender)?, ..after }.over_floor()?;
        Some(later.value / earlier.value)
    };
    let floors = factor_between(before.rival(FLOOR)?.ops_per_sec, after.rival(FLOOR)?.ops_per_sec);
    let most = floors * LAYOUT * (1. + (DRIFT - 1.) * (1. - one.value).max(0.));
    let (slower, faster) = match median(before.beside().filter_map(moved)) {
        Some(rivals) => (rivals.min(1.).max(1. / most), rivals.max(1.).min(most)),
        None => (1. / LAYOUT, LAYOUT),
    };
    Some(Ratio {
        value: value / (slower * faster).sqrt(),
        low: value / reach / faster,
        high: value * reach / slower,
        ..raw
    })
}

fn in_one_state(raw: Ratio, before: Timed, after: Timed) -> Option<Ratio> {
    let runs = [before.beside_floor()?, after.beside_floor()?];
    let state = |slowest: f64| {
        runs.each_ref().map(|samples| -> Vec<f64> {
            let met = samples.iter().filter(|it| (slowest..ONE_STATE * slowest).contains(&it.1));
            met.map(|it| it.0).collect()
        })
    };
    let shared = |[before, after]: &[Vec<f64>; 2]| before.len().min(after.len());
    let commonest = runs.iter().flatten().map(|it| state(it.1)).max_by_key(shared);
    let [before, after] =
        commonest.filter(|it| shared(it) >= FEWEST)?.map(|it| Interval::of_rates(&it));
    let (before, after) = (before?, after?);
    Some(Ratio {
        value: raw.value * after.value / before.value,
        low: raw.value * after.low / before.high,
        high: raw.value * after.high / before.low,
        ..raw
    })
}

/// The runs met no state in common. The machine may then have moved this benchmark as it moved the
/// floor, or as it moved the rivals; where one of those is missing, perhaps not at all. The range
/// allows for either.
fn across_states(raw: Ratio, before: Timed, after: Timed) -> Ratio {
    let moved = |row: &Measurement| {
        let factor = after.rival(&row.id.contender)?.ops_per_sec / row.ops_per_sec;
        Some(factor).filter(|factor| factor.is_normal() && *factor > 0.)
    };
    let floor = before.rival(FLOOR).and_then(moved).unwrap_or(1.);
    let rivals =
        median(before.beside().filter(|it| !it.id.is_floor()).filter_map(moved)).unwrap_or(1.);
    Ratio {
        value: raw.value / (floor * rivals).sqrt(),
        low: raw.low / floor.max(rivals),
        high: raw.high / floor.min(rivals),
        ..raw
    }
}
