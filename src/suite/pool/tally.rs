//! From one benchmark's rounds to its row in the results.

use std::time::Duration;

use super::client::Shift;
use super::heat::{Cell, Heat};
use crate::measure::Fault;
use crate::pool::Counts;
use crate::report::verdict::Interval;
use crate::results::{Latency, Measurement, PoolFigures, StorageFacts};

#[derive(Default)]
pub(super) struct Tally {
    storage: StorageFacts,
    rates: Vec<f64>,
    counts: Counts,
    thread_ops: Vec<u64>,
    times: Vec<u32>,
}

impl Tally {
    pub(super) fn new(storage: StorageFacts) -> Self {
        Self { storage, ..Self::default() }
    }

    pub(super) fn add_round(&mut self, length: Duration, shifts: Vec<Shift>) {
        let mut round = Self::default();
        for shift in shifts {
            round.counts += shift.counts;
            round.thread_ops.push(shift.counts.requests);
            round.times.extend(shift.times);
        }
        round.rates.push(round.counts.requests as f64 / length.as_secs_f64());
        self.absorb(round);
    }

    /// Adds later rounds.
    pub(super) fn absorb(&mut self, later: Self) {
        self.rates.extend(later.rates);
        self.counts += later.counts;
        self.thread_ops.resize(later.thread_ops.len(), 0);
        self.thread_ops.iter_mut().zip(later.thread_ops).for_each(|(sum, ops)| *sum += ops);
        self.times.extend(later.times);
    }

    pub(super) fn into_row(self, heat: &Heat, cell: Cell) -> Result<Measurement, Fault> {
        let rate = Interval::of(self.rates.iter().copied(), 0.95).filter(|rate| rate.median > 0.0);
        let rate =
            rate.ok_or("served no request in most rounds: stop other work on this machine")?;
        let Counts { requests, misses, read_stalls } = self.counts;
        Ok(Measurement {
            samples: self.rates.len(),
            oversubscribed: heat.team.is_oversubscribed(),
            thread_ops: self.thread_ops,
            latency: Latency::of(self.times),
            pool: Some(PoolFigures {
                experiment: heat.experiment.title.to_owned(),
                baseline: heat.experiment.entries[0].id.to_owned(),
                rounds: self.rates,
                hit_ratio: (requests - misses) as f64 / requests as f64,
                read_stalls: read_stalls as f64 / misses.max(1) as f64,
                frames: heat.load.frames.get(),
                requests: heat.load.requests.to_string(),
                storage: self.storage,
            }),
            ..Measurement::new(cell.id(heat.threads), rate.median, rate.low, rate.high)
        })
    }
}
