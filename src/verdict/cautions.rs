//! What a run found against a contender that a verdict names.

use super::Ratio;
use crate::results::{BenchmarkId, Caution, Measure, Measurement, View};

/// Below this share, of the work or of the rate, a caution stands beside the name.
const HALF: f64 = 0.5;

pub(super) fn of(view: &View, id: &BenchmarkId) -> Vec<Caution> {
    let texts = view.measurement(id).and_then(unfairness).into_iter().chain(collapse(view, id));
    texts.map(|text| Caution { contender: id.contender.clone(), text }).collect()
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
fn collapse(view: &View, id: &BenchmarkId) -> Option<String> {
    // An experiment's thread counts share no rounds, and the rate of single calls is no total.
    if view.is_experiment(id.contest())
        || view.workload(id.contest()).measure == Measure::CostOfCall
    {
        return None;
    }
    let contests = view.contests_of(id.group, id.workload);
    let rows = || contests.iter().filter_map(|it| view.measurement(&it.id(&id.contender)));
    let fits = rows().filter(|row| !row.oversubscribed).max_by_key(|row| row.id.threads)?;
    let crowded = rows().filter(|row| row.oversubscribed).min_by_key(|row| row.id.threads)?;
    let kept = Ratio::within(view, &crowded.id, &fits.id)?.value;
    (kept < HALF).then(|| {
        let (kept, threads) = (100. * kept, crowded.id.threads);
        format!(
            "collapses when oversubscribed: keeps {kept:.0}% of its throughput at {threads} threads"
        )
    })
}
