//! Calibrated work between operations, which touches no shared memory and reads no clock.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use super::consume;
use crate::FrameId;

/// A fixed number of turns of a chain of dependent multiplications. Its speed is set by the
/// multiplier's latency, not by how the loop happens to be aligned or unrolled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub(crate) struct BusyWork {
    turns: u64,
}

static NANOS_PER_TURN: LazyLock<f64> = LazyLock::new(|| {
    let work = BusyWork { turns: 200_000 };
    let time = |_| {
        let start = Instant::now();
        work.run(&mut 1);
        start.elapsed()
    };
    // The fastest try is the one that nothing interrupted.
    let fastest = (0..25).map(time).min().unwrap_or_default();
    fastest.as_nanos().max(1) as f64 / work.turns as f64
});

impl BusyWork {
    pub(crate) const NONE: Self = Self { turns: 0 };

    pub(crate) fn lasting(time: Duration) -> Self {
        if time.is_zero() {
            return Self::NONE;
        }
        Self { turns: (time.as_nanos() as f64 / *NANOS_PER_TURN).round().max(1.0) as u64 }
    }

    /// Does the work. Each call continues the caller's `chain`, so that the processor cannot run
    /// two calls at once.
    #[inline(always)]
    pub(crate) fn run(self, chain: &mut u64) {
        for _ in 0..self.turns {
            *chain = chain.wrapping_mul(*chain) | 3;
            consume(FrameId::new(*chain as u32));
        }
    }
}
