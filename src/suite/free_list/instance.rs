//! Setting a free list up for a workload, and checking it afterwards.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use crossbeam_utils::CachePadded;
use parking_lot::Mutex;

use super::factory::{AnyHandle, AnyList, ListFactory};
use super::loops::{Role, ThreadState, blame};
use super::misses::{EmptyMisses, ListMisses};
use super::preempted::{FRAMES_IN_LIST, Waker};
use super::turns::TurnTaker;
use super::{EVICT, GROUP, HANDOFF, IDLE_SHARE, MEDIAN_WAKING, PREEMPTED, RECYCLE, TURNS};
use crate::measure::{Fault, Instance, Worker};
use crate::results::{BYTES_PER_FRAME, ContenderInfo, GroupId, Workload};
use crate::suite::per_miss::{self, PER_MISS};
use crate::suite::survey::small_enough;
use crate::suite::{Factory, Method, Params, Survey};
use crate::{FrameCount, FrameId};

/// In a larger pool, only this many frames or two batches go through the list before it is timed.
/// It never holds more in the steady state, and the rest would only make setting up slow.
const MOST_PREFILLED: usize = 1 << 20;
/// Enough for a cache in each handle to reach the size that its worker's demand gives it.
const WARM_UP_ROUNDS: usize = 128;
/// A list of more frames than this takes longer to make than to time, so it serves again.
const LARGEST_REMADE: u32 = 1 << 20;
/// What such a list and its marks are taken to need for each frame, at most.
const MOST_BYTES_A_FRAME: u64 = 64;

fn starts_empty(workload: Workload) -> bool {
    ![RECYCLE, TURNS, PREEMPTED].contains(&workload)
}

fn prefilled(workload: Workload, batch: FrameCount) -> usize {
    match workload {
        PREEMPTED => FRAMES_IN_LIST,
        _ => MOST_PREFILLED.max(2 * batch.as_usize()),
    }
}

impl Factory for ListFactory {
    fn group(&self) -> (GroupId, &'static [Workload]) {
        // Only on Linux does a thread inherit the CPU of the one that starts it.
        match cfg!(target_os = "linux") {
            true => (GROUP, &[EVICT, PER_MISS, RECYCLE, HANDOFF, TURNS, PREEMPTED]),
            false => (GROUP, &[EVICT, PER_MISS, RECYCLE, HANDOFF, TURNS]),
        }
    }

    fn prepare(&self, params: Params) -> Result<Box<dyn Instance>, Fault> {
        Ok(Box::new(ListInstance::new(*self, params)?))
    }

    fn method(&self, &Params { workload, frames, batch, threads, .. }: &Params) -> Method {
        let batches = match workload {
            EVICT => 2.,
            PER_MISS => 4.,
            _ => 0.,
        };
        // Each frame has a mark, and in `per-miss` each thread gathers a batch.
        let victims = if workload == PER_MISS { threads * batch.as_usize() } else { 0 };
        // After its check, a list that starts empty is as it was before its first sample.
        let is_reusable = frames.get() > LARGEST_REMADE && starts_empty(workload);
        Method {
            cycle_ops: batches * f64::from(batch.get()),
            is_uneven: true,
            is_bare_loop: [TURNS, PREEMPTED].contains(&workload),
            reusable_bytes: is_reusable.then(|| MOST_BYTES_A_FRAME * u64::from(frames.get())),
            most_held: Some(prefilled(workload, batch)),
            harness_bytes: (frames.as_usize() + victims * size_of::<FrameId>()) as u64,
        }
    }

    fn weigh(&self, info: &mut ContenderInfo, frames: FrameCount) {
        info.set(BYTES_PER_FRAME, self.bytes_per_frame(small_enough(frames)));
    }

    fn survey(&self, info: &mut ContenderInfo, survey: &Survey) {
        let (factory, frames, workers) =
            (*self, small_enough(survey.settings.frames), survey.workers());
        let team = survey.topology.team(survey.threads.min(survey.topology.usable_cores()));
        let share = team.supervise(move |team| factory.idle_share(frames, workers, team));
        info.set_measured(IDLE_SHARE, share.ok());
    }
}

struct ListInstance {
    list: Arc<dyn AnyList>,
    /// See [`ThreadState::used`]. Here too Relaxed: starting and joining the team orders it.
    used: Box<[AtomicBool]>,
    params: Params,
    is_floor: bool,
    turn: CachePadded<AtomicUsize>,
    median_waking: Mutex<Option<f64>>,
}

impl ListInstance {
    fn new(factory: ListFactory, mut params: Params) -> Result<Self, Fault> {
        if !factory.shares_frames && params.workload == HANDOFF {
            params.workload = EVICT;
        }
        let prefilled = prefilled(params.workload, params.batch);
        let handles = if params.workload == PER_MISS { params.workers } else { params.threads };
        let instance = Self {
            list: (factory.make)(params.frames, handles).into(),
            used: (0..params.frames.as_usize())
                .map(|at| AtomicBool::new(at >= prefilled))
                .collect(),
            is_floor: !factory.shares_frames,
            params,
            turn: CachePadded::default(),
            median_waking: Mutex::default(),
        };
        let mut handle = instance.list.any_handle();
        params.frames.ids().take(prefilled).for_each(|frame| handle.push(frame));
        drop(handle);
        if starts_empty(params.workload) {
            // The first drain is not the steady state, so it happens here.
            instance.drain()?;
        }
        Ok(instance)
    }

    /// Marks every frame in the list used. All frames must then be.
    fn drain(&self) -> Result<(), Fault> {
        let mut handle = self.list.any_handle();
        while let Some(frame) = handle.pop() {
            match self.used.get(frame.index()) {
                Some(mark) if !mark.swap(true, Ordering::Relaxed) => {}
                _ => return Err(blame(frame, self.used.len())),
            }
        }
        match self.used.iter().filter(|mark| !mark.load(Ordering::Relaxed)).count() {
            0 => Ok(()),
            lost => Err(format!("lost {lost} of {} frames", self.params.frames)),
        }
    }

    fn misses(&self, thread: usize) -> Box<dyn Worker + '_> {
        let (params, batch) = (&self.params, self.params.batch.as_usize());
        if self.is_floor {
            return per_miss::worker(EmptyMisses { batch, served: 0 }, params, thread);
        }
        let handles = params.workers_of(thread).map(|_| self.list.any_handle()).collect();
        let mut misses = ListMisses::new(handles, &self.used, batch, params.random(thread));
        per_miss::warm_up(&mut misses, WARM_UP_ROUNDS, params, thread);
        per_miss::worker(misses, params, thread)
    }
}

impl Instance for ListInstance {
    fn worker(&self, thread: usize) -> Box<dyn Worker + '_> {
        let role = match self.params.workload {
            PER_MISS => return self.misses(thread),
            TURNS => {
                let handle = self.list.any_handle();
                return Box::new(TurnTaker::new(handle, &self.turn, thread, self.params));
            }
            PREEMPTED => return Box::new(Waker::new(&self.list, &self.median_waking)),
            RECYCLE => Role::Recycle,
            HANDOFF if thread == 0 => Role::Supply,
            HANDOFF => Role::Demand,
            _ => Role::Evict,
        };
        let state = CachePadded::new(ThreadState {
            used: &self.used,
            batch: self.params.batch.as_usize(),
            work: self.params.work,
            work_chain: 1,
            random: self.params.random(thread).u64(..),
            tries_left: 0,
            bad_frame: None,
        });
        Box::new(ListWorker { handle: self.list.any_handle(), role, state })
    }

    fn check(&self) -> Result<(), Fault> {
        self.drain()
    }

    fn figures(&self) -> Vec<(&'static str, f64)> {
        self.median_waking.lock().iter().map(|&nanos| (MEDIAN_WAKING.0, nanos)).collect()
    }

    fn peers(&self, threads: usize) -> Range<usize> {
        usize::from(self.params.workload == HANDOFF)..threads
    }
}

struct ListWorker<'a> {
    handle: Box<dyn AnyHandle + 'a>,
    role: Role,
    state: CachePadded<ThreadState<'a>>,
}

impl Worker for ListWorker<'_> {
    fn run(&mut self, steps: u64) -> u64 {
        self.handle.run(self.role, &mut self.state, steps)
    }

    fn check(&mut self) -> Result<(), Fault> {
        self.state.bad_frame.map_or(Ok(()), |frame| Err(blame(frame, self.state.used.len())))
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::measure::{Options, Settings, Topology};

    /// The parameters at the default settings.
    pub(in super::super) fn params(workload: Workload, threads: usize) -> Params {
        let topology = Topology::unpinned(threads);
        let settings = Settings::new(Options::default(), &topology).unwrap();
        Params::new(workload, &topology.team(threads), &settings)
    }
}
