//! One contender's pool, kept warm with its threads from sample to sample.
//!
//! The team's threads are pinned, and stay for as long as the pool: a new handle would put a private
//! hand back to frame 0. One more thread, which is not pinned, does the pool's background work.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::backing::{Backing, Medium, Pace, SharedBacking};
use super::load::Load;
use super::loops::{Client, Order, Served};
use crate::measure::{Fault, Halt, Job, Team, Window};
use crate::pool::{Access, Error, Ledger};
use crate::results::PoolFigures;
use crate::suite::params::workers_of;

const PATIENCE_PER_FRAME: Duration = Duration::from_micros(20);

/// Builds a pool and runs the [`Service`] on it, with a timed loop compiled for the pool's type.
pub(super) type Serve = Arc<dyn Fn(Service<'_>) -> Result<(), Fault> + Send + Sync>;

/// All that a rig is built from.
#[derive(Clone)]
pub(super) struct Blueprint {
    pub serve: Serve,
    /// The figures that are known before any timing.
    pub figures: PoolFigures,
    pub medium: Medium,
    pub load: Load,
    pub workers: usize,
    pub backing: Arc<SharedBacking>,
}

pub(super) struct Rig {
    pub backing: Backing,
    /// The channels to the background thread, and then to each of the team's. When either end of one
    /// goes, by a fault or a panic, the other stops too.
    lines: Vec<(Sender<Order>, Receiver<Served>)>,
    job: Job<()>,
}

impl Rig {
    pub(super) fn start(
        blueprint: &Blueprint,
        team: &Team,
        longest_window: Duration,
        seed: u64,
    ) -> Result<Self, Fault> {
        let Blueprint { medium, load, .. } = *blueprint;
        let backing = blueprint.backing.get(medium, load.pages, load.miss_cost)?;
        let line = |_| {
            let ((ordering, orders), (answering, answers)) = (mpsc::channel(), mpsc::channel());
            ((ordering, answers), Mutex::new(Some((orders, answering))))
        };
        let (lines, ends) = (0..=team.threads()).map(line).unzip();
        let (blueprint, storage) = (blueprint.clone(), backing.clone());
        // Room for building the pool, and for checking its storage at the end.
        let building = 3 * team.patience() + PATIENCE_PER_FRAME * load.frames.get();
        let team = team.clone().with_patience(building + 2 * longest_window);
        let job = team.launch(move |team| {
            let blueprint = &blueprint;
            (blueprint.serve)(Service { team, blueprint, backing: &storage, seed, ends })
        })?;
        Ok(Self { backing, lines, job })
    }

    /// Gives what each of the team's threads did. A rig that fails is gone.
    pub(super) fn run(self, window: Window, stride: u32) -> Result<(Self, Vec<Served>), Halt> {
        let start = Instant::now() + window.lead_in;
        let carry_on = Arc::new(AtomicBool::new(true));
        let order = Order { span: start..start + window.length, stride, carry_on };
        // If a thread has ended, the job's answer tells why.
        self.lines.iter().for_each(|(orders, _)| drop(orders.send(order.clone())));
        let heard = self.lines.iter().map(|(_, answers)| self.job.hear(answers));
        let heard: Result<Option<Vec<Served>>, Halt> = heard.collect();
        // In case the background thread failed. Relaxed: see `Order`.
        order.carry_on.store(false, Ordering::Relaxed);
        match heard? {
            Some(mut answers) => Ok((self, answers.split_off(1))),
            None => Err(self.stop().err().unwrap_or_else(|| "lost a thread".into())),
        }
    }

    /// Ends the threads, and checks what the pool wrote.
    pub(super) fn stop(self) -> Result<(), Halt> {
        drop(self.lines);
        self.job.finish()
    }
}

/// A pool, as a rig sees it.
pub(super) trait Server: Send + Sync {
    /// One worker's access, for use on the calling thread.
    fn connect(&self, seed: u64) -> impl Access;

    fn flush(&self) -> Result<(), Error>;

    /// Does the pool's background work on the calling thread, until `end`.
    fn work(&self, _end: Instant) -> Result<(), Error> {
        Ok(())
    }
}

/// A thread's end of its line, until the thread takes it.
type LineEnd = Mutex<Option<(Receiver<Order>, Sender<Served>)>>;

/// The supervised job of a rig.
pub(super) struct Service<'a> {
    pub blueprint: &'a Blueprint,
    pub backing: &'a Backing,
    team: &'a Team,
    seed: u64,
    ends: Vec<LineEnd>,
}

impl Service<'_> {
    pub(super) fn run<S: Server>(
        self,
        make: impl FnOnce() -> Result<S, Fault> + Send,
    ) -> Result<(), Fault> {
        let Self { team, blueprint, backing, seed, mut ends } = self;
        let Blueprint { medium, load, workers, .. } = blueprint;
        let pool = &team.on_first_cpu(|| {
            let pool = make()?;
            let mut handle = pool.connect(seed);
            load.preloaded()
                .try_for_each(|page| handle.read(page, |_| ()).map_err(|it| it.to_string()))?;
            drop(handle);
            Ok(pool)
        })?;
        let ledger =
            if medium.is_written() { Ledger::new(load.pages) } else { Ledger::read_only() };

        let background_end = ends.remove(0);
        let work_in_background = move || {
            obey(&background_end, |order| {
                pool.work(order.span.end).map_err(|error| error.to_string())?;
                // Relaxed: see `Order`.
                order.carry_on.store(false, Ordering::Relaxed);
                Ok(Served::default())
            })
        };
        thread::scope(|scope| {
            let background = thread::Builder::new()
                .spawn_scoped(scope, work_in_background)
                .map_err(|error| format!("could not start a thread: {error}"))?;
            let served = team.run(|thread, gate| {
                let end = Mutex::new(ends[thread].lock().take());
                let mut random = fastrand::Rng::with_seed(seed.wrapping_add(thread as u64));
                let handles = workers_of(thread, team.threads(), *workers)
                    .map(|_| pool.connect(random.u64(..)))
                    .collect();
                let requests = load.requests(random.u64(..));
                let mut client = Client { handles, ledger: &ledger, requests, random };
                gate.wait()?;
                obey(&end, |order| client.work(order))
            });
            // Frees the rig from threads that never started. It then hangs up on the background.
            drop(ends);
            let worked = background.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            served.and(worked)
        })?;
        if !medium.is_written() {
            return Ok(());
        }
        backing.set_pace(Pace::Instant);
        pool.flush().map_err(|error| error.to_string())?;
        ledger.audit(&*backing.storage())
    }
}

/// Carries out a line's orders until the rig hangs up, and hangs up itself on a fault or a panic.
fn obey(end: &LineEnd, mut work: impl FnMut(&Order) -> Result<Served, Fault>) -> Result<(), Fault> {
    let (orders, answers) = end.lock().take().ok_or("ran twice")?;
    // If the rig has gone, so have its orders, and the loop ends.
    orders.iter().try_for_each(|order| work(&order).map(|served| drop(answers.send(served))))
}
