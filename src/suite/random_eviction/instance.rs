//! The workloads of a generator.

use std::hint::black_box;

use crossbeam_utils::CachePadded;

use super::factory::{AnySource, GeneratorFactory};
use super::{DRAW, FILL, GROUP, WORST_BIAS};
use crate::measure::{Fault, Instance, Worker};
use crate::results::{ContenderInfo, GroupId, Workload};
use crate::suite::hit_check::HIT_RATIO;
use crate::suite::index_loop::check_stream;
use crate::suite::per_miss::{self, IndexMisses, PER_MISS};
use crate::suite::{Factory, Method, Params, Survey};
use crate::{FrameCount, FrameId};

/// The victims of one `fill`: 4 KiB, well within any first-level cache.
const FILL_LEN: usize = 1024;

impl Factory for GeneratorFactory {
    fn group(&self) -> (GroupId, &'static [Workload]) {
        (GROUP, &[DRAW, PER_MISS, FILL])
    }

    fn prepare(&self, params: Params) -> Result<Box<dyn Instance>, Fault> {
        Ok(Box::new(DrawInstance { factory: *self, params }))
    }

    fn method(&self, _: &Params) -> Method {
        Method { is_bare_loop: true, ..Method::default() }
    }

    fn weigh(&self, info: &mut ContenderInfo, frames: FrameCount) {
        info.set(WORST_BIAS, self.bias.and_then(|bias| bias.worst(frames)));
    }

    fn survey(&self, info: &mut ContenderInfo, survey: &Survey) {
        let hits = survey.simulated().with_generator(*self, survey.topology);
        info.set_measured(HIT_RATIO, hits.ok());
    }
}

struct DrawInstance {
    factory: GeneratorFactory,
    params: Params,
}

impl Instance for DrawInstance {
    fn worker(&self, thread: usize) -> Box<dyn Worker + '_> {
        let (factory, params) = (self.factory, self.params);
        if params.workload != PER_MISS {
            let source = (factory.make)(params.seed, params.frames);
            let batch = CachePadded::new([FrameId::default(); FILL_LEN]);
            return Box::new(DrawWorker { source, batch, params });
        }
        // A generator that works in blocks must meet each worker at another place in its block, or
        // a sample would hold every worker's refill or nobody's.
        let (mut skipped, mut random) =
            (vec![FrameId::default(); factory.blocks_of_draws], params.random(thread));
        let source = |worker: usize| {
            let mut source = factory.source_for(params.seed, worker as u64, params.frames);
            source.draw_into(&mut skipped[..random.usize(..=factory.blocks_of_draws)]);
            source
        };
        let sources = params.workers_of(thread).map(source).collect();
        let misses = IndexMisses::new(sources, params.frames, |it| it.timed_draw());
        per_miss::worker(misses, &params, thread)
    }
}

struct DrawWorker {
    source: Box<dyn AnySource>,
    batch: CachePadded<[FrameId; FILL_LEN]>,
    params: Params,
}

impl Worker for DrawWorker {
    fn run(&mut self, steps: u64) -> u64 {
        if self.params.workload != FILL {
            self.source.draw_singly(steps);
            return steps;
        }
        for _ in 0..steps {
            self.source.fill_in_bulk(black_box(&mut *self.batch));
        }
        steps * FILL_LEN as u64
    }

    fn check(&mut self) -> Result<(), Fault> {
        check_stream(self.params.frames, |indices| match self.params.workload {
            FILL => self.source.fill_in_bulk(indices),
            _ => self.source.draw_into(indices),
        })
    }
}
