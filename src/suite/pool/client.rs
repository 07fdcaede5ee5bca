//! One thread's requests to one pool: the timed loop.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use crate::measure::Fault;
use crate::pool::{Counts, Error, Handle, Lapse, Ledger, PageId};
use crate::replay::{Request, Requests};

/// What one thread did within a span.
#[derive(Default)]
pub(super) struct Shift {
    pub counts: Counts,
    /// The nanoseconds of the requests that were timed.
    pub times: Vec<u32>,
}

/// It lasts as long as its pool, because a new handle would put a private hand back to frame 0.
pub(super) struct Client<'a> {
    pub handle: Handle<'a>,
    pub ledger: &'a Ledger,
    pub requests: Requests,
}

impl Client<'_> {
    /// Makes requests from now until `span` is over and `carry_on` is false, and times one in
    /// `stride`. A burst of that many counts if it begins within the span.
    pub(super) fn work(
        &mut self,
        span: Range<Instant>,
        stride: u32,
        carry_on: &AtomicBool,
    ) -> Result<Shift, Fault> {
        let mut times = Vec::with_capacity(1 << 15);
        let mut now = Instant::now();
        while now < span.start {
            now = self.burst(stride)?.end;
        }
        self.handle.take_counts();
        while now < span.end {
            let timed = self.burst(stride)?;
            times.push((timed.end - timed.start).as_nanos().try_into().unwrap_or(u32::MAX));
            now = timed.end;
        }
        let counts = self.handle.take_counts();
        // Relaxed: it publishes nothing.
        while carry_on.load(Ordering::Relaxed) {
            self.burst(stride)?;
        }
        Ok(Shift { counts, times })
    }

    /// Says when its last request began and ended.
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

    fn ask(&mut self, request: Request) -> Result<(), Fault> {
        let page = PageId(request.page().get());
        loop {
            let outcome = if request.is_write() {
                self.ledger.write(&mut self.handle, page)
            } else {
                self.ledger.read(&mut self.handle, page)
            };
            match outcome {
                Ok(()) => return Ok(()),
                // Only with more threads than frames. The wait counts in the request's time.
                Err(Lapse::Refused(Error::AllPinned)) => std::thread::yield_now(),
                Err(Lapse::Refused(error)) => return Err(error.to_string()),
                Err(Lapse::BadPage(lapse)) => return Err(lapse),
            }
        }
    }
}
