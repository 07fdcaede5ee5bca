//! The choice among contenders that trade their own time against misses, over several loads.
//!
//! On each load a contender's cost is divided by that of the cheapest. The contender whose largest
//! such ratio is the smallest wins, so that no single load decides.

use std::collections::BTreeSet;

use super::{LAYOUT, disqualification_of};
use crate::results::{Contest, GroupId, MISS_RATIO, Measurement, RECORDS_HITS, View};

/// The costs of a miss at which the choice is made again, in ns.
pub(crate) const MISS_COSTS: [f64; 25] = [
    1e2, 1.5e2, 2e2, 3e2, 5e2, 7e2, 1e3, 1.5e3, 2e3, 3e3, 5e3, 7e3, 1e4, 1.5e4, 2e4, 3e4, 5e4, 7e4,
    1e5, 1.5e5, 2e5, 3e5, 5e5, 7e5, 1e6,
];
/// Noise can take a contender's own time to 0 or below, where a ratio has no meaning.
const LEAST_NS: f64 = 0.1;

/// A group's loads at its headline thread count.
pub(crate) struct Loads<'a> {
    pub contests: Vec<Contest>,
    /// The contenders that were timed on every load, and that may be recommended.
    pub candidates: Vec<Candidate<'a>>,
    /// The contenders that may not be recommended. They are shown, and set no standard for the others.
    pub disqualified: Vec<Candidate<'a>>,
    /// The run's cost of a miss.
    pub miss_ns: f64,
}

pub(crate) struct Candidate<'a> {
    pub name: &'a str,
    /// A hit records nothing.
    is_blind: bool,
    /// One for each load.
    pub costs: Vec<Parts>,
}

/// What the cost of a request is made of.
#[derive(Clone, Copy)]
pub(crate) struct Parts {
    pub own_ns: f64,
    pub miss_ratio: f64,
    /// How far the cost's interval reaches below it.
    doubt_ns: f64,
}

/// The load on which a contender is furthest behind the cheapest.
pub(crate) struct WorstCase<'a> {
    pub load: Contest,
    pub cheapest: &'a str,
    pub ratio: f64,
}

impl Parts {
    fn of(row: &Measurement, miss_ns: f64) -> Option<Self> {
        let (cost, &miss_ratio) = (row.cost?, row.figures.get(MISS_RATIO.0)?);
        let own_ns = (cost.mean.get() - miss_ratio * miss_ns).max(LEAST_NS);
        Some(Self { own_ns, miss_ratio, doubt_ns: cost.mean.get() - cost.ns_low })
    }

    pub(crate) fn at(self, miss_ns: f64) -> f64 {
        self.own_ns + self.miss_ratio * miss_ns
    }
}

impl<'a> Loads<'a> {
    /// `None` unless the group's rows have miss ratios.
    pub(crate) fn of(view: &View<'a>, group: GroupId) -> Option<Self> {
        let miss_ns = 1e3 * view.settings.miss_us?;
        let parts = |row: &Measurement| Parts::of(row, miss_ns);
        let mut contests = view.headlines(group);
        contests.retain(|&it| view.rows(it).iter().any(|row| parts(row).is_some()));
        let threads = contests.first()?.threads;
        contests.retain(|it| it.threads == threads);
        let candidate = |row: &&'a Measurement| {
            let name = row.id.contender.as_str();
            let costs = contests.iter().map(|it| parts(view.measurement(&it.id(name))?));
            let is_blind = view.contender(&row.id)?.get(RECORDS_HITS) == Some(false);
            Some(Candidate { name, is_blind, costs: costs.collect::<Option<_>>()? })
        };
        let (disqualified, candidates): (Vec<_>, Vec<_>) = (view.rows(contests[0]).iter())
            .filter_map(candidate)
            .partition(|it| disqualification_of(view, &contests[0].id(it.name)).is_some());
        (!candidates.is_empty()).then_some(Self { contests, candidates, disqualified, miss_ns })
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = &Candidate<'a>> {
        self.candidates.iter().chain(&self.disqualified)
    }

    fn least_by(&self, key: impl Fn(&Candidate) -> f64) -> &Candidate<'a> {
        let least = self.candidates.iter().min_by(|a, b| key(a).total_cmp(&key(b)));
        least.expect("there is a candidate")
    }

    fn cheapest(&self, load: usize, miss_ns: f64) -> &Candidate<'a> {
        self.least_by(|it| it.costs[load].at(miss_ns))
    }

    pub(crate) fn worst_case(&self, candidate: &Candidate, miss_ns: f64) -> WorstCase<'a> {
        let case = |(at, &load)| {
            let cheapest = self.cheapest(at, miss_ns);
            let [own, least] = [candidate, cheapest].map(|it| it.costs[at].at(miss_ns));
            WorstCase { load, cheapest: cheapest.name, ratio: own / least }
        };
        let cases = self.contests.iter().enumerate().map(case);
        cases.max_by(|a, b| a.ratio.total_cmp(&b.ratio)).expect("there is a load")
    }

    pub(crate) fn leader(&self, miss_ns: f64) -> &Candidate<'a> {
        self.least_by(|it| self.worst_case(it, miss_ns).ratio)
    }

    /// At the run's cost of a miss: the leader, and then all whose worst case may be as good.
    pub(crate) fn best(&self) -> Vec<&Candidate<'a>> {
        let leader = self.leader(self.miss_ns);
        let threshold = LAYOUT * self.worst_case(leader, self.miss_ns).ratio;
        let is_within = |(load, own): (usize, &Parts)| {
            let least = self.cheapest(load, self.miss_ns).costs[load].at(self.miss_ns);
            own.at(self.miss_ns) - own.doubt_ns <= threshold * least
        };
        let others = self.candidates.iter().filter(|it| it.name != leader.name);
        let (mut tied, beaten): (Vec<_>, Vec<_>) =
            others.partition(|it| it.costs.iter().enumerate().all(is_within));
        // As in `tie`, a wide interval earns no tie that a clearly better contender is refused.
        let worst = |it: &Candidate| self.worst_case(it, self.miss_ns).ratio;
        tied.retain(|it| beaten.iter().all(|other| worst(it) <= LAYOUT * worst(other)));
        [leader].into_iter().chain(tied).collect()
    }

    /// Whether the best all record nothing on a hit. `None` if only some of them do.
    pub(crate) fn blind_is_best(&self) -> Option<bool> {
        let best = self.best();
        Some(best[0].is_blind).filter(|&blind| best.iter().all(|it| it.is_blind == blind))
    }

    /// One sentence on when a policy that records no hits is right. `None` without both kinds.
    pub(crate) fn when_blind_is_right(&self) -> Option<String> {
        self.candidates.iter().find(|it| it.is_blind)?;
        self.candidates.iter().find(|it| !it.is_blind)?;
        let micros = |ns: f64| format!("{} µs", ns / 1e3);
        let is_blind_at = |ns: &f64| self.leader(*ns).is_blind;
        let stretches = MISS_COSTS.chunk_by(|a, b| is_blind_at(a) == is_blind_at(b));
        let stretches = stretches.filter(|it| is_blind_at(&it[0])).map(|stretch| match *stretch {
            [first, .., last] if first > MISS_COSTS[0] => {
                format!("from {} to {}", micros(first), micros(last))
            }
            [only] if only > MISS_COSTS[0] => format!("about {}", micros(only)),
            _ => format!("at most {}", micros(stretch[stretch.len() - 1])),
        });
        let stretches = Vec::from_iter(stretches).join(" or ");
        let loads = self.contests.iter().enumerate();
        let won = loads.filter(|it| self.cheapest(it.0, self.miss_ns).is_blind);
        let won = Vec::from_iter(won.map(|it| format!("`{}`", it.1.workload))).join(" or ");
        let like = (!is_blind_at(&self.miss_ns) && !won.is_empty()).then(|| {
            format!("if your load resembles {won} and a miss costs {}", micros(self.miss_ns))
        });
        let never = "On this machine, RANDOM or LOOP is never the right choice, whether a miss \
                     costs 0.1 µs or 1 ms.";
        let when = match (stretches.is_empty(), like) {
            (true, None) => return Some(never.into()),
            (true, Some(like)) => format!("only {like}"),
            (false, None) => format!("if a miss costs {stretches}"),
            (false, Some(like)) => format!("if a miss costs {stretches}, or {like}"),
        };
        let leaders = MISS_COSTS.iter().map(|&ns| self.leader(ns));
        let cheapest = (0..self.contests.len()).map(|load| self.cheapest(load, self.miss_ns));
        let winners = leaders.chain(cheapest).filter(|it| it.is_blind);
        let winners = BTreeSet::from_iter(winners.map(|it| format!("`{}`", it.name)));
        let winners = Vec::from_iter(winners).join(" or ");
        Some(format!(
            "As for RANDOM and LOOP, {winners} is the right choice on this machine {when}."
        ))
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;
    use crate::results::{BenchmarkId, FLOOR, Run, Workload};
    use crate::suite::eviction_policy::GROUP;
    use crate::verdict::made_up;

    /// Made-up policies: each one's own time in ns, and its misses in percent on the three loads.
    const POLICIES: [(&str, f64, [f64; 3]); 4] = [
        ("random", 1., [2., 6., 7.]),
        ("lru", 50., [1., 25., 15.]),
        ("specialist", 8., [0.5, 25., 20.]),
        ("all-rounder", 10., [0.6, 6., 8.]),
    ];

    pub(crate) fn run(miss_us: f64) -> Run {
        let (mut run, mut all) = (made_up::empty(2), Vec::new());
        run.settings.miss_us = Some(miss_us);
        for (name, own_ns, percents) in POLICIES.into_iter().chain([(FLOOR, 0., [0.; 3])]) {
            for (load, percent) in ["zipf", "hot-scan", "latest"].into_iter().zip(percents) {
                let id = BenchmarkId { workload: Workload(load), ..made_up::id(GROUP, name, 1) };
                run.enter(&id).set(RECORDS_HITS, name != "random");
                let rate = 1e9 / (1. + own_ns + 10. * percent * miss_us);
                let mut series = made_up::series(id, 20, |_| (rate, [0.; 2]));
                for sample in series.samples.iter_mut().filter(|_| name != FLOOR) {
                    sample.what.figures.push((MISS_RATIO.0, percent / 100.));
                }
                all.push(series);
            }
        }
        run.analysed(all)
    }

    #[test]
    fn the_least_bad_worst_case_is_recommended_over_the_winner_of_the_first_load() {
        let run = run(10.);
        let view = run.view();
        let recommendation = view.recommendation(GROUP).unwrap();
        assert_eq!(view.verdict(view.contest_of(recommendation)).unwrap().best, ["specialist"]);
        assert_eq!(
            (&*recommendation.contender, &recommendation.ties[..]),
            ("all-rounder", &[][..])
        );
        let costs = [recommendation.cost, recommendation.baseline.as_ref().unwrap().cost];
        assert_eq!(costs.map(|it| it.get().round()), [70., 150.]);

        let loads = Loads::of(&view, GROUP).unwrap();
        let worst = loads.worst_case(loads.leader(1e4), 1e4);
        assert_eq!((worst.load.workload.0, worst.cheapest), ("zipf", "specialist"));
        assert!((worst.ratio - 70. / 58.).abs() < 0.01);
    }

    #[test]
    fn a_cheap_miss_makes_random_right_and_a_run_at_any_cost_says_the_same() {
        assert_eq!(run(0.2).view().recommendation(GROUP).unwrap().contender, "random");
        for (miss_us, is_best) in [(0.2, true), (10., false)] {
            let run = run(miss_us);
            let loads = Loads::of(&run.view(), GROUP).unwrap();
            assert_eq!(loads.blind_is_best(), Some(is_best));
            let sentence = loads.when_blind_is_right().unwrap();
            assert!(sentence.contains("LOOP, `random` is the right choice"), "{sentence}");
            assert!(sentence.contains("if a miss costs at most 0.7 µs"), "{sentence}");
            assert_eq!(sentence.contains("resembles `hot-scan` or `latest`"), !is_best);
        }
    }

    #[test]
    fn a_wide_interval_earns_no_tie_while_a_better_policy_loses() {
        let mut run = run(10.);
        for row in run.shown.measurements.iter_mut().filter(|row| row.id.contender == "lru") {
            row.cost.as_mut().unwrap().ns_low = 0.;
        }
        let loads = Loads::of(&run.view(), GROUP).unwrap();
        assert_eq!(Vec::from_iter(loads.best().iter().map(|it| it.name)), ["all-rounder"]);
    }

    #[test]
    fn a_contender_that_failed_is_neither_chosen_nor_compared_with() {
        let mut run = run(10.);
        let id = made_up::id(GROUP, "all-rounder", 4);
        run.failures.push(crate::results::Failure { id, reason: "lost frames".into() });
        let loads = Loads::of(&run.view(), GROUP).unwrap();
        assert!(loads.candidates.iter().all(|it| it.name != "all-rounder"));
        assert_eq!(loads.disqualified[0].name, "all-rounder");
    }
}
