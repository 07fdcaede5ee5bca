//! The workloads of a counter.

use super::factory::{AnyCounter, AnyHandle, CounterFactory};
use super::{GROUP, SWEEP, SWEEPING, audit};
use crate::measure::{BusyWork, Fault, Instance, Team, Worker};
use crate::results::{ContenderInfo, GroupId, Workload};
use crate::suite::hit_check::HIT_RATIO;
use crate::suite::index_loop::check_stream;
use crate::suite::per_miss::{self, IndexMisses, PER_MISS};
use crate::suite::{Factory, Method, Params, Survey};

/// Two of the longest runs that a handle commonly claims at once.
const WARM_UP_ROUNDS: usize = 512;

impl Factory for CounterFactory {
    fn group(&self) -> (GroupId, &'static [Workload]) {
        (GROUP, &[SWEEPING, PER_MISS])
    }

    fn prepare(&self, params: Params) -> Result<Box<dyn Instance>, Fault> {
        Ok(Box::new(CounterInstance { counter: (self.make)(params.frames), params }))
    }

    fn method(&self, params: &Params) -> Method {
        Method { harness_bytes: audit::bytes(params.frames, params.threads), ..Method::default() }
    }

    fn audit(
        &self,
        info: &ContenderInfo,
        params: &Params,
        team: &Team,
    ) -> Result<Option<f64>, Fault> {
        info.get(SWEEP).map_or(Ok(None), |claim| self.hold_to(claim, params.frames, team))
    }

    fn survey(&self, info: &mut ContenderInfo, survey: &Survey) {
        let hits = survey.simulated().with_counter(*self, info.get(SWEEP), survey.topology);
        info.set_measured(HIT_RATIO, hits.ok());
    }
}

struct CounterInstance {
    counter: Box<dyn AnyCounter>,
    params: Params,
}

impl Instance for CounterInstance {
    fn worker(&self, thread: usize) -> Box<dyn Worker + '_> {
        let params = &self.params;
        if params.workload != PER_MISS {
            return Box::new(SweepWorker { handle: self.counter.any_handle(), params: *params });
        }
        let handles = params.workers_of(thread).map(|_| self.counter.any_handle()).collect();
        let mut misses = IndexMisses::new(handles, params.frames, |it| it.timed_advance());
        per_miss::warm_up(&mut misses, WARM_UP_ROUNDS, params, thread);
        per_miss::worker(misses, params, thread)
    }
}

struct SweepWorker<'a> {
    handle: Box<dyn AnyHandle + 'a>,
    params: Params,
}

impl Worker for SweepWorker<'_> {
    fn run(&mut self, steps: u64) -> u64 {
        match self.params.work {
            BusyWork::NONE => self.handle.sweep(steps),
            work => self.handle.sweep_paced(steps, work),
        }
        steps
    }

    fn check(&mut self) -> Result<(), Fault> {
        check_stream(self.params.frames, |indices| self.handle.record(indices))
    }
}
