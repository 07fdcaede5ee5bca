//! The workloads of a latch, and their checks.

use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::factory::{LatchFactory, Latches};
use super::loops::Client;
use super::names::{DESCEND, GROUP, PLAIN_PAGES, RESTARTS, SCAN, WRITERS_TAIL};
use super::pages::{self, MOST_LEAVES, SCANNED_PAGES, Tree};
use super::{audit, turns};
use crate::FrameCount;
use crate::latch::PageMut;
use crate::measure::{BusyWork, Fault, Instance, Team, Worker};
use crate::results::{BYTES_PER_FRAME, ContenderInfo, GroupId, Workload};
use crate::suite::footprint::bytes_per_frame;
use crate::suite::{Factory, Params, Survey};
use crate::sync::CachePadded;

/// One step in this many is a write that is timed alone, unless writes are rarer than that.
const STEPS_A_TIMED_WRITE: u64 = 256;
const WEIGHED_FRAMES: u64 = 1 << 14;

impl Factory for LatchFactory {
    fn group(&self) -> (GroupId, &'static [Workload]) {
        (GROUP, &[DESCEND, SCAN])
    }

    fn prepare(&self, params: Params) -> Result<Box<dyn Instance>, Fault> {
        let frames = params.frames.as_usize();
        let tree = (params.workload == DESCEND).then(|| Tree::new(frames.min(MOST_LEAVES)));
        let pages =
            tree.map_or_else(|| pages::scanned_pages(frames.min(SCANNED_PAGES)), Tree::pages);
        Ok(Box::new(LatchInstance {
            pages: pages.len(),
            latches: (self.make)(pages),
            tree,
            params,
            is_checked: self.is_latch,
            totals: Mutex::default(),
        }))
    }

    fn audit(&self, _: &ContenderInfo, _: &Params, _: &Team) -> Result<Option<f64>, Fault> {
        if self.is_latch { audit::audit(*self).map(|()| None) } else { Ok(None) }
    }

    fn weigh(&self, info: &mut ContenderInfo, _: FrameCount) {
        if !self.is_latch {
            return;
        }
        let (make, pages) = (self.make, |frames: FrameCount| pages::leaves(frames.as_usize()));
        let bytes = FrameCount::new(WEIGHED_FRAMES).ok().and_then(|frames| {
            let latched = bytes_per_frame(frames, move |frames| make(pages(frames)))?;
            Some((latched - bytes_per_frame(frames, pages)? - self.padding as f64).round())
        });
        set_size(info, bytes);
        let is_plain = |page: PageMut| matches!(page, PageMut::Plain(_)).into();
        info.set(PLAIN_PAGES, make(pages::leaves(1)).try_write(0, &is_plain).map(|it| it == 1));
    }

    fn survey(&self, info: &mut ContenderInfo, survey: &Survey) {
        turns::survey(*self, info, survey.threads, survey.topology);
    }
}

/// Where the allocator does not tell, the size that the latch was entered with stands in.
pub(super) fn set_size(info: &mut ContenderInfo, measured: Option<f64>) {
    info.set_measured(BYTES_PER_FRAME, measured.or(info.get(BYTES_PER_FRAME)));
}

struct LatchInstance {
    latches: Box<dyn Latches>,
    pages: usize,
    /// Absent in `scan`.
    tree: Option<Tree>,
    params: Params,
    is_checked: bool,
    totals: Mutex<Totals>,
}

/// The totals of all workers, lead-in included.
#[derive(Default)]
struct Totals {
    visits: u64,
    writes: u64,
    looks: u64,
    write_times: Vec<Duration>,
}

impl LatchInstance {
    /// Says how many pages it visited.
    fn run(&self, client: &mut Client, steps: u64) -> u64 {
        match self.tree {
            Some(tree) => self.latches.descend(tree, client, steps),
            None => self.latches.scan(client, steps),
        }
        if self.tree.is_some() { 3 * steps } else { steps }
    }
}

impl Instance for LatchInstance {
    fn worker(&self, thread: usize) -> Box<dyn Worker + '_> {
        let (mut random, share) = (self.params.random(thread), self.params.write_percent / 100.0);
        let timed = 1.0 / STEPS_A_TIMED_WRITE as f64;
        // The timed writes count towards the share.
        let (untimed, until_timed) = match share >= timed {
            true => ((share - timed) / (1.0 - timed), STEPS_A_TIMED_WRITE - 1),
            false => (share, u64::MAX),
        };
        Box::new(CachePadded::new(LatchWorker {
            instance: self,
            timed: Client::new(random.fork(), 1.0, BusyWork::NONE),
            untimed: Client::new(random, untimed, self.params.work),
            until_timed,
            visits: 0,
            write_times: Vec::with_capacity(4096),
        }))
    }

    fn check(&self) -> Result<(), Fault> {
        if !self.is_checked {
            return Ok(());
        }
        let latches = &self.latches;
        let changes = (0..self.pages).map(|frame| latches.try_write(frame, &|page| page.get(0)));
        let found: u64 =
            changes.sum::<Option<_>>().ok_or("refused an evictor a page that nobody held")?;
        match self.totals.lock().writes {
            made if made == found => Ok(()),
            made => Err(format!("lost an update: the pages show {found} of {made}")),
        }
    }

    fn figures(&self) -> Vec<(&'static str, f64)> {
        let Totals { visits, writes, looks, write_times } = &mut *self.totals.lock();
        let reads = (*visits - *writes) as f64;
        let restarts = (reads > 0.0).then(|| (RESTARTS.0, (*looks as f64 - reads) / reads));
        write_times.sort_unstable();
        let tail = (write_times.len() >= 100)
            .then(|| (WRITERS_TAIL.0, write_times[write_times.len() * 99 / 100].as_nanos() as f64));
        restarts.into_iter().chain(tail).collect()
    }
}

struct LatchWorker<'a> {
    instance: &'a LatchInstance,
    /// The timed client only writes.
    timed: Client,
    untimed: Client,
    until_timed: u64,
    visits: u64,
    write_times: Vec<Duration>,
}

impl Worker for CachePadded<LatchWorker<'_>> {
    fn run(&mut self, mut steps: u64) -> u64 {
        let (me, mut visits) = (&mut **self, 0);
        while steps > me.until_timed {
            visits += me.instance.run(&mut me.untimed, me.until_timed);
            let began = Instant::now();
            visits += me.instance.run(&mut me.timed, 1);
            me.write_times.push(began.elapsed());
            me.instance.params.work.run(&mut 1);
            steps -= me.until_timed + 1;
            me.until_timed = STEPS_A_TIMED_WRITE - 1;
        }
        visits += me.instance.run(&mut me.untimed, steps);
        me.until_timed -= steps;
        me.visits += visits;
        visits
    }

    fn check(&mut self) -> Result<(), Fault> {
        let (timed, untimed) = (self.timed.tally, self.untimed.tally);
        if self.instance.is_checked && timed.tears | untimed.tears != 0 {
            return Err("accepted a torn read".into());
        }
        let mut totals = self.instance.totals.lock();
        totals.visits += self.visits;
        totals.writes += timed.writes + untimed.writes;
        totals.looks += timed.looks + untimed.looks;
        totals.write_times.append(&mut self.write_times);
        Ok(())
    }
}
