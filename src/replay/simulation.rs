//! One policy at one size: the loop over the requests, and what it counts.

use super::Request;
use super::policy::lru::Lru;
use super::policy::{BATCH, Ledger, Policy, Residents, Shape};
use super::spool::CHUNK_WORDS;
use crate::FrameCount;

/// What one policy did at one size, from an empty pool.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Counts {
    pub misses: u64,
    /// Pages written to storage: dirty victims, and those written in the background.
    pub write_backs: u64,
    /// Misses whose victim had to be written first.
    pub dirty_waits: u64,
    /// Pages that were still dirty after the last request.
    pub dirty_at_end: u64,
}

/// The misses of `lru` after the first `warm_up` requests, which all ask for pages below `pages`.
pub(crate) fn lru_misses_after(
    warm_up: usize,
    mut requests: impl ExactSizeIterator<Item = Request>,
    pages: u32,
    frames: FrameCount,
) -> u64 {
    let shape = Shape { pages: pages as usize, frames: frames.as_usize() };
    let mut simulation = Simulation::new(Lru::new(shape), shape);
    let [before, after] = [warm_up, requests.len() - warm_up].map(|count| {
        for start in (0..count).step_by(CHUNK_WORDS) {
            simulation.feed(requests.by_ref().take(CHUNK_WORDS.min(count - start)));
        }
        simulation.misses
    });
    after - before
}

pub(super) struct Simulation<P> {
    pub policy: P,
    residents: Residents,
    frames: u64,
    misses: u64,
    dirty_waits: u64,
    has_writes: bool,
    fed: Vec<Request>,
}

impl<P: Policy> Simulation<P> {
    pub(super) fn new(policy: P, shape: Shape) -> Self {
        let (residents, frames) = (Residents::new(shape.pages), shape.frames as u64);
        Self {
            policy,
            residents,
            frames,
            misses: 0,
            dirty_waits: 0,
            has_writes: false,
            fed: Vec::new(),
        }
    }

    /// Holds these requests in memory, so a long trace is fed in parts.
    pub(super) fn feed(&mut self, requests: impl Iterator<Item = Request>) {
        let mut fed = std::mem::take(&mut self.fed);
        fed.clear();
        fed.extend(requests);
        self.has_writes |=
            Request::from_bits(fed.iter().fold(0, |bits, it| bits | it.to_bits())).is_write();
        for batch in fed.chunks(BATCH) {
            if self.has_writes { self.serve::<true>(batch) } else { self.serve::<false>(batch) }
        }
        self.fed = fed;
    }

    /// This function is not inlined: as an argument, `self` is known not to overlap its arrays.
    #[inline(never)]
    fn serve<const HAS_WRITES: bool>(&mut self, batch: &[Request]) {
        let Self { frames, misses, dirty_waits, ref mut residents, .. } = *self;
        let mut ledger = Ledger { residents, frames, has_writes: HAS_WRITES, misses, dirty_waits };
        self.policy.serve(batch, &mut ledger);
        (self.misses, self.dirty_waits) = (ledger.misses, ledger.dirty_waits);
    }

    pub(super) fn counts(&self) -> Counts {
        Counts {
            misses: self.misses,
            write_backs: self.dirty_waits + self.residents.background_writes(),
            dirty_waits: self.dirty_waits,
            dirty_at_end: self.residents.dirty_pages(),
        }
    }
}
