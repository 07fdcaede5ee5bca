//! Who meets in each play-off.

use std::collections::BTreeSet;

use super::benchmark::{Benchmark, cells};
use crate::report::verdict::is_eligible;
use crate::results::{Measurement, Need, Origin, Results};

/// For each need, this many of the fastest are finalists, and so is any within `CLOSE` of the first.
const FASTEST: usize = 3;
const CLOSE: f64 = 0.85;
const MOST: usize = 8;

pub(super) fn choose(results: &Results, benchmarks: &[Benchmark]) -> Vec<Vec<Benchmark>> {
    // A contender may do well only while the machine is in one of its states, so it is enough to
    // lead at either end of the interval.
    let views: [fn(&Measurement) -> f64; 3] =
        [|row| row.low, |row| row.ops_per_sec, |row| row.high];
    let field = |cell: Vec<&Benchmark>| {
        let mut chosen = BTreeSet::new();
        for &need in Need::of(cell[0].id.group) {
            let eligible =
                cell.iter().filter(|it| is_eligible(results, it.id.group, &it.id.contender, need));
            let rows: Vec<_> = eligible.filter_map(|it| results.measurement(&it.id)).collect();
            for rate in views {
                chosen.extend(leaders(rows.iter().map(|row| (&row.id, rate(row))).collect()));
            }
        }
        let field = cell.into_iter().filter(|it| chosen.contains(&it.id) || is_guest(results, it));
        (!chosen.is_empty()).then(|| field.cloned().collect())
    };
    cells(benchmarks).into_iter().filter_map(field).collect()
}

/// The floor, and on one thread the C++ originals and their ports, play whatever their rank: their
/// ratios deserve the closer pairing.
fn is_guest(results: &Results, benchmark: &Benchmark) -> bool {
    let id = &benchmark.id;
    let mut in_group = results.contenders.iter().filter(|info| info.group == id.group);
    in_group.any(|info| match &info.twin_of {
        Some(port) => id.threads == 1 && [port, &info.id].contains(&&id.contender),
        None => info.origin == Origin::Floor && info.id == id.contender,
    })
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
