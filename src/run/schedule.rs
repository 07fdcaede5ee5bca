//! How many rounds a stage has, and who plays in each.

use std::time::Duration;

use crate::measure::{Team, Window};
use crate::suite::{Benchmark, Stage};

/// Criterion takes no fewer.
pub(super) const FEWEST_SAMPLES: usize = 10;
/// Starting a team for a shorter span than this would tell nothing.
pub(super) const SHORTEST_SPAN: Duration = Duration::from_millis(1);
/// The rounds of the first set in which the finalists' single steps are timed too.
pub(super) const LATENCY_PASSES: u32 = 4;

/// What the user asked for with criterion's flags.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Sampling {
    pub samples: Option<usize>,
    /// The time for each benchmark, over all its samples.
    pub measurement_time: Option<Duration>,
    pub warm_up_time: Option<Duration>,
}

/// Some samples, and the sum of their spans and lead-ins.
#[derive(Clone, Copy, Default)]
pub(super) struct Work {
    pub samples: usize,
    pub time: Duration,
}

impl std::iter::Sum for Work {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        let add = |a: Self, b: Self| Self { samples: a.samples + b.samples, time: a.time + b.time };
        parts.fold(Self::default(), add)
    }
}

/// First everybody plays the qualifying rounds, which choose the finalists. Those then play set
/// after set, and the rest join in some of the rounds, so that all meet the machine at the same
/// times. After each set the run looks at the standings, and a contest that is settled stops.
#[derive(Clone, Copy)]
pub(super) struct Schedule {
    pub qualifying: u32,
    /// The rounds of a set.
    pub set: u32,
    /// How many of those everybody plays.
    full: u32,
    most_sets: u32,
    /// The most rounds to add for benchmarks with few samples in the placement that is shown.
    pub spare: u32,
    /// What counts as enough there.
    pub enough: usize,
    pub quick: bool,
    sampling: Sampling,
}

impl Schedule {
    pub(super) fn usual(sampling: Sampling, quick: bool) -> Self {
        let samples = sampling.samples.unwrap_or(if quick { FEWEST_SAMPLES } else { 20 }) as u32;
        let qualifying = 2 * samples / 5;
        Self {
            qualifying,
            set: (samples - qualifying).max(if quick { 12 } else { 24 }),
            full: samples - qualifying,
            most_sets: if quick { 1 } else { 3 },
            spare: if sampling.samples.is_some() { 2 * samples } else { samples / 2 },
            enough: sampling.samples.unwrap_or(FEWEST_SAMPLES),
            quick,
            sampling,
        }
    }

    pub(super) fn of(stage: &Stage, sampling: Sampling, quick: bool) -> Self {
        let usual = Self::usual(sampling, quick);
        let once = Self { most_sets: 1, ..usual };
        // Nothing timed goes into it, so that the same settings always give the same rounds.
        let all_rounds = |it| once.work(it, once.qualifying + once.set, false).time;
        let nominal: Duration = stage.benchmarks.iter().map(all_rounds).sum();
        let times = stage.least_time.div_duration_f64(nominal).round().min(16.0) as u32;
        if times > 1 && !quick && sampling == Sampling::default() {
            Self {
                qualifying: times * once.qualifying,
                set: times * once.set,
                full: times * once.full,
                ..once
            }
        } else if stage.has_long_samples {
            once
        } else {
            usual
        }
    }

    /// Oversubscribed samples are long, and no recommendation rests on them.
    pub(super) fn most_sets(&self, team: &Team) -> u32 {
        if team.is_oversubscribed() { 1 } else { self.most_sets }
    }

    /// Oversubscribed benchmarks also play only every second round, unless that would leave them too
    /// few samples or the user asked for a number.
    pub(super) fn halves_crowded(&self) -> bool {
        !self.quick && self.sampling == Sampling::default()
    }

    /// Whether a contest sits out this turn, and how many it has played before.
    pub(super) fn crowded_turn(&self, is_crowded: bool, turn: usize) -> (bool, usize) {
        if is_crowded && self.halves_crowded() { (turn % 2 == 1, turn / 2) } else { (false, turn) }
    }

    /// How many rounds of a set everybody plays. A later set has half as many, since it is there to
    /// tell the finalists apart.
    fn full_rounds(&self, set: u32) -> u32 {
        if set == 1 { self.full } else { self.full / 2 }
    }

    /// Whether everybody plays this round of a set. Such rounds are spread evenly.
    pub(super) fn is_full(&self, set: u32, round: u32) -> bool {
        let full = self.full_rounds(set);
        let full_before = |round: u32| u64::from(round) * u64::from(full) / u64::from(self.set);
        full_before(round) != full_before(round + 1)
    }

    /// A time that the user gave is divided among the rounds that everybody plays.
    pub(super) fn window(&self, usual: Window, is_full: bool) -> Window {
        let each = |time: Option<Duration>| {
            time.filter(|_| is_full).map(|it| it / (self.qualifying + self.full))
        };
        Window {
            lead_in: each(self.sampling.warm_up_time)
                .map_or(usual.lead_in, |it| it.max(usual.lead_in)),
            length: each(self.sampling.measurement_time)
                .map_or(usual.length, |it| it.max(SHORTEST_SPAN)),
        }
    }

    /// A benchmark's samples in so many rounds, before any is stretched for a slow contender.
    pub(super) fn work(&self, benchmark: &Benchmark, rounds: u32, is_full: bool) -> Work {
        let team = &benchmark.teams[0];
        let samples = if team.is_oversubscribed() && self.halves_crowded() {
            rounds.div_ceil(2)
        } else {
            rounds
        };
        let window = self.window(benchmark.sampler.window(team, self.quick), is_full);
        Work { samples: samples as usize, time: (window.lead_in + window.length) * samples }
    }

    /// The rounds that everybody plays, up to the end of the first set.
    pub(super) fn least_work(&self, stage: &Stage) -> Work {
        stage.benchmarks.iter().map(|it| self.work(it, self.qualifying + self.full, true)).sum()
    }

    /// What a set adds to [`least_work`](Self::least_work) for one benchmark.
    pub(super) fn further_time(
        &self,
        benchmark: &Benchmark,
        set: u32,
        is_finalist: bool,
    ) -> Duration {
        let full = self.full_rounds(set);
        let alone = if is_finalist { self.set - full } else { 0 };
        let with_all = if set == 1 { 0 } else { full };
        self.work(benchmark, with_all, true).time + self.work(benchmark, alone, false).time
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn everybody_gets_the_samples_and_the_times_that_were_asked_for() {
        let second = Some(Duration::from_secs(1));
        for samples in [10, 25, 200] {
            let sampling =
                Sampling { samples: Some(samples), measurement_time: second, warm_up_time: second };
            let schedule = Schedule::usual(sampling, false);
            let full = schedule.qualifying as usize
                + (0..schedule.set).filter(|&it| schedule.is_full(1, it)).count();
            assert_eq!(full, samples);
            let window =
                schedule.window(Window { lead_in: SHORTEST_SPAN, length: SHORTEST_SPAN }, true);
            assert_eq!(
                [window.lead_in, window.length].map(|it| Some(it * full as u32)),
                [second; 2]
            );
        }
    }
}
