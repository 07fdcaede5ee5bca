//! What a run found against a contender that it recommends.

use super::median;
use crate::results::{BenchmarkId, Caution, Measurement, Playoff, Results};

/// Below this share, of the work or of the rate, a caution stands beside the name.
const HALF: f64 = 0.5;

pub(super) fn of(results: &Results, playoff: &Playoff, contender: &str) -> Vec<Caution> {
    let rows: Vec<&Measurement> = (results.measurements.iter())
        .filter(|row| (row.id.group, row.id.workload) == (playoff.group, playoff.workload))
        .filter(|row| row.id.contender == contender)
        .collect();
    let here = rows.iter().find(|row| row.id.threads == playoff.threads);
    let texts = here.and_then(|row| unfairness(row)).into_iter().chain(collapse(results, &rows));
    texts.map(|text| Caution { contender: contender.to_owned(), text }).collect()
}

fn unfairness(row: &Measurement) -> Option<String> {
    if let Some(share) = row.fairness.filter(|&share| share < HALF) {
        return Some(format!(
            "unfair: its slowest thread gets {:.0}% of an equal share",
            100. * share
        ));
    }
    let share = row.overlap.filter(|&share| share < HALF)?;
    Some(format!("unfair: its threads take turns running alone (overlap {:.0}%)", 100. * share))
}

/// Compares the least oversubscribed team with the largest that fits the cores.
fn collapse(results: &Results, rows: &[&Measurement]) -> Option<String> {
    let fits = rows.iter().filter(|row| !row.oversubscribed).max_by_key(|row| row.id.threads)?;
    let crowded = rows.iter().filter(|row| row.oversubscribed).min_by_key(|row| row.id.threads)?;
    // Play-off rounds are spread over the same stretch of time, so they compare better.
    let in_playoffs = playoff_rate(results, &crowded.id).zip(playoff_rate(results, &fits.id));
    let (after, before) = in_playoffs.unwrap_or((crowded.ops_per_sec, fits.ops_per_sec));
    (after < HALF * before).then(|| {
        let (kept, threads) = (100. * after / before, crowded.id.threads);
        format!("collapses when oversubscribed: keeps {kept:.0}% of its rate at {threads} threads")
    })
}

fn playoff_rate(results: &Results, id: &BenchmarkId) -> Option<f64> {
    let playoff = (results.playoffs.iter())
        .find(|it| (it.group, it.workload, it.threads) == (id.group, id.workload, id.threads))?;
    let at = playoff.contenders.iter().position(|name| *name == id.contender)?;
    median(playoff.rounds.iter().map(|round| round.ops_per_sec[at]))
}
