//! Copies of a benchmark, which differ from it by a known amount or not at all.

use std::ops::Range;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use super::per_miss::PER_MISS;
use super::primitive::{Primitive, Wrapper};
use super::{Benchmark, Contender, Suite, Sweep, free_list};
use crate::counter::{Counter, CounterHandle, LocalSpread};
use crate::free_list::{FreeList, FreeListHandle, StdMutexDeque};
use crate::measure::{Fault, Instance, Settings, Topology, Worker};
use crate::random::{SplitMix32, VictimSource, Victims};
use crate::results::BenchmarkId;
use crate::{FrameCount, FrameId};

/// A slowed copy stands still for part of every period. All its threads do so together: were they
/// to take turns, they would contend less, and might even gain.
const PERIOD: Duration = Duration::from_millis(2);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Handicap {
    None,
    SlowerBy15,
    SlowerBy7,
    /// The contender's state lies behind one more pointer, which `per-miss` should notice.
    OneMoreCacheMiss,
}

impl Handicap {
    pub(crate) const ALL: [Self; 4] =
        [Self::None, Self::SlowerBy15, Self::SlowerBy7, Self::OneMoreCacheMiss];
}

impl Suite {
    /// `None` where the benchmark has no copy of that kind.
    pub(crate) fn copy(
        &self,
        id: &BenchmarkId,
        kind: Handicap,
        settings: &Settings,
        topology: &Topology,
    ) -> Option<Benchmark> {
        let mut contender = self.roster.find(id.group, &id.contender)?.clone();
        let wrapper: Wrapper = match (kind, id.workload == PER_MISS) {
            (Handicap::None, _) => |instance| instance,
            (Handicap::SlowerBy15, false) => |instance| Box::new(Slowed(instance, 0.15)),
            (Handicap::SlowerBy7, false) if id.threads == 1 => {
                |instance| Box::new(Slowed(instance, 0.07))
            }
            // Where a line also travels between cores, a miss in the first-level cache is within
            // the 3% that count as a tie.
            (Handicap::OneMoreCacheMiss, true)
                if id.threads == 1 || id.group != free_list::GROUP =>
            {
                contender = behind_a_pointer(&id.contender)?;
                |instance| instance
            }
            _ => return None,
        };
        let copy = id.contest().id("its-copy");
        Some(Primitive::benchmark(copy, &contender, wrapper, settings, topology))
    }
}

fn behind_a_pointer(id: &str) -> Option<Contender> {
    Some(match id {
        "std-mutex-deque" => Contender::free_list::<Far<StdMutexDeque>>(id, ""),
        "splitmix32" => Contender::victims::<Far<Victims<SplitMix32>>>(id, ""),
        "local-spread" => Contender::counter::<Far<LocalSpread>>(id, "", Sweep::PerThread),
        _ => return None,
    })
}

/// A value on a cache line of its own, away from the pointer to it.
struct Far<T>(Box<crossbeam_utils::CachePadded<T>>);

fn far<T>(value: T) -> Far<T> {
    Far(Box::new(value.into()))
}

impl<V: VictimSource> VictimSource for Far<V> {
    fn new(seed: u64, frames: FrameCount) -> Self {
        far(V::new(seed, frames))
    }

    fn draw(&mut self) -> FrameId {
        self.0.draw()
    }
}

impl<C: Counter + 'static> Counter for Far<C> {
    type Handle<'a> = Far<C::Handle<'a>>;

    fn new(frames: FrameCount) -> Self {
        far(C::new(frames))
    }

    fn handle(&self) -> Self::Handle<'_> {
        far(self.0.handle())
    }
}

impl<H: CounterHandle> CounterHandle for Far<H> {
    fn advance(&mut self) -> FrameId {
        self.0.advance()
    }
}

impl<L: FreeList + 'static> FreeList for Far<L> {
    type Handle<'a> = Far<L::Handle<'a>>;

    fn new(frames: FrameCount) -> Self {
        far(L::new(frames))
    }

    fn handle(&self) -> Self::Handle<'_> {
        far(self.0.handle())
    }
}

impl<H: FreeListHandle> FreeListHandle for Far<H> {
    fn push(&mut self, frame: FrameId) {
        self.0.push(frame);
    }

    fn pop(&mut self) -> Option<FrameId> {
        self.0.pop()
    }

    fn approx_len(&self) -> usize {
        self.0.approx_len()
    }

    fn push_batch(&mut self, frames: &[FrameId]) {
        self.0.push_batch(frames);
    }
}

/// Stands still for this share of the time.
struct Slowed(Box<dyn Instance>, f64);

impl Instance for Slowed {
    fn worker(&self, thread: usize) -> Box<dyn Worker + '_> {
        let pause = PERIOD.mul_f64(self.1);
        Box::new(SlowedWorker { worker: self.0.worker(thread), pause, paused_in: current_period() })
    }

    fn check(&self) -> Result<(), Fault> {
        self.0.check()
    }

    fn peers(&self, threads: usize) -> Range<usize> {
        self.0.peers(threads)
    }
}

struct SlowedWorker<'a> {
    worker: Box<dyn Worker + 'a>,
    pause: Duration,
    paused_in: u128,
}

impl Worker for SlowedWorker<'_> {
    fn run(&mut self, steps: u64) -> u64 {
        let period = current_period();
        if std::mem::replace(&mut self.paused_in, period) == period {
            return self.worker.run(steps);
        }
        let start = Instant::now();
        while start.elapsed() < self.pause {}
        0
    }

    fn check(&mut self) -> Result<(), Fault> {
        self.worker.check()
    }
}

fn current_period() -> u128 {
    static ORIGIN: LazyLock<Instant> = LazyLock::new(Instant::now);
    ORIGIN.elapsed().as_nanos() / PERIOD.as_nanos()
}
