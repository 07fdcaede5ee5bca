//! One team of threads that serves several pools in turn.
//!
//! The crew's threads are pinned, and stay for as long as the pools. A director, which is not
//! pinned, tells them which pool to serve when, and is that pool's background writer meanwhile.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::backing::Backing;
use super::client::{Client, Shift};
use crate::measure::{Crew, Fault};
use crate::pool::{Ledger, Pool};
use crate::replay;

/// One contender's pool, with what it runs on and is checked against.
pub(super) struct Rig {
    pub pool: Pool,
    pub backing: Backing,
    pub ledger: Ledger,
    pub has_writer: bool,
}

/// One stretch of work on one rig.
#[derive(Clone, Copy)]
pub(super) struct Slice {
    /// Not counted: it lets every thread wake and the caches fill.
    pub lead_in: Duration,
    pub length: Duration,
    /// One request in this many is timed.
    pub stride: u32,
}

struct Order {
    rig: usize,
    span: Range<Instant>,
    stride: u32,
}

pub(super) struct Director<'a> {
    rigs: &'a [Rig],
    /// Holds the threads at work until the writer's last batch is done, which would otherwise have
    /// the device to itself. Relaxed: an order's channel publishes `true`, and `false` may be late.
    writer_busy: &'a AtomicBool,
    /// When either end goes, by a fault or a panic, the other stops too.
    lines: Vec<(Sender<Order>, Receiver<Shift>)>,
}

impl Director<'_> {
    /// Gives what each thread did.
    pub(super) fn run(&self, rig: usize, slice: Slice) -> Result<Vec<Shift>, Fault> {
        // The crew has the cause, and reports it first.
        let gone = || Fault::from("lost a thread");
        let start = Instant::now() + slice.lead_in;
        let end = start + slice.length;
        let Rig { pool, has_writer, .. } = &self.rigs[rig];
        self.writer_busy.store(*has_writer, Ordering::Relaxed);
        let sent = self.lines.iter().try_for_each(|(orders, _)| {
            orders.send(Order { rig, span: start..end, stride: slice.stride })
        });
        let written = pool.write_in_background(|| *has_writer && Instant::now() < end);
        self.writer_busy.store(false, Ordering::Relaxed);
        sent.map_err(|_| gone())?;
        written.map_err(|error| error.to_string())?;
        self.lines.iter().map(|(_, shifts)| shifts.recv().map_err(|_| gone())).collect()
    }
}

/// Runs `direct` beside the crew. A thread asks every rig for the same stream of pages.
pub(super) fn perform<T: Send>(
    crew: &Crew,
    rigs: &[Rig],
    workload: replay::Workload,
    seed: u64,
    direct: impl FnOnce(&Director) -> Result<T, Fault> + Send,
) -> Result<T, Fault> {
    let connect = |_| {
        let ((order_out, order_in), (shift_out, shift_in)) = (mpsc::channel(), mpsc::channel());
        ((order_out, shift_in), Mutex::new(Some((order_in, shift_out))))
    };
    let (lines, thread_ends): (Vec<_>, Vec<_>) = (0..crew.threads()).map(connect).unzip();
    let writer_busy = &AtomicBool::new(false);
    let mut random = fastrand::Rng::with_seed(seed);
    let seeds: Vec<_> = lines.iter().map(|_| (random.u64(..), random.u64(..))).collect();

    thread::scope(|scope| {
        let director = thread::Builder::new()
            .spawn_scoped(scope, move || direct(&Director { rigs, writer_busy, lines }))
            .map_err(|error| format!("could not start a thread: {error}"))?;
        let served = crew.run(|thread, gate| {
            let (orders, shifts) = thread_ends[thread].lock().take().ok_or("ran twice")?;
            let (victim_seed, request_seed) = seeds[thread];
            let mut clients: Vec<_> = (rigs.iter())
                .map(|Rig { pool, ledger, .. }| Client {
                    handle: pool.handle(victim_seed),
                    ledger,
                    requests: workload.requests(request_seed),
                })
                .collect();
            gate.wait()?;
            for Order { rig, span, stride } in orders {
                // If the director has gone, so have its orders, and the loop ends.
                let _ = shifts.send(clients[rig].work(span, stride, writer_busy)?);
            }
            Ok(())
        });
        // Frees the director from threads that never started.
        drop(thread_ends);
        let directed = director.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        served.and(directed)
    })
}
