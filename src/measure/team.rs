//! Pinned threads that start together, under a supervisor that outlives their panics and stalls.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use crate::os::{Native, OsThread, System};
use crate::results::Affinity;

/// What a contender did wrong, in words for the user.
pub(crate) type Fault = String;

/// Why supervised work ended without a result.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Halt {
    Faulted(Fault),
    /// The contender showed no sign of life, and has left threads behind.
    Stalled(Fault),
}

impl<T: Into<Fault>> From<T> for Halt {
    fn from(fault: T) -> Self {
        Self::Faulted(fault.into())
    }
}

impl Halt {
    pub(crate) fn reason(self) -> Fault {
        let (Self::Faulted(reason) | Self::Stalled(reason)) = self;
        reason
    }
}

/// The longest time slice that schedulers commonly give a busy thread.
const TIME_SLICE: Duration = Duration::from_millis(4);

/// A number of threads and their places.
#[derive(Clone, Debug)]
pub(crate) struct Team {
    affinity: Affinity,
    per_core: usize,
    patience: Duration,
    /// Each supervised job has a watch of its own.
    watch: Arc<Watch>,
}

/// What the supervisor sees of a job's threads.
#[derive(Debug, Default)]
struct Watch {
    alive: Mutex<Vec<OsThread>>,
    /// The first fault, of which any later ones are likely consequences.
    fault: OnceLock<Fault>,
    has_progressed: AtomicBool,
}

impl Team {
    pub(super) fn new(affinity: Affinity, per_core: usize) -> Self {
        let team = Self { affinity, per_core, patience: Duration::ZERO, watch: Arc::default() };
        let patience = Duration::from_secs(10) + 200 * team.rotation();
        team.with_patience(patience)
    }

    pub(crate) fn is_oversubscribed(&self) -> bool {
        self.per_core > 1
    }

    /// How long it takes until every thread has had a turn; zero if they all run at once.
    pub(crate) fn rotation(&self) -> Duration {
        if self.is_oversubscribed() { TIME_SLICE * self.per_core as u32 } else { Duration::ZERO }
    }

    pub(crate) fn affinity(&self) -> &Affinity {
        &self.affinity
    }

    pub(crate) fn threads(&self) -> usize {
        self.affinity.threads
    }

    /// The CPUs that it is pinned to, each once.
    pub(crate) fn cpus(&self) -> &[usize] {
        let cpus = &self.affinity.cpus;
        &cpus[..cpus.iter().skip(1).position(|cpu| *cpu == cpus[0]).map_or(cpus.len(), |at| at + 1)]
    }

    /// A team of one thread on each of these CPUs.
    pub(super) fn on(cpus: Vec<usize>) -> Self {
        Self::new(Affinity { threads: cpus.len(), cpus, ..Affinity::default() }, 1)
    }

    /// How long a supervised job may go without a [sign of life](Team::beat).
    pub(crate) fn patience(&self) -> Duration {
        self.patience
    }

    pub(crate) fn with_patience(self, patience: Duration) -> Self {
        Self { patience, ..self }
    }

    /// Runs `job`, turning a panic or a stall in it, or in its threads, into a halt.
    pub(crate) fn supervise<T: Send + 'static>(
        &self,
        job: impl FnOnce(&Team) -> Result<T, Fault> + Send + 'static,
    ) -> Result<T, Halt> {
        self.launch(job)?.finish()
    }

    /// Starts `job`, for a caller that has more to do with it than wait.
    pub(crate) fn launch<T: Send + 'static>(
        &self,
        job: impl FnOnce(&Team) -> Result<T, Fault> + Send + 'static,
    ) -> Result<Job<T>, Fault> {
        let team = Self { watch: Arc::default(), ..self.clone() };
        let (running, ended) = mpsc::channel();
        let supervised = team.clone();
        let leader = thread::Builder::new()
            .spawn(move || {
                let _hangs_up_at_the_end = running;
                supervised.attempt(|| job(&supervised))
            })
            .map_err(cannot_spawn)?;
        Ok(Job { team, leader, ended })
    }
}

/// A job under way.
pub(crate) struct Job<T> {
    team: Team,
    leader: thread::JoinHandle<Option<T>>,
    ended: mpsc::Receiver<()>,
}

impl<T> Job<T> {
    /// The job's next message, or `None` if it has hung up.
    ///
    /// A thread cannot be killed, so stalled ones are abandoned at the lowest priority.
    pub(crate) fn hear<M>(&self, line: &mpsc::Receiver<M>) -> Result<Option<M>, Halt> {
        let (team, Watch { alive, fault, has_progressed }) = (&self.team, &*self.team.watch);
        loop {
            match line.recv_timeout(team.patience) {
                Ok(message) => return Ok(Some(message)),
                Err(mpsc::RecvTimeoutError::Disconnected) => return Ok(None),
                // Relaxed: the flag publishes nothing.
                Err(_) if has_progressed.swap(false, Ordering::Relaxed) => {}
                Err(_) => break,
            }
        }
        alive.lock().iter().for_each(|&thread| Native::demote(thread));
        let cause = fault.get().map(|fault| format!(" after it {fault}"));
        let (seconds, cause) = (team.patience.as_secs(), cause.unwrap_or_default());
        Err(Halt::Stalled(format!("stalled for {seconds} s{cause}")))
    }

    pub(crate) fn finish(self) -> Result<T, Halt> {
        self.hear(&self.ended)?;
        self.leader.join().ok().flatten().ok_or_else(|| self.team.first_fault().into())
    }
}

/// What a supervised job may ask of its team.
impl Team {
    /// Tells the supervisor that a long job is slow and not stalled.
    pub(crate) fn beat(&self) {
        // Relaxed: it publishes nothing. Written only when it changes, so that its line stays shared.
        if !self.watch.has_progressed.load(Ordering::Relaxed) {
            self.watch.has_progressed.store(true, Ordering::Relaxed);
        }
    }

    /// Starts `job` on the team's first CPU, so that the memory it touches first lies on that node.
    ///
    /// The job is not pinned there: papaya, dashmap and quick_cache size themselves by the CPUs that
    /// the thread may use, and remember that number for the rest of the process.
    pub(crate) fn on_first_cpu<T: Send>(
        &self,
        job: impl FnOnce() -> Result<T, Fault> + Send,
    ) -> Result<T, Fault> {
        thread::scope(|scope| {
            let moved = || self.attempt(|| self.place(0, Native::move_to).and_then(|()| job()));
            let thread = thread::Builder::new().spawn_scoped(scope, moved).map_err(cannot_spawn)?;
            thread.join().ok().flatten().ok_or_else(|| self.first_fault())
        })
    }

    fn place(&self, thread: usize, put_on: fn(usize) -> bool) -> Result<(), Fault> {
        match self.affinity.cpus.get(thread) {
            Some(&cpu) if !put_on(cpu) => Err(format!("could not be pinned to CPU {cpu}")),
            _ => Ok(()),
        }
    }

    /// Runs `job` on every thread of the team, pinned, and gives their results in order.
    pub(crate) fn run<T: Send>(
        &self,
        job: impl Fn(usize, &Gate) -> Result<T, Fault> + Sync,
    ) -> Result<Vec<T>, Fault> {
        let gate = Gate {
            team: self,
            all_spawned: OnceLock::new(),
            arrived: AtomicUsize::new(0),
            opened: OnceLock::new(),
        };
        let work = |thread| {
            self.attempt(|| self.place(thread, Native::pin).and_then(|()| job(thread, &gate)))
        };
        let outcomes: Option<Vec<T>> = thread::scope(|scope| {
            let spawn = |thread| {
                let spawned = thread::Builder::new().spawn_scoped(scope, move || work(thread));
                spawned.map_err(|error| self.watch.fault.set(cannot_spawn(error))).ok()
            };
            let threads: Vec<_> = (0..self.threads()).map_while(spawn).collect();
            gate.all_spawned.get_or_init(|| ());
            // Joined by hand, and all of them: a scope does not wait for thread-local destructors.
            let joined: Vec<_> = threads.into_iter().map(|it| it.join().ok().flatten()).collect();
            joined.into_iter().collect()
        });
        outcomes.filter(|_| self.watch.fault.get().is_none()).ok_or_else(|| self.first_fault())
    }

    /// Runs `job` on this thread, and keeps its fault or panic for the supervisor.
    fn attempt<T>(&self, job: impl FnOnce() -> Result<T, Fault>) -> Option<T> {
        let me = Native::current_thread();
        self.watch.alive.lock().extend(me);
        let outcome = catch_unwind(AssertUnwindSafe(job)).unwrap_or_else(|it| Err(panicked(&*it)));
        self.watch.alive.lock().retain(|&thread| Some(thread) != me);
        outcome.map_err(|fault| self.watch.fault.set(fault)).ok()
    }

    fn first_fault(&self) -> Fault {
        self.watch.fault.get().cloned().unwrap_or_default()
    }
}

/// Where a team's threads wait for each other.
pub(crate) struct Gate<'a> {
    team: &'a Team,
    all_spawned: OnceLock<()>,
    arrived: AtomicUsize,
    opened: OnceLock<Instant>,
}

impl Gate<'_> {
    /// Fails if another thread has, so that nobody waits for it.
    pub(crate) fn check(&self) -> Result<(), Fault> {
        self.team.watch.fault.get().map_or(Ok(()), |fault| Err(fault.clone()))
    }

    /// Gives every thread the moment at which the last arrived, or fails if one never will.
    ///
    /// Threads sleep until all exist, and then wait awake: waking takes too long and too unevenly
    /// to be the start signal.
    pub(crate) fn wait(&self) -> Result<Instant, Fault> {
        self.all_spawned.wait();
        // Relaxed: only counts; `opened` publishes the moment.
        if self.arrived.fetch_add(1, Ordering::Relaxed) + 1 == self.team.threads() {
            self.opened.get_or_init(Instant::now);
        }
        loop {
            if let Some(&moment) = self.opened.get() {
                return Ok(moment);
            }
            self.check()?;
            if self.team.is_oversubscribed() {
                thread::yield_now();
            } else {
                std::hint::spin_loop();
            }
        }
    }
}

fn cannot_spawn(error: std::io::Error) -> Fault {
    format!("could not start a thread ({error}): lower --threads, or raise the process limit")
}

fn panicked(payload: &(dyn Any + Send)) -> Fault {
    let text = payload.downcast_ref::<String>().map(String::as_str);
    let text = text.or_else(|| payload.downcast_ref::<&str>().copied());
    format!("panicked: {}", text.unwrap_or("no message"))
}

#[cfg(test)]
mod tests {
    use super::super::Topology;
    use super::*;

    #[test]
    fn a_panic_before_the_gate_frees_the_others() {
        let outcome = Topology::unpinned(2).team(3).supervise(|team| {
            team.run(|thread, gate| if thread == 1 { panic!("no handle") } else { gate.wait() })
        });
        assert_eq!(outcome.unwrap_err(), "panicked: no handle".into());
    }

    #[test]
    fn a_thread_that_never_returns_is_a_stall() {
        let team = Topology::unpinned(2).team(2).with_patience(Duration::from_millis(50));
        let outcome = team.supervise(|team| {
            team.run::<()>(|_, _| {
                loop {
                    thread::park();
                }
            })
        });
        assert!(matches!(outcome, Err(Halt::Stalled(_))));
    }

    #[test]
    fn a_slow_job_that_shows_progress_is_no_stall() {
        let patience = Duration::from_millis(500);
        let outcome =
            Topology::unpinned(1).team(1).with_patience(patience).supervise(move |team| {
                let began = Instant::now();
                while began.elapsed() < 3 * patience {
                    team.beat();
                    thread::sleep(Duration::from_millis(1));
                }
                Ok(())
            });
        assert_eq!(outcome, Ok(()));
    }

    #[test]
    fn a_contender_is_built_in_sight_of_every_cpu() {
        let cpus = || thread::available_parallelism().unwrap();
        let seen = Topology::detect().team(1).supervise(move |it| it.on_first_cpu(|| Ok(cpus())));
        assert_eq!(seen, Ok(cpus()));
    }

    #[test]
    fn all_threads_get_the_same_start() {
        let team = Topology::unpinned(2).team(16);
        let starts = team.supervise(|team| team.run(|_, gate| gate.wait())).unwrap();
        assert_eq!(starts, [starts[0]; 16]);
    }
}
