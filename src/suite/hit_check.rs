//! What a generator or a counter does to the hit ratio when many workers each use it as its line of
//! code says.

use std::sync::Arc;

use super::index_loop::check_in_range;
use super::{Sweep, loop_eviction, random_eviction};
use crate::measure::{Fault, Halt, Settings, Topology};
use crate::random::{SplitMix32, VictimSource, Victims};
use crate::replay::{BlindPool, Pattern, Workload};
use crate::results::{
    ColumnInfo, ContenderInfo, Format, GroupId, HitCheck, Property, Remark, Run, Stands,
};
use crate::verdict::MOST_HIT_LOSS;
use crate::{FrameCount, FrameId};

/// The hit ratio in the simulated pool, and how far that lies below the best of the group.
pub(crate) const HIT_RATIO: Property<f64> = Property::new("hit_ratio");
pub(crate) const HITS_LOST: Property<f64> = Property::new("hits_lost");

pub(super) fn column() -> ColumnInfo {
    let legend = "Hits lost is the drop in hit ratio in a simulated pool, in percentage points against the best of the group.";
    HITS_LOST.column("Hits lost", Format::Points).stands(Stands::InEngineRankings, legend)
}

pub(super) fn disqualification() -> Remark {
    HITS_LOST.above(MOST_HIT_LOSS).says("lowers the hit ratio by {} points")
}

/// Derives the hits lost by the group's contenders, and by those that stand for them in an
/// experiment. The `plain` policy stands in for those that a filter left out.
pub(super) fn derive_losses(run: &mut Run, group: GroupId, plain: fn(&HitCheck) -> f64) {
    let Some(plain) = run.hit_check.as_ref().map(plain) else { return };
    let workloads = run.groups.iter().flat_map(|of| of.workloads.iter().map(move |it| (of, it.id)));
    let varying = workloads.filter(|&(of, workload)| of.varied_part(workload) == Some(group));
    let varying: Vec<_> = varying.map(|it| it.1).collect();
    let is_own = |it: &&mut ContenderInfo| {
        it.group == group || it.workloads.iter().any(|it| varying.contains(it))
    };
    let own: Vec<_> = run.contenders.iter_mut().filter(is_own).collect();
    let best = own.iter().filter_map(|it| it.get(HIT_RATIO)).fold(plain, f64::max);
    for info in own {
        match info.get(HIT_RATIO) {
            None if info.is_unknown(HIT_RATIO.0) => info.set_unknown(HITS_LOST),
            hits => info.set(HITS_LOST, hits.map(|hits| best - hits)),
        }
    }
}

/// A larger pool is simulated at this size, to keep the check to seconds.
const MOST_FRAMES: u32 = 1 << 16;
const PAGES_PER_FRAME: u32 = 4;
/// Enough that chance moves a hit ratio by about a twentieth of a point.
const REQUESTS: usize = 1 << 20;

/// Even among equally busy workers, each hand's position is a random walk. In the thesis's pool, 64
/// hands stray by a whole gap within 50 million misses, and an engine runs for many more.
#[derive(Clone, Copy, PartialEq)]
enum Age {
    Fresh,
    /// Each hand has strayed by any part of a pass.
    Drifted,
}

#[derive(Clone)]
pub(super) struct Simulated {
    pool: Arc<BlindPool>,
    load: Workload,
    frames: FrameCount,
    seed: u64,
    workers: usize,
    /// The worker that each miss falls to.
    turns: Arc<[u16]>,
}

impl Simulated {
    pub(super) fn new(settings: &Settings, workers: usize) -> Self {
        let frames = FrameCount::new(settings.frames.get().min(MOST_FRAMES).into())
            .unwrap_or(settings.frames);
        // Where requests are independent of each other, every blind policy hits equally often, even
        // one that evicts the newest page. Only a load that returns to recent pages can tell.
        let load = Workload::new(Pattern::Latest, PAGES_PER_FRAME * frames.get(), 0.0)
            .expect("the pool is far smaller than the largest workload");
        let mut random = fastrand::Rng::with_seed(settings.seed);
        Self {
            pool: Arc::new(BlindPool::new(load, settings.seed, REQUESTS, frames)),
            turns: (0..REQUESTS).map(|_| random.usize(..workers) as u16).collect(),
            seed: settings.seed,
            load,
            frames,
            workers,
        }
    }

    pub(super) fn check(&self) -> HitCheck {
        let mut one_stream = Victims::<SplitMix32>::new(self.seed, self.frames);
        HitCheck {
            load: self.load.to_string(),
            frames: self.frames.get(),
            workers: self.workers,
            random: self.pool.hit_ratio((0..REQUESTS).map(|_| one_stream.draw()).collect()),
            one_hand: self.pool.hit_ratio(
                std::iter::repeat(self.frames).flat_map(FrameCount::ids).take(REQUESTS).collect(),
            ),
        }
    }

    pub(super) fn with_generator(
        &self,
        factory: random_eviction::GeneratorFactory,
        topology: &Topology,
    ) -> Result<f64, Halt> {
        let pool = self.clone();
        topology.team(1).supervise(move |_| {
            let mut streams = pool.blank_streams();
            for (stream, worker) in streams.iter_mut().zip(0..) {
                factory.source_for(pool.seed, worker, pool.frames).draw_into(stream);
            }
            pool.hit_ratio(pool.interleaved(streams))
        })
    }

    /// The hit ratio of LOOP. Private hands get the lower of those at the start and in the long run.
    pub(super) fn with_counter(
        &self,
        factory: loop_eviction::CounterFactory,
        sweep: Option<Sweep>,
        topology: &Topology,
    ) -> Result<f64, Halt> {
        if sweep == Some(Sweep::PerThread) {
            let at = |age| self.clone().with_private_hands(factory, age, topology);
            return Ok(at(Age::Fresh)?.min(at(Age::Drifted)?));
        }
        let pool = self.clone();
        topology.team(1).supervise(move |_| {
            let counter = (factory.make)(pool.frames);
            let mut handles: Vec<_> = (0..pool.workers).map(|_| counter.any_handle()).collect();
            let mut victims = vec![FrameId::default(); pool.turns.len()];
            for (victim, &worker) in victims.chunks_mut(1).zip(&*pool.turns) {
                handles[usize::from(worker)].record(victim);
            }
            pool.hit_ratio(victims)
        })
    }

    /// A hand may belong to its thread, so each worker gets one.
    fn with_private_hands(
        self,
        factory: loop_eviction::CounterFactory,
        age: Age,
        topology: &Topology,
    ) -> Result<f64, Halt> {
        let Self { frames, seed, workers, .. } = self;
        topology.team(workers).supervise(move |team| {
            let (counter, blanks) = ((factory.make)(frames), self.blank_streams());
            let streams = team.run(|worker, gate| {
                let (mut handle, mut stream) = (counter.any_handle(), blanks[worker].clone());
                gate.wait()?;
                if age == Age::Drifted {
                    let mut random = fastrand::Rng::with_seed(seed.wrapping_add(worker as u64));
                    handle.sweep(random.u32(..frames.get()).into());
                }
                handle.record(&mut stream);
                Ok(stream)
            })?;
            self.hit_ratio(self.interleaved(streams))
        })
    }

    fn hit_ratio(&self, victims: Vec<FrameId>) -> Result<f64, Fault> {
        check_in_range(&victims, self.frames).map(|()| self.pool.hit_ratio(victims))
    }

    /// For each worker, room for a victim at each of its turns.
    fn blank_streams(&self) -> Vec<Vec<FrameId>> {
        let mut streams = vec![Vec::new(); self.workers];
        self.turns.iter().for_each(|&worker| streams[usize::from(worker)].push(FrameId::default()));
        streams
    }

    fn interleaved(&self, streams: Vec<Vec<FrameId>>) -> Vec<FrameId> {
        let mut streams: Vec<_> = streams.into_iter().map(Vec::into_iter).collect();
        self.turns.iter().filter_map(|&worker| streams[usize::from(worker)].next()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::measure::Options;
    use crate::suite::{Contender, Suite};

    struct OneSeed(Victims<SplitMix32>);

    impl VictimSource for OneSeed {
        fn new(_: u64, frames: FrameCount) -> Self {
            Self(Victims::new(42, frames))
        }

        fn draw(&mut self) -> FrameId {
            self.0.draw()
        }
    }

    #[test]
    fn workers_that_share_a_seed_or_a_start_lose_hits_and_those_that_do_not_lose_none() {
        let topology = Topology::unpinned(2);
        let pool = Simulated::new(&Settings::new(Options::default(), &topology).unwrap(), 64);
        let suite = Suite::standard().with(Contender::victims::<OneSeed>("one-seed", ""));
        let check = pool.check();
        let loss = |id: &str| {
            let contender = suite.contenders().find(|it| it.info.id == id).unwrap();
            match contender.factory() {
                Some(factory) => {
                    check.one_hand
                        - pool
                            .with_counter(
                                factory,
                                contender.info.get(loop_eviction::SWEEP),
                                &topology,
                            )
                            .unwrap()
                }
                None => {
                    check.random
                        - pool.with_generator(contender.factory().unwrap(), &topology).unwrap()
                }
            }
        };
        for id in ["one-seed", "local", "thread-local"] {
            assert!(loss(id) > 0.03, "{id}: {}", loss(id));
        }
        // Spread hands lose hits only once they have drifted, which must count.
        assert!(loss("local-spread") > 0.02);
        for id in ["simd", "wyrand", "modulo", "batched"] {
            assert!(loss(id).abs() < 0.003, "{id}: {}", loss(id));
        }
    }

    #[test]
    fn a_failed_simulation_leaves_the_loss_unknown() {
        let info = |hits| {
            let mut info = ContenderInfo { group: loop_eviction::GROUP, ..Default::default() };
            info.set_measured(HIT_RATIO, hits);
            info
        };
        let mut run = crate::verdict::made_up::empty(2);
        let (load, frames, workers) = (String::new(), 1, 1);
        run.hit_check = Some(HitCheck { load, frames, workers, random: 0.5, one_hand: 0.75 });
        run.contenders = vec![info(Some(0.5)), info(None)];
        derive_losses(&mut run, loop_eviction::GROUP, |it| it.one_hand);
        let loss = |it: &ContenderInfo| (it.get(HITS_LOST), it.is_unknown(HITS_LOST.0));
        assert_eq!(
            Vec::from_iter(run.contenders.iter().map(loss)),
            [(Some(0.25), false), (None, true)]
        );
    }

    #[test]
    fn spread_hands_hit_like_one_hand_at_first_and_like_random_once_they_have_drifted() {
        let topology = Topology::unpinned(2);
        let suite = Suite::standard();
        let spread = suite.contenders().find(|it| it.info.id == "local-spread").unwrap();
        // The share of one hand's lead over RANDOM that the hands keep.
        let kept = |frames: u32, age| {
            let options = Options { frames: Some(frames.to_string()), ..Options::default() };
            let pool = Simulated::new(&Settings::new(options, &topology).unwrap(), 64);
            let check = pool.check();
            (pool.clone().with_private_hands(spread.factory().unwrap(), age, &topology).unwrap()
                - check.random)
                / (check.one_hand - check.random)
        };
        assert!(kept(53_467, Age::Fresh) > 0.9);
        assert!(kept(53_467, Age::Drifted) < 0.4);
        // In a small pool they drift by themselves within the simulation.
        assert!(kept(1024, Age::Fresh) < 0.4);
    }
}
