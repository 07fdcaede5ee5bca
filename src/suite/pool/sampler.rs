//! Timing a pool: it is built, warmed, sampled, and now and then built anew.

use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::backing::{Medium, Pace};
use super::instance::{Blueprint, Rig};
use super::list::PoolWorkload;
use super::load::HABITS_FRAMES;
use super::loops::Served;
use crate::measure::{Halt, Sample, Team, Timings, Window};
use crate::pool::Counts;
use crate::results::{Measurement, PoolFigures, StorageFacts, Workload};
use crate::suite::Sampler;

/// A pool whose storage is too slow to warm it in this time, for every 2^18 frames, fails.
const WARM_UP_LIMIT: Duration = Duration::from_secs(60);
/// Where a pool's memory happens to lie moves its speed the same way in every round, so one build
/// cannot show it.
const ROUNDS_A_BUILD: usize = 16;

/// One contender's pool at one thread count, under any miss cost.
pub(super) struct Bench {
    blueprint: Blueprint,
    /// The rig, and the samples that each workload has taken of it.
    built: Mutex<Option<(Rig, Vec<Workload>)>>,
    seeds: Mutex<fastrand::Rng>,
}

impl Bench {
    pub(super) fn new(blueprint: Blueprint, seed: u64) -> Self {
        Self {
            blueprint,
            built: Mutex::default(),
            seeds: Mutex::new(fastrand::Rng::with_seed(seed)),
        }
    }

    /// A pool that takes long to warm up is built only once.
    fn rounds_a_build(&self) -> usize {
        let medium = self.blueprint.medium;
        let is_built_once = medium.is_slow() || medium == Medium::PricedMisses;
        if is_built_once { usize::MAX } else { ROUNDS_A_BUILD + 1 }
    }

    /// Which pages a pool holds does not depend on its storage's speed, so a model skips its waits.
    /// How many are dirty does, so a pool on a device warms up at the real speed.
    fn build(&self, team: &Team, sample: Window, stride: u32) -> Result<Rig, Halt> {
        let Blueprint { medium, load, .. } = &self.blueprint;
        let longest = 4 * (sample.lead_in + sample.length);
        let mut rig = Rig::start(&self.blueprint, team, longest, self.seeds.lock().u64(..))?;
        rig.backing.set_pace(if medium.is_slow() { Pace::Timed(None) } else { Pace::Instant });
        let window = Window {
            lead_in: Duration::ZERO,
            length: Duration::from_millis(10).max(team.rotation()),
        };
        let limit = WARM_UP_LIMIT * load.frames.get().div_ceil(1 << 18);
        let (began, mut done) = (Instant::now(), Counts::default());
        while done.misses < load.warm_up_misses && done.requests < load.warm_up_requests() {
            if began.elapsed() > limit {
                let seconds = limit.as_secs();
                return Err(format!("was not warm after {seconds} s: lower --frames").into());
            }
            let answers;
            (rig, answers) = rig.run(window, stride)?;
            answers.iter().for_each(|it| done += it.counts);
        }
        Ok(rig)
    }
}

pub(super) struct PoolSampler {
    bench: Arc<Bench>,
    workload: &'static PoolWorkload,
    tally: Mutex<Tally>,
}

#[derive(Default)]
struct Tally {
    counts: Counts,
    storage: Option<StorageFacts>,
    warning: Option<String>,
}

impl PoolSampler {
    pub(super) fn new(bench: Arc<Bench>, workload: Workload) -> Self {
        Self { bench, workload: PoolWorkload::of(workload), tally: Mutex::default() }
    }

    pub(super) fn add(&self, length: Duration, answers: Vec<Served>) -> Sample {
        let (mut timings, mut requests) = (Timings::default(), Vec::new());
        for served in answers {
            self.tally.lock().counts += served.counts;
            timings.absorb(&served.timings);
            requests.push(vec![served.counts.requests as f64]);
        }
        Sample { timings: Some(timings), ..Sample::of(length, &requests, 0..requests.len()) }
    }
}

impl Sampler for PoolSampler {
    fn window(&self, team: &Team, quick: bool) -> Window {
        let millis = self.workload.sample_millis;
        let millis = if quick { (millis / 2).max(8) } else { millis };
        let length = Duration::from_millis(millis).max(2 * team.rotation());
        // The other pools' turns push this pool's hot pages out of the processor's caches, and the rarer
        // of them take this long to come back. The small pools of `habits` are at full speed after 8 ms.
        let lead_in = Duration::from_millis(match self.workload.medium {
            Medium::WholePages if self.bench.blueprint.load.frames.get() <= HABITS_FRAMES => 12,
            medium if medium.mostly_hits() => 20,
            _ => 3,
        });
        Window { lead_in: lead_in.max(team.rotation()), length }
    }

    fn sample(&self, team: &Team, window: Window) -> Result<Sample, Halt> {
        let (bench, PoolWorkload { id, stride, miss_cost_us, .. }) = (&self.bench, *self.workload);
        let mut built = bench.built.lock();
        let is_worn = |(_, taken): &mut (Rig, Vec<Workload>)| {
            taken.iter().filter(|&&it| it == id).count() >= bench.rounds_a_build()
        };
        built.take_if(is_worn).map_or(Ok(()), |(rig, _)| rig.stop())?;
        let (rig, mut taken) = match built.take() {
            Some(built) => built,
            None => (bench.build(team, window, stride)?, Vec::new()),
        };
        if self.tally.lock().storage.is_none() {
            let storage =
                rig.backing.probe(Pace::Timed(miss_cost_us), bench.blueprint.load.pages)?;
            let mut tally = self.tally.lock();
            (tally.storage, tally.warning) = (Some(storage), rig.backing.warning());
        }
        rig.backing.set_pace(Pace::Timed(miss_cost_us));
        let (rig, answers) = rig.run(window, stride)?;
        taken.push(id);
        *built = Some((rig, taken));
        Ok(self.add(window.length, answers))
    }

    fn close(&self, row: &mut Measurement) -> Result<Option<String>, Halt> {
        let Blueprint { figures, backing, .. } = &self.bench.blueprint;
        backing.release();
        self.bench.built.lock().take().map_or(Ok(()), |(rig, _)| rig.stop())?;
        let Tally { counts, storage, warning } = std::mem::take(&mut *self.tally.lock());
        let a_miss = |count: u64| count as f64 / counts.misses.max(1) as f64;
        row.pool = Some(PoolFigures {
            hit_ratio: 1.0 - counts.misses as f64 / counts.requests.max(1) as f64,
            read_stalls: a_miss(counts.read_stalls),
            victims_per_miss: Some(a_miss(counts.victims)).filter(|&it| it > 0.0),
            storage: storage.unwrap_or_default(),
            ..figures.clone()
        });
        Ok(warning)
    }
}
