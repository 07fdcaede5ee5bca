//! A table in its steady state, and the threads' requests to it.
//!
//! Seven frames in eight keep their pages, and get the hits. The others are shared out among the
//! threads, whose misses replace their pages. So the right answer to every call is known.

use std::sync::Arc;

use parking_lot::Mutex;

use super::factory::{TableFactory, TimedHandle, TimedTable};
use super::loops::{Churn, Client, INVENTED, page, replace};
use super::names::{CHAINED, GROUP, WIDE_KEYS};
use crate::FrameCount;
use crate::measure::{Fault, Instance, Team, Worker};
use crate::results::{BYTES_PER_FRAME, ContenderInfo, GroupId, Origin, Workload};
use crate::suite::footprint::bytes_per_frame;
use crate::suite::script::Script;
use crate::suite::survey::small_enough;
use crate::suite::{Factory, Method, Params};

/// Before timing, every page is replaced at least this often: in a small pool far more often.
const FEWEST_TURNS: u32 = 4;
const FEWEST_MISSES: u32 = 100_000;
/// In a larger pool it would take too long to visit every page for each sample.
const MOST_VISITED: u32 = 1 << 17;
/// The largest of the listed tables takes this. Kept instances may claim only half of the free
/// memory, which leaves room for a larger one.
const BYTES_A_FRAME: u64 = 80;
/// What a 20-byte key may add to a table that was weighed with a page number.
const WIDE_KEY_BYTES_A_FRAME: u64 = 100;

fn turns(frames: FrameCount) -> u32 {
    FEWEST_TURNS.max(FEWEST_MISSES / frames.get())
}

impl TableFactory {
    /// A full table, after this many turns of the pool, of which `last` is the last.
    fn aged(self, frames: FrameCount, turns: u32, last: u32) -> Result<Box<dyn TimedTable>, Fault> {
        let (table, first) = ((self.make)(frames), last.wrapping_sub(turns));
        let mut handle = table.any_handle();
        for frame in frames.ids() {
            handle.insert(page(first, frame.get(), frames), frame).map_err(|_| INVENTED)?;
        }
        let mut churn = Churn::new(frames, 0..frames.get(), first);
        (0..turns).try_for_each(|_| frames.ids().try_for_each(|_| churn.miss(&mut *handle)))?;
        drop(handle);
        Ok(table)
    }
}

impl Factory for TableFactory {
    fn group(&self) -> (GroupId, &'static [Workload]) {
        (GROUP, self.workloads)
    }

    fn prepare(&self, params: Params) -> Result<Box<dyn Instance>, Fault> {
        let Params { frames, threads, .. } = params;
        let each = (frames.get() / 8 / threads as u32).max(1);
        let hot = frames.get() - each * threads as u32;
        let script = Script { hot, cold_share: 1. - params.hit_percent / 100., seed: params.seed };
        let staying = 2 * params.random(0).u32(..1 << 30);
        let churn = |thread: u32| {
            let own = hot + thread * each..hot + (thread + 1) * each;
            Mutex::new(Churn::new(frames, own, staying))
        };
        Ok(Box::new(TableInstance {
            table: self.for_workload(params.workload).aged(frames, turns(frames), staying)?,
            requests: script.requests(),
            churns: (0..threads as u32).map(churn).collect(),
            hot,
            staying: staying.into(),
            params,
        }))
    }

    fn method(&self, &Params { frames, workload, .. }: &Params) -> Method {
        let for_keys = if workload == WIDE_KEYS { WIDE_KEY_BYTES_A_FRAME } else { 0 };
        Method {
            is_uneven: true,
            reusable_bytes: Some((BYTES_A_FRAME + for_keys) * u64::from(frames.get())),
            harness_bytes: for_keys * u64::from(frames.get()),
            ..Method::default()
        }
    }

    fn audit(
        &self,
        info: &ContenderInfo,
        params: &Params,
        team: &Team,
    ) -> Result<Option<f64>, Fault> {
        if info.origin != Origin::Floor {
            let factory = self.for_workload(params.workload);
            factory.race_to_insert(team)?;
            factory.race_with_removals(team)?;
        }
        Ok(None)
    }

    /// Weighs a table in the steady state, and so with its tombstones and garbage.
    fn weigh(&self, info: &mut ContenderInfo, frames: FrameCount) {
        if info.origin != Origin::Floor {
            let factory = *self;
            let aged = move |frames| factory.aged(frames, FEWEST_TURNS, FEWEST_TURNS);
            info.set(BYTES_PER_FRAME, bytes_per_frame(small_enough(frames), aged));
        }
    }
}

struct TableInstance {
    table: Box<dyn TimedTable>,
    requests: Arc<[u32]>,
    /// One for each thread, which takes up in the next sample where it left off.
    churns: Vec<Mutex<Churn>>,
    /// The frames below this get the hits, and hold the pages of the turn `staying`.
    hot: u32,
    staying: Mutex<u32>,
    params: Params,
}

impl Instance for TableInstance {
    fn worker(&self, thread: usize) -> Box<dyn Worker + '_> {
        let (churn, staying) = (self.churns[thread].lock().clone(), *self.staying.lock());
        // The lead-in is too short to bring the table into this core's caches.
        let (mut handle, frames) = (self.table.any_handle(), self.params.frames);
        for frame in frames.ids().take(MOST_VISITED as usize) {
            handle.get(page(staying, frame.get(), frames));
        }
        Box::new(TableWorker {
            instance: self,
            thread,
            handle: self.table.timed_handle(),
            client: Client { churn, staying, work: self.params.work },
            // A large table must not meet the same few pages in every sample.
            unplayed: &self.requests[fastrand::usize(..self.requests.len())..],
            outcome: Ok(()),
        })
    }

    /// Turns the hot pages over for the next sample, so that no one layout of the hottest decides,
    /// and no one age of a table that clears out its tombstones now and then.
    fn check(&self) -> Result<(), Fault> {
        let (frames, mut staying) = (self.params.frames, self.staying.lock());
        if frames.get() <= MOST_VISITED {
            let (mut handle, turns) =
                (self.table.any_handle(), [*staying, staying.wrapping_add(2)]);
            for frame in frames.ids().take(self.hot as usize) {
                let [old, new] = turns.map(|turn| page(turn, frame.get(), frames));
                replace(&mut *handle, old, new, frame)?;
            }
            *staying = turns[1];
        }
        Ok(())
    }
}

#[repr(align(128))]
struct TableWorker<'a> {
    instance: &'a TableInstance,
    thread: usize,
    handle: Box<dyn TimedHandle + 'a>,
    client: Client,
    unplayed: &'a [u32],
    outcome: Result<(), Fault>,
}

impl Worker for TableWorker<'_> {
    fn run(&mut self, steps: u64) -> u64 {
        if self.unplayed.is_empty() {
            self.unplayed = &self.instance.requests;
        }
        let requests;
        (requests, self.unplayed) = self.unplayed.split_at(self.unplayed.len().min(steps as usize));
        if self.outcome.is_ok() {
            self.outcome = match self.instance.params.workload {
                CHAINED => self.handle.serve_chained(requests, &mut self.client),
                _ => self.handle.serve(requests, &mut self.client),
            };
        }
        requests.len() as u64
    }

    fn check(&mut self) -> Result<(), Fault> {
        *self.instance.churns[self.thread].lock() = self.client.churn.clone();
        self.outcome.clone()
    }
}
