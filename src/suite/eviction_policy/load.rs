//! The requests of each workload, drawn beforehand.

use std::sync::Arc;

use super::names::{HIT, HOT_SCAN, LATEST};
use crate::FrameCount;
use crate::replay::{self, Pattern, Request};
use crate::results::Workload;
use crate::suite::Params;
use crate::suite::script::Script;

/// The synthetic loads grow with the pool, so a larger one would only take longer.
pub(super) const MOST_FRAMES: u32 = 1 << 17;
/// The requests for each frame that warm a pool up. As many again are counted. At 99% hits a pool
/// takes about half as many to fill.
const WARM_UP_PER_FRAME: usize = 64;
const SHORTEST_WARM_UP: usize = 1 << 14;
/// A load has at most this many times as many pages beyond the pool as in it.
const MOST_EXCESS: f64 = 32.;
const BISECTIONS: u32 = 8;

pub(super) struct Load {
    /// Page numbers.
    pub requests: Arc<[u32]>,
    pub pages: u32,
    pub frames: FrameCount,
    /// The misses of this many first requests do not count.
    pub warm_up: usize,
}

impl Load {
    /// Every miss counts, as in `replay`.
    pub(super) fn of_trace(requests: Arc<[u32]>, frames: FrameCount) -> Self {
        Self { pages: pages_of(&requests), requests, frames, warm_up: 0 }
    }

    /// `progress` is called now and then.
    pub(super) fn synthetic(params: &Params, progress: &dyn Fn()) -> Self {
        let Params { workload, frames, seed, .. } = *params;
        if workload == HIT {
            let requests = Script { hot: frames.get(), cold_share: 0., seed }.requests();
            return Self { requests, pages: frames.get(), frames, warm_up: 0 };
        }
        let frames = FrameCount::new(frames.get().min(MOST_FRAMES).into()).unwrap_or(frames);
        let with_excess = |excess| Self::drawn(pattern(workload), frames, excess, seed, progress);
        let hits_enough = |load: &Self| 1. - load.lru_miss_ratio() >= params.hit_percent / 100.;

        // One page beyond the pool already makes LRU miss on every page of a cycle, while RANDOM
        // then hardly ever misses. So the loads that cycle keep a distance from that special case.
        let least = if pattern(workload) == Pattern::Zipf { 1. / 1024. } else { 1. / 8. };
        let smallest = with_excess(least);
        if !hits_enough(&smallest) {
            return smallest;
        }
        let (mut low, mut high) = (least, MOST_EXCESS);
        for _ in 0..BISECTIONS {
            let middle = (low * high).sqrt();
            *if hits_enough(&with_excess(middle)) { &mut low } else { &mut high } = middle;
        }
        with_excess((low * high).sqrt())
    }

    fn drawn(
        pattern: Pattern,
        frames: FrameCount,
        excess: f64,
        seed: u64,
        progress: &dyn Fn(),
    ) -> Self {
        let pages = frames.get() + (excess * f64::from(frames.get())).ceil() as u32;
        let warm_up = (WARM_UP_PER_FRAME * frames.as_usize()).max(SHORTEST_WARM_UP);
        let workload = replay::Workload::new(pattern, pages, 0.).expect("the pages are in range");
        let mut stream = workload.requests(seed);
        let draw = |position: usize| {
            position.is_multiple_of(SHORTEST_WARM_UP).then(progress);
            stream.draw().page().get()
        };
        Self { requests: (0..2 * warm_up).map(draw).collect(), pages, frames, warm_up }
    }

    pub(super) fn counted(&self) -> &[u32] {
        &self.requests[self.warm_up..]
    }

    pub(super) fn lru_miss_ratio(&self) -> f64 {
        let reads = self.requests.iter().map(|&it| Request::new(replay::PageId::new(it), false));
        let misses = replay::lru_misses_after(self.warm_up, reads, self.pages, self.frames);
        misses as f64 / self.counted().len() as f64
    }
}

/// A trace's pages are numbered from 0 without gaps.
pub(super) fn pages_of(requests: &[u32]) -> u32 {
    requests.iter().max().map_or(0, |last| last + 1)
}

fn pattern(workload: Workload) -> Pattern {
    match workload {
        HOT_SCAN => Pattern::HotScan,
        LATEST => Pattern::Latest,
        _ => Pattern::Zipf,
    }
}

/// About how many requests and pages a synthetic load has, before it is drawn.
pub(super) fn expected_size(params: &Params) -> (u64, u64) {
    let frames = u64::from(params.frames.get());
    if params.workload == HIT {
        return (4 * frames, frames);
    }
    let frames = frames.min(MOST_FRAMES.into());
    let excess = if params.hit_percent >= 90. { 3 } else { MOST_EXCESS as u64 };
    (2 * WARM_UP_PER_FRAME as u64 * frames, (1 + excess) * frames)
}
