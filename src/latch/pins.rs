//! A count of those who keep a page in its frame without holding the latch.

use crate::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// Set while the count has stayed above 0 ever since `watch`.
const WATCHED: u32 = 1 << 31;

/// Relaxed throughout: a pin lends no data, and the owner's locks order a new pin before a check.
#[derive(Default)]
pub(crate) struct Pins(AtomicU32);

impl Pins {
    pub(crate) fn any(&self) -> bool {
        self.0.load(Relaxed) != 0
    }

    pub(crate) fn add(&self) {
        self.0.fetch_add(1, Relaxed);
    }

    pub(crate) fn remove(&self) {
        let lower = |pins: u32| Some(if pins - 1 == WATCHED { 0 } else { pins - 1 });
        _ = self.0.fetch_update(Relaxed, Relaxed, lower);
    }

    /// Begins to watch for a moment without pins, and says whether there are any now.
    pub(crate) fn watch(&self) -> bool {
        self.0.fetch_update(Relaxed, Relaxed, |pins| (pins != 0).then_some(pins | WATCHED)).is_ok()
    }

    /// Ends the watch, and says whether there was a pin throughout.
    pub(crate) fn unwatch(&self) -> bool {
        self.0.fetch_and(!WATCHED, Relaxed) & WATCHED != 0
    }
}
