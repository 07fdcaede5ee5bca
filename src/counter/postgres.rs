//! The design of `ClockSweepTick` in PostgreSQL's buffer manager.

use super::{CounterHandle, counter_by_reference};
use crate::sync::CachePadded;
use crate::sync::atomic::{AtomicU32, Ordering};
use crate::{FrameCount, FrameId};

/// A 32-bit fetch-and-add, folded back into the pool by the thread that draws the wrapping value.
///
/// PostgreSQL also counts passes for its background writer, under a lock taken once a pass; that is
/// left out.
pub struct Postgres {
    /// Congruent to the next frame. Relaxed throughout: it publishes no other data.
    hand: CachePadded<AtomicU32>,
    frames: FrameCount,
}

counter_by_reference!(Postgres, |frames| Self { hand: AtomicU32::new(0).into(), frames });

impl Postgres {
    /// Until this succeeds the others pay for a division. If no fold succeeded for 2^32 draws the
    /// hand would overflow and jump, once.
    #[cold]
    fn wrap(&self, drawn: u32) -> u32 {
        let frames = self.frames.get();
        if drawn.is_multiple_of(frames) {
            let mut seen = drawn.wrapping_add(1);
            while let Err(now) = self.hand.compare_exchange(
                seen,
                seen % frames,
                Ordering::Relaxed,
                Ordering::Relaxed,
            ) {
                seen = now;
            }
        }
        drawn % frames
    }
}

impl CounterHandle for &Postgres {
    #[inline]
    fn advance(&mut self) -> FrameId {
        let drawn = self.hand.fetch_add(1, Ordering::Relaxed);
        FrameId::new(if drawn < self.frames.get() { drawn } else { self.wrap(drawn) })
    }
}
