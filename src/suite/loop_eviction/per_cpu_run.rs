//! The plainest hand that batches: a range behind a mutex for each CPU.
//!
//! All but `advance` is there for the check of an exact sweep, in which one handle must complete
//! the pass that dropped ones began. None of it runs in a timed call of pinned threads.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::counter::{Counter, CounterHandle};
use crate::os::cpu;
use crate::os::per_cpu::PerCpu;
use crate::sync::CachePadded;
use crate::{FrameCount, FrameId};

type Run = Mutex<Range<u32>>;

pub(super) struct PerCpuRun {
    runs: PerCpu<Run>,
    /// What is left of this pass, and on top of it the runs that were given back.
    unclaimed: CachePadded<Mutex<Vec<Range<u32>>>>,
    frames: u32,
    /// All runs together are an eighth of the pool at most, as those of `batched` are.
    length: u32,
    /// Relaxed: the locks order the runs.
    handles: AtomicUsize,
}

pub(super) struct RunHandle<'a> {
    counter: &'a PerCpuRun,
    runs: PerCpu<Run>,
    last_used: &'a Run,
}

impl PerCpuRun {
    #[cold]
    fn claim(&self) -> Range<u32> {
        let mut unclaimed = self.unclaimed.lock().unwrap();
        let rest = unclaimed.pop().unwrap_or(0..self.frames);
        let end = rest.end.min(rest.start + self.length);
        unclaimed.extend((end < rest.end).then_some(end..rest.end));
        rest.start..end
    }

    fn give_back(&self, run: &Run) {
        let rest = std::mem::take(&mut *run.lock().unwrap());
        self.unclaimed.lock().unwrap().extend((!rest.is_empty()).then_some(rest));
    }
}

impl Counter for PerCpuRun {
    type Handle<'a> = RunHandle<'a>;

    fn new(frames: FrameCount) -> Self {
        Self {
            runs: PerCpu::new(cpu::count(), |_| Run::default()),
            unclaimed: CachePadded::default(),
            frames: frames.get(),
            length: (frames.get() / 8 / cpu::count() as u32).clamp(1, 4096),
            handles: AtomicUsize::new(0),
        }
    }

    fn handle(&self) -> RunHandle<'_> {
        self.handles.fetch_add(1, Ordering::Relaxed);
        RunHandle { counter: self, runs: self.runs.clone(), last_used: self.runs.local() }
    }
}

impl RunHandle<'_> {
    /// An only handle takes its run along to another CPU.
    #[cold]
    fn follow_thread(&mut self) {
        if self.counter.handles.load(Ordering::Relaxed) == 1 {
            self.counter.give_back(self.last_used);
        }
        self.last_used = self.counter.runs.local();
    }
}

impl CounterHandle for RunHandle<'_> {
    #[inline]
    fn advance(&mut self) -> FrameId {
        if !std::ptr::eq(self.runs.local(), self.last_used) {
            self.follow_thread();
        }
        let mut run = self.last_used.lock().unwrap();
        if run.is_empty() {
            *run = self.counter.claim();
        }
        run.start += 1;
        FrameId::new(run.start - 1)
    }
}

impl Drop for RunHandle<'_> {
    fn drop(&mut self) {
        if self.counter.handles.fetch_sub(1, Ordering::Relaxed) == 1 {
            self.counter.runs.iter().for_each(|run| self.counter.give_back(run));
        }
    }
}
