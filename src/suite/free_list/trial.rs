//! Setting a free list up for a workload, and checking it afterwards.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use crossbeam_utils::CachePadded;

use super::loops::{Role, ThreadState};
use super::subject::{AnyHandle, AnyList, Subject};
use crate::FrameId;
use crate::measure::{Fault, Trial, Worker};
use crate::results::Workload;
use crate::suite::Params;

pub(super) struct ListTrial {
    list: Box<dyn AnyList>,
    /// See [`ThreadState::used`]. Here too Relaxed: starting and joining the team orders it.
    used: Box<[AtomicBool]>,
    params: Params,
}

impl ListTrial {
    pub(super) fn new(subject: Subject, mut params: Params) -> Result<Self, Fault> {
        if !subject.shares_frames && params.workload == Workload::Handoff {
            params.workload = Workload::Evict;
        }
        let trial = Self {
            list: (subject.make)(params.frames, params.threads),
            used: params.frames.ids().map(|_| AtomicBool::new(false)).collect(),
            params,
        };
        let mut handle = trial.list.any_handle();
        params.frames.ids().for_each(|frame| handle.push(frame));
        drop(handle);
        if params.workload != Workload::Recycle {
            // The first drain is not the steady state, so it happens here.
            trial.drain()?;
        }
        Ok(trial)
    }

    /// Marks every frame in the list used. All frames must then be.
    fn drain(&self) -> Result<(), Fault> {
        let mut handle = self.list.any_handle();
        while let Some(frame) = handle.pop() {
            match self.used.get(frame.index()) {
                Some(mark) if !mark.swap(true, Ordering::Relaxed) => {}
                _ => return Err(self.blame(frame)),
            }
        }
        match self.used.iter().filter(|mark| !mark.load(Ordering::Relaxed)).count() {
            0 => Ok(()),
            lost => Err(format!("lost {lost} of {} frames", self.params.frames)),
        }
    }

    fn blame(&self, frame: FrameId) -> Fault {
        if self.params.frames.contains(frame) {
            format!("handed out frame {frame} twice")
        } else {
            format!("gave frame {frame}, outside a pool of {}", self.params.frames)
        }
    }
}

impl Trial for ListTrial {
    fn worker(&self, thread: usize) -> Box<dyn Worker + '_> {
        let role = match self.params.workload {
            Workload::Recycle => Role::Recycle,
            Workload::Handoff if thread == 0 => Role::Supply,
            Workload::Handoff => Role::Demand,
            _ => Role::Evict,
        };
        let state = CachePadded::new(ThreadState {
            used: &self.used,
            batch: self.params.batch.as_usize(),
            work: self.params.work,
            work_chain: 1,
            random: fastrand::Rng::with_seed(self.params.seed.wrapping_add(thread as u64)).u64(..),
            tries_left: 0,
            bad_frame: None,
        });
        Box::new(ListWorker { trial: self, handle: self.list.any_handle(), role, state })
    }

    fn check(&self) -> Result<(), Fault> {
        self.drain()
    }

    fn peers(&self, threads: usize) -> Range<usize> {
        usize::from(self.params.workload == Workload::Handoff)..threads
    }
}

struct ListWorker<'a> {
    trial: &'a ListTrial,
    handle: Box<dyn AnyHandle + 'a>,
    role: Role,
    state: CachePadded<ThreadState<'a>>,
}

impl Worker for ListWorker<'_> {
    fn run(&mut self, steps: u64) -> u64 {
        self.handle.run(self.role, &mut self.state, steps)
    }

    fn check(&mut self) -> Result<(), Fault> {
        self.state.bad_frame.map_or(Ok(()), |frame| Err(self.trial.blame(frame)))
    }
}
