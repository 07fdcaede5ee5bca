//! What a run found against a contender that it recommends.

use crate::report::ratio::Ratio;
use crate::results::{Caution, Measurement, Playoff, Results};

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
    // Round by round: the two medians may each come from another placement of the cores.
    let kept = Ratio::within(results, &crowded.id, &fits.id)?.value;
    (kept < HALF).then(|| {
        let (kept, threads) = (100. * kept, crowded.id.threads);
        format!("collapses when oversubscribed: keeps {kept:.0}% of its rate at {threads} threads")
    })
}
