//! Skewed requests that are drawn beforehand, since a draw would cost several times a hit.

use std::sync::Arc;

use parking_lot::Mutex;

use crate::replay::{Pattern, Workload};

/// Stands for a page that is not hot. Whoever plays the script picks a new one each time.
pub(super) const COLD: u32 = u32::MAX;

/// Too many for a branch predictor to learn.
const SHORTEST: usize = 1 << 18;
const LONGEST: usize = 1 << 24;
/// A prime above any number of pages. It parts the popular ones, which would share cache lines.
const SCATTER: u64 = 2_654_435_761;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Script {
    /// The pages `0..hot` are asked for by Zipf's law.
    pub hot: u32,
    pub cold_share: f64,
    pub seed: u64,
}

impl Script {
    /// Each request is a hot page's number, or [`COLD`].
    pub(super) fn requests(self) -> Arc<[u32]> {
        // Every contender plays the same script in every round.
        static LAST: Mutex<Option<(Script, Arc<[u32]>)>> = Mutex::new(None);
        let mut last = LAST.lock();
        last.take_if(|(script, _)| *script != self);
        Arc::clone(&last.get_or_insert_with(|| (self, self.draw())).1)
    }

    fn draw(self) -> Arc<[u32]> {
        // The workload's writes stand for the cold requests.
        let workload = Workload::new(Pattern::Zipf, self.hot, self.cold_share)
            .expect("there is a hot page, and no more than a pool holds");
        let requests = workload.requests(self.seed).map(|request| match request.is_write() {
            true => COLD,
            false => (u64::from(request.page().get()) * SCATTER % u64::from(self.hot)) as u32,
        });
        requests.take((4 * self.hot as usize).clamp(SHORTEST, LONGEST)).collect()
    }
}
