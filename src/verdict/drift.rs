//! Telling from the probes whether the machine changed during a run.

use crate::results::{Probe, Run};

const SPEED_SHIFT: f64 = 1.15;
const STEAL: f64 = 0.05;
const OTHER_LOAD: f64 = 0.15;

pub(crate) fn machine_warnings(results: &Run) -> Vec<String> {
    let probed =
        |field: fn(&Probe) -> Option<f64>| usual_range(results.probes.iter().filter_map(field));
    let mut warnings = Vec::new();
    if let Some((fast, slow)) = probed(|probe| Some(probe.reference_ns))
        && slow > SPEED_SHIFT * fast
    {
        warnings.push(format!(
            "The processor's speed varied during the run: a fixed loop took {:.0}% longer at its \
             95th percentile than at its 5th. Another run's throughput can differ by as much.",
            100. * (slow / fast - 1.)
        ));
    }
    if let Some((_, steal)) = probed(|probe| probe.steal)
        && steal > STEAL
    {
        warnings.push(format!(
            "For a twentieth of the run, the hypervisor withheld at least {:.0}% of the \
             processor's time, which lowers the throughput.",
            100. * steal
        ));
    }
    if let Some((_, load)) = probed(|probe| probe.other_load)
        && load > OTHER_LOAD
    {
        warnings.push(format!(
            "For a twentieth of the run, other processes used at least {:.0}% of the cores, so \
             threads did not always run at once. Stop them and run again.",
            100. * load
        ));
    }
    warnings
}

/// The range without its outer twentieths, so that one disturbed probe in a long run raises no alarm.
fn usual_range(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    let mut sorted: Vec<f64> = values.collect();
    sorted.sort_by(f64::total_cmp);
    let usual = &sorted[sorted.len() / 20..sorted.len() - sorted.len() / 20];
    Some((*usual.first()?, *usual.last()?))
}
