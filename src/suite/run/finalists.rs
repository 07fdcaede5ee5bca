//! Who meets in each play-off.
//!
//! Criterion's pass alone cannot choose them: the machine may have changed between one contender
//! and the next. So all run a short interleaved heat too, and doing well in either is enough.

use std::collections::{BTreeMap, BTreeSet};

use super::Session;
use super::benchmark::{Benchmark, Pace};
use crate::report::verdict::{is_eligible, median};
use crate::results::{Need, Origin, Results};

pub(super) const HEATS: u32 = 3;
/// For each need, this many of the fastest are finalists, and so is any within `CLOSE` of the first.
const FASTEST: usize = 3;
const CLOSE: f64 = 0.85;
const MOST: usize = 8;

/// The benchmarks that can be compared: those of one workload and thread count.
pub(super) fn cells(benchmarks: &[Benchmark]) -> Vec<Vec<&Benchmark>> {
    let mut cells = BTreeMap::<_, Vec<_>>::new();
    for benchmark in benchmarks {
        cells.entry((benchmark.id.workload, benchmark.id.threads)).or_default().push(benchmark);
    }
    cells.into_values().collect()
}

pub(super) fn choose(session: &mut Session, benchmarks: &[Benchmark]) -> Vec<Vec<Benchmark>> {
    let mut fields = Vec::new();
    for cell in cells(benchmarks) {
        let candidates: Vec<_> = (cell.iter().copied())
            .filter(|it| meets(&session.results, it, Need::Any) && !session.is_out(&it.id))
            .collect();
        let in_heat = heat(session, &candidates);
        let results = &session.results;
        let in_pass: Vec<_> = (candidates.iter())
            .map(|it| results.measurement(&it.id).map_or(0.0, |row| row.ops_per_sec))
            .collect();

        let mut chosen = BTreeSet::new();
        for &need in Need::of(cell[0].id.group) {
            for rates in [&in_pass, &in_heat] {
                let ranked =
                    candidates.iter().zip(rates).filter(|(it, _)| meets(results, it, need));
                chosen.extend(leaders(ranked.map(|(it, &rate)| (&it.id, rate)).collect()));
            }
        }
        if !chosen.is_empty() {
            let field = cell.iter().filter(|it| chosen.contains(&it.id) || is_guest(results, it));
            fields.push(field.map(|&it| it.clone()).collect());
        }
    }
    fields
}

fn meets(results: &Results, benchmark: &Benchmark, need: Need) -> bool {
    is_eligible(results, benchmark.id.group, &benchmark.id.contender, need)
}

/// The floor, and on one thread the C++ originals and their ports, play whatever their rank: their
/// ratios deserve paired rounds too.
fn is_guest(results: &Results, benchmark: &Benchmark) -> bool {
    let id = &benchmark.id;
    let mut in_group = results.contenders.iter().filter(|info| info.group == id.group);
    in_group.any(|info| match &info.twin_of {
        Some(port) => id.threads == 1 && [port, &info.id].contains(&&id.contender),
        None => info.origin == Origin::Floor && info.id == id.contender,
    })
}

/// Each candidate's median rate.
fn heat(session: &mut Session, candidates: &[&Benchmark]) -> Vec<f64> {
    let mut rates = vec![Vec::new(); candidates.len()];
    let mut order: Vec<usize> = (0..candidates.len()).collect();
    for _ in (0..HEATS).filter(|_| candidates.len() > FASTEST) {
        session.random.shuffle(&mut order);
        for &at in &order {
            rates[at].extend(take_turn(session, candidates[at], "heats"));
        }
    }
    rates.into_iter().map(|rates| median(rates).unwrap_or(0.0)).collect()
}

/// The rate in one round, unless the benchmark has failed.
pub(super) fn take_turn(session: &mut Session, benchmark: &Benchmark, stage: &str) -> Option<f64> {
    session.progress.step(stage, benchmark.nominal_length(Pace::Round, session.settings.quick));
    let length = benchmark.length(Pace::Round, session);
    Some(session.attempt(&benchmark.id, || benchmark.sample(length))?.ops_per_sec())
}

fn leaders<T>(mut rates: Vec<(T, f64)>) -> impl Iterator<Item = T> {
    rates.sort_by(|a, b| b.1.total_cmp(&a.1));
    let bar = rates.first().map_or(0.0, |first| CLOSE * first.1);
    let close = rates.iter().take_while(|(_, rate)| *rate > bar).count();
    rates.into_iter().take(close.clamp(FASTEST, MOST)).map(|(who, _)| who)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_three_fastest_play_and_so_do_all_that_are_close() {
        let chosen = |rates: &[f64]| {
            leaders(rates.iter().copied().enumerate().collect()).collect::<Vec<_>>()
        };
        assert_eq!(chosen(&[1., 100., 2., 30.]), [1, 3, 2]);
        assert_eq!(chosen(&[86., 100., 84., 90., 95.]), [1, 4, 3, 0]);
        assert_eq!(chosen(&[5.; 20]).len(), MOST);
        assert_eq!(chosen(&[5.]), [0]);
    }
}
