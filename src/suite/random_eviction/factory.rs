//! The border between a generator's generic loops and the dynamic code around them.

use crossbeam_utils::CachePadded;

use super::bias::Bias;
use crate::counter::CounterHandle;
use crate::measure::{Ticks, time_call};
use crate::random::{Native, VictimSource};
use crate::suite::index_loop::take_singly;
use crate::{FrameCount, FrameId};

type MakeForWorker = fn(seed: u64, worker: u64, FrameCount) -> Box<dyn AnySource>;

#[derive(Clone, Copy)]
pub(crate) struct GeneratorFactory {
    pub(crate) make: fn(u64, FrameCount) -> Box<dyn AnySource>,
    /// Without this function, the seed and the worker's number are added, as a crate's line does.
    pub(crate) make_for_worker: Option<MakeForWorker>,
    /// Enough draws to cover any block that it computes at once.
    pub(crate) blocks_of_draws: usize,
    /// The outputs and the bias are known only of our own list.
    pub(super) outputs: Option<Outputs>,
    pub(super) bias: Option<Bias>,
}

/// A generator's outputs before range reduction.
#[derive(Clone, Copy)]
pub(crate) struct Outputs {
    pub(crate) start: fn(seed: u64) -> Box<dyn FnMut() -> Native>,
    /// Whether every bit of an output is random.
    pub(crate) fill_their_type: bool,
}

impl GeneratorFactory {
    pub(crate) fn new(make: fn(u64, FrameCount) -> Box<dyn AnySource>) -> Self {
        Self { make, make_for_worker: None, blocks_of_draws: 4096, outputs: None, bias: None }
    }

    pub(crate) fn of<V: VictimSource + 'static>() -> Self {
        Self {
            make_for_worker: Some(|seed, worker, frames| {
                Box::new(CachePadded::new(V::for_worker(seed, worker, frames)))
            }),
            ..Self::new(|seed, frames| Box::new(CachePadded::new(V::new(seed, frames))))
        }
    }

    /// The stream that the contender's line of code gives this worker.
    pub(crate) fn source_for(
        self,
        seed: u64,
        worker: u64,
        frames: FrameCount,
    ) -> Box<dyn AnySource> {
        match self.make_for_worker {
            Some(make) => make(seed, worker, frames),
            None => (self.make)(seed.wrapping_add(worker), frames),
        }
    }
}

/// A victim source of any type.
pub(crate) trait AnySource {
    /// The timed loop of `draw` and `range`: `steps` victims, each consumed singly.
    fn draw_singly(&mut self, steps: u64);
    fn fill(&mut self, out: &mut [FrameId]);

    /// The timed call of `fill`.
    fn fill_in_bulk(&mut self, out: &mut [FrameId]) {
        self.fill(out);
    }

    /// Untimed: the victims of single draws, for a source whose `fill` is other code.
    fn draw_into(&mut self, out: &mut [FrameId]) {
        self.fill(out);
    }

    #[inline]
    fn draw_one(&mut self) -> FrameId {
        let mut victim = [FrameId::default()];
        self.draw_into(&mut victim);
        victim[0]
    }

    /// The timed call of `per-miss`.
    fn timed_draw(&mut self) -> (FrameId, Ticks) {
        time_call(self, Self::draw_one)
    }
}

impl<V: VictimSource> AnySource for CachePadded<V> {
    fn draw_singly(&mut self, steps: u64) {
        take_singly(steps, || self.draw());
    }

    fn fill(&mut self, out: &mut [FrameId]) {
        V::fill(self, out);
    }

    fn fill_in_bulk(&mut self, out: &mut [FrameId]) {
        V::fill_in_bulk(self, out);
    }

    fn draw_into(&mut self, out: &mut [FrameId]) {
        out.fill_with(|| self.draw());
    }

    #[inline(always)]
    fn draw_one(&mut self) -> FrameId {
        self.draw()
    }
}

/// A source of victims in the pool.
pub(crate) struct Hand(pub Box<dyn AnySource>);

impl CounterHandle for Hand {
    fn advance(&mut self) -> FrameId {
        self.0.draw_one()
    }
}
