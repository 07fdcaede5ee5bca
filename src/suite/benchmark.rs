//! What a run is made of, whichever group it comes from.

use std::sync::Arc;
use std::time::Duration;

use crate::measure::{Halt, Sample, Team, Timer, Timings, Window};
use crate::results::{BenchmarkId, Measurement};

/// Benchmarks that take turns in the same rounds.
pub(crate) struct Stage {
    pub title: String,
    pub benchmarks: Vec<Benchmark>,
    /// A stage whose usual rounds would end sooner than this gets more of them.
    pub least_time: Duration,
    /// Whether the samples are too long to take more of them for a close verdict.
    pub has_long_samples: bool,
}

/// One contender in one workload at one thread count.
#[derive(Clone)]
pub(crate) struct Benchmark {
    pub id: BenchmarkId,
    /// One, or one for each arrangement, which then take turns.
    pub teams: Vec<Team>,
    /// A floor that nobody asked for. It is timed so that the others can be set against it.
    pub is_unasked: bool,
    pub sampler: Arc<dyn Sampler>,
}

/// The way to time one benchmark.
pub(crate) trait Sampler: Send + Sync {
    /// How long a sample lasts, before anything is known of the contender's speed.
    fn window(&self, team: &Team, quick: bool) -> Window;

    /// The operations after which the workload repeats itself.
    fn cycle_ops(&self) -> f64 {
        1.0
    }

    /// Checks that need no timing.
    fn open(&self, _: &Team) -> Result<(), Halt> {
        Ok(())
    }

    fn sample(&self, team: &Team, window: Window) -> Result<Sample, Halt>;

    /// The times of single operations, if its samples lack them and they would mean something.
    fn step_times(&self, _: &Team, _: Window) -> Option<Result<Timings, Halt>> {
        None
    }

    fn timer(&self) -> Timer {
        Timer::of_the_clock()
    }

    /// Makes the last checks, frees what it kept between samples, and adds to `row` what the
    /// samples do not say. Gives any reason to doubt them.
    fn close(&self, row: &mut Measurement) -> Result<Option<String>, Halt>;
}

/// No span is stretched beyond this.
const LONGEST_STRETCH: Duration = Duration::from_secs(1);
/// With fewer operations for each thread, chance would decide how fair a sample looks.
const OPS_A_THREAD: f64 = 50.0;

impl Benchmark {
    /// The sample has at least one operation.
    pub(crate) fn sample(&self, team: &Team, mut window: Window) -> Result<Sample, Halt> {
        loop {
            let sample = self.sampler.sample(team, window)?;
            if sample.ops() > 0.0 && sample.ops_per_sec() > 0.0 {
                return Ok(sample);
            }
            if window.length > LONGEST_STRETCH {
                return Err(format!("completed no operation in {:.1?}", window.length).into());
            }
            // The machine may have given the whole span to somebody else.
            window.length *= 4;
        }
    }

    pub(crate) fn fits_a_cycle(&self, speed: f64) -> bool {
        speed * LONGEST_STRETCH.as_secs_f64() >= self.sampler.cycle_ops()
    }

    /// A window of at least `window`, and long enough for two cycles at `speed` operations a second.
    pub(crate) fn stretched(&self, window: Window, speed: f64) -> Window {
        let ops = f64::max(2.0 * self.sampler.cycle_ops(), OPS_A_THREAD * self.id.threads as f64);
        let needed = Duration::try_from_secs_f64(ops / speed).unwrap_or(LONGEST_STRETCH);
        Window { length: window.length.max(needed.min(LONGEST_STRETCH)), ..window }
    }
}
