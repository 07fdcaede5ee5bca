//! One thread's requests to one pool: the timed loop.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::load::Requests;
use crate::measure::{Fault, Timings};
use crate::pool::{Access, Counts, Lapse, Ledger, PageId};

/// One stretch of work.
#[derive(Clone)]
pub(super) struct Order {
    pub span: Range<Instant>,
    /// One request in this many is timed.
    pub stride: u32,
    /// Holds the clients at work until a background writer's last batch is done, which would
    /// otherwise have the device to itself. Relaxed: it publishes nothing, and `false` may be late.
    pub carry_on: Arc<AtomicBool>,
}

/// What one thread did within a span.
#[derive(Default)]
pub(super) struct Served {
    pub counts: Counts,
    /// The times of the requests that were timed.
    pub timings: Timings,
}

pub(super) struct Client<'a, A> {
    /// One for each of the thread's workers, who get the requests in random turns.
    pub handles: Vec<A>,
    pub ledger: &'a Ledger,
    pub requests: Requests,
    pub random: fastrand::Rng,
}

impl<A: Access> Client<'_, A> {
    /// Makes requests from now until the order's span is over. A burst of `stride` requests counts
    /// if it begins within the span.
    pub(super) fn work(&mut self, order: &Order) -> Result<Served, Fault> {
        let Order { ref span, stride, ref carry_on } = *order;
        let mut timings = Timings::default();
        let mut now = Instant::now();
        while now < span.start {
            now = self.burst(stride)?.end;
        }
        self.take_counts();
        while now < span.end {
            let timed = self.burst(stride)?;
            timings.record((timed.end - timed.start).as_nanos() as u64);
            now = timed.end;
        }
        let counts = self.take_counts();
        // Relaxed: see `Order`.
        while carry_on.load(Ordering::Relaxed) {
            self.burst(stride)?;
        }
        Ok(Served { counts, timings })
    }

    fn take_counts(&mut self) -> Counts {
        let mut sum = Counts::default();
        self.handles.iter_mut().for_each(|handle| sum += handle.take_counts());
        sum
    }

    /// Says when the burst's last request began and ended.
    fn burst(&mut self, stride: u32) -> Result<Range<Instant>, Fault> {
        for _ in 1..stride {
            let request = self.requests.draw();
            self.ask(request)?;
        }
        let request = self.requests.draw();
        let began = Instant::now();
        self.ask(request)?;
        Ok(began..Instant::now())
    }

    fn ask(&mut self, (page, is_write): (PageId, bool)) -> Result<(), Fault> {
        let workers = self.handles.len();
        let worker = if workers > 1 { self.random.usize(..workers) } else { 0 };
        let handle = &mut self.handles[worker];
        let outcome =
            if is_write { self.ledger.write(handle, page) } else { self.ledger.read(handle, page) };
        outcome.map_err(|lapse| match lapse {
            Lapse::Refused(error) => error.to_string(),
            Lapse::BadPage(lapse) => lapse,
        })
    }
}
