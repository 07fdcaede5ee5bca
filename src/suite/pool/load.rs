//! How large the pools are, what is asked of them, and how long they are warmed.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use super::backing::Medium;
use super::names::HABITS;
use crate::FrameCount;
use crate::measure::Settings;
use crate::pool::{PAGE_BYTES, PageId};
use crate::replay::{self, Pattern};
use crate::results::RunSettings;
use crate::suite::script::{COLD, Script};

/// The storage is this many times the pool.
const PAGES_PER_FRAME: u32 = 4;
/// A write-heavy pool warms up at its device's speed, which is slow.
const MOST_WRITTEN_FRAMES: u32 = 4096;
/// All the pools of `habits` are in memory at once, and at this size they take under 1 GiB together.
/// A user who gives a size and names the workload gets that size.
pub(super) const HABITS_FRAMES: u32 = 12_288;

/// A load that seldom misses is warm after this many requests for each frame, missed or not.
const MOST_WARM_UP_REQUESTS: u64 = 300;

/// The size of an experiment's pools, and what is asked of them.
#[derive(Clone, Copy)]
pub(super) struct Load {
    pub frames: FrameCount,
    pub pages: u32,
    demand: Demand,
    /// What a read takes on storage that has no cost of its own.
    pub miss_cost: Duration,
    /// Enough to fill the pool, and then to turn it over: once under LRU or with no hot pages, and
    /// otherwise three times, since RANDOM replaces only 1 - 1/e of the pages in each turn. Where
    /// policies meet under a load that mostly hits, a preloaded pool turns over once.
    pub warm_up_misses: u64,
}

#[derive(Clone, Copy)]
enum Demand {
    Drawn(replay::Workload),
    /// The hot pages fill half of the pool. All the others are equally likely.
    Scripted {
        script: Script,
        write_share: f64,
    },
}

impl Load {
    /// The size that the pools on this medium never exceed, if there is one.
    pub(super) fn most_frames(medium: Medium, settings: &RunSettings) -> Option<u32> {
        match medium {
            Medium::WholePages => (!settings.sized.contains(HABITS.0)).then_some(HABITS_FRAMES),
            _ => medium.is_slow().then_some(MOST_WRITTEN_FRAMES),
        }
    }

    fn frames_for(medium: Medium, settings: &Settings) -> FrameCount {
        let most = Self::most_frames(medium, &settings.record());
        let most = most.and_then(|it| FrameCount::new(it.into()).ok());
        most.map_or(settings.frames, |most| most.min(settings.frames))
    }

    /// The memory for this many pools with their storage. A frame takes some for its state and its
    /// places in the table and the policy, besides its page.
    pub(super) fn bytes(medium: Medium, settings: &Settings, pools: u64) -> u64 {
        let a_stored_page = match medium {
            Medium::Stamps => 0,
            _ if medium.mostly_hits() => 20,
            _ => PAGE_BYTES as u64 + 64,
        };
        let storages = if medium.is_written() { pools } else { 1 };
        let stored = storages * u64::from(PAGES_PER_FRAME) * a_stored_page;
        let a_frame = pools * (medium.page_bytes() as u64 + 256) + stored;
        u64::from(Self::frames_for(medium, settings).get()) * a_frame
    }

    pub(super) fn new(medium: Medium, settings: &Settings) -> Self {
        let frames = Self::frames_for(medium, settings);
        let pages = frames.get() * PAGES_PER_FRAME;
        let drawn = |pattern, write_share| {
            let workload = replay::Workload::new(pattern, pages, write_share);
            Demand::Drawn(
                workload.expect("the largest pool has fewer pages than the largest workload"),
            )
        };
        let (demand, turns) = match medium {
            Medium::Flash | Medium::File => (drawn(Pattern::EightyTwenty, 0.5), 2),
            Medium::Memory | Medium::Polled => (drawn(Pattern::EightyTwenty, 0.), 4),
            // Hits would only add their own time, and its noise, to that of the part in question.
            Medium::Stamps => (drawn(Pattern::Uniform, 0.), 2),
            Medium::Hits | Medium::PricedMisses | Medium::WholePages => {
                let hot = frames.get().div_ceil(2);
                // Some of the cold pages are in the pool, and hit too.
                let cold_misses = f64::from(pages - frames.get()) / f64::from(pages - hot);
                let cold_share = ((1. - settings.hit_percent / 100.) / cold_misses).min(1.);
                let script = Script { hot, cold_share, seed: settings.seed };
                let write_share = settings.write_percent / 100.;
                (Demand::Scripted { script, write_share }, u64::from(medium != Medium::Hits))
            }
        };
        let miss_cost = Duration::from_secs_f64(settings.miss_us / 1e6);
        Self { frames, pages, demand, miss_cost, warm_up_misses: turns * u64::from(frames.get()) }
    }

    /// The requests after which the pool counts as warm, however few of them missed.
    pub(super) fn warm_up_requests(&self) -> u64 {
        let miss_ratio = match self.demand {
            Demand::Scripted { script, .. } => script.cold_share * 6. / 7.,
            Demand::Drawn(_) => return u64::MAX,
        };
        let most = MOST_WARM_UP_REQUESTS * self.warm_up_misses;
        most.min((self.warm_up_misses as f64 / miss_ratio) as u64)
    }

    /// Where misses are too rare to fill the pool: two pages for each frame. The hot ones come last,
    /// or among as many cold ones if a warm-up follows, since a hand would meet them all at once.
    pub(super) fn preloaded(&self) -> impl Iterator<Item = PageId> + use<> {
        let Self { frames, warm_up_misses, .. } = *self;
        let (turns, hot) = match self.demand {
            Demand::Scripted { script, .. } => (2, script.hot),
            Demand::Drawn(_) => (0, 0),
        };
        let is_mixed = move |at: u32| warm_up_misses > 0 && at < frames.get();
        let page = move |at: u32| if is_mixed(at) { at / 2 + at % 2 * hot } else { at };
        (0..turns * frames.get()).rev().map(page).map(PageId)
    }

    /// The requests of one thread.
    pub(super) fn requests(&self, seed: u64) -> Requests {
        match self.demand {
            Demand::Drawn(workload) => Requests::Drawn(workload.requests(seed)),
            Demand::Scripted { script, write_share } => {
                let (mut random, pages) = (fastrand::Rng::with_seed(seed), script.requests());
                let (at, cold) = (random.usize(..pages.len()), script.hot..self.pages);
                Requests::Scripted { pages, at, cold, write_share, random }
            }
        }
    }
}

impl fmt::Display for Load {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let percent = |share: f64| (share * 1e6).round() / 1e4;
        match self.demand {
            Demand::Drawn(workload) => workload.fmt(f),
            Demand::Scripted { script: Script { hot, cold_share, .. }, write_share } => write!(
                f,
                "{}% zipf over {hot} pages and otherwise uniform over {} more, {}% writes",
                percent(1. - cold_share),
                self.pages - hot,
                percent(write_share)
            ),
        }
    }
}

pub(super) enum Requests {
    Drawn(replay::Requests),
    Scripted {
        pages: Arc<[u32]>,
        at: usize,
        cold: Range<u32>,
        write_share: f64,
        random: fastrand::Rng,
    },
}

impl Requests {
    /// A page, and whether to change it.
    #[inline]
    pub(super) fn draw(&mut self) -> (PageId, bool) {
        match self {
            Self::Drawn(requests) => {
                let request = requests.draw();
                (PageId(request.page().get()), request.is_write())
            }
            Self::Scripted { pages, at, cold, write_share, random } => {
                *at = if *at + 1 == pages.len() { 0 } else { *at + 1 };
                let page = if pages[*at] == COLD { random.u32(cold.clone()) } else { pages[*at] };
                (PageId(page), random.f64() < *write_share)
            }
        }
    }
}
