//! One hand in one atomic integer (Gilbert 2019, 3.2.3 and 3.2.6).
//!
//! A hand publishes no other data, so Relaxed is enough wherever there is no listing to follow.

use super::{CounterHandle, counter_by_reference, step};
use crate::sync::CachePadded;
use crate::sync::atomic::{AtomicU32, AtomicU64, Ordering};
use crate::{FrameCount, FrameId};

/// A 64-bit count that only grows, divided by the pool size at each use.
pub struct Modulo {
    count: CachePadded<AtomicU64>,
    frames: FrameCount,
}

counter_by_reference!(Modulo, |frames| Self { count: AtomicU64::new(0).into(), frames });

impl CounterHandle for &Modulo {
    #[inline]
    fn advance(&mut self) -> FrameId {
        let count = self.count.fetch_add(1, Ordering::Relaxed);
        FrameId::new((count % u64::from(self.frames.get())) as u32)
    }
}

/// The thesis's lock-free counter, as printed. **Its sweep is not exact**: use [`Cas`].
///
/// Two threads can read the same frame before either moves the hand, and then the next is skipped.
/// Even on one thread, frame 0 comes twice in every pass after the first.
pub struct LockFree {
    hand: CachePadded<AtomicU32>,
    frames: FrameCount,
}

counter_by_reference!(LockFree, |frames| Self { hand: AtomicU32::new(0).into(), frames });

impl CounterHandle for &LockFree {
    #[inline]
    fn advance(&mut self) -> FrameId {
        // SeqCst pairs with nothing here; it is what the listing's C++ operators mean.
        let picked = self.hand.load(Ordering::SeqCst);
        if picked < self.frames.get() {
            self.hand.fetch_add(1, Ordering::SeqCst);
            FrameId::new(picked)
        } else {
            std::hint::cold_path();
            self.hand.store(0, Ordering::SeqCst);
            FrameId::new(0)
        }
    }
}

/// An exact lock-free hand, moved by compare-and-swap.
pub struct Cas {
    hand: CachePadded<AtomicU32>,
    frames: FrameCount,
}

counter_by_reference!(Cas, |frames| Self { hand: AtomicU32::new(0).into(), frames });

impl CounterHandle for &Cas {
    #[inline]
    fn advance(&mut self) -> FrameId {
        let mut seen = self.hand.load(Ordering::Relaxed);
        loop {
            let mut moved = seen;
            let frame = step(&mut moved, self.frames);
            match self.hand.compare_exchange_weak(seen, moved, Ordering::Relaxed, Ordering::Relaxed)
            {
                Ok(_) => return frame,
                Err(now) => seen = now,
            }
        }
    }
}
