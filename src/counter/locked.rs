//! One hand behind a lock (Gilbert 2019, 3.2.1 and 3.2.2).

use super::{CounterHandle, counter_by_reference, step};
use crate::sync::{CachePadded, Locked, SpinLock};
use crate::{FrameCount, FrameId};

/// One hand behind the standard library's mutex.
pub struct StdMutex {
    hand: CachePadded<Locked<u32>>,
    frames: FrameCount,
}

counter_by_reference!(StdMutex, |frames| Self { hand: Locked::new(0).into(), frames });

impl CounterHandle for &StdMutex {
    #[inline]
    fn advance(&mut self) -> FrameId {
        step(&mut self.hand.lock(), self.frames)
    }
}

/// One hand behind parking_lot's mutex.
#[cfg(feature = "suite")]
pub(crate) struct ParkingLot {
    hand: CachePadded<parking_lot::Mutex<u32>>,
    frames: FrameCount,
}

#[cfg(feature = "suite")]
counter_by_reference!(ParkingLot, |frames| Self { hand: CachePadded::default(), frames });

#[cfg(feature = "suite")]
impl CounterHandle for &ParkingLot {
    #[inline]
    fn advance(&mut self) -> FrameId {
        step(&mut self.hand.lock(), self.frames)
    }
}

/// One hand behind a test-and-set lock that retries without a pause.
pub struct Spinlock {
    hand: CachePadded<SpinLock<u32>>,
    frames: FrameCount,
}

counter_by_reference!(Spinlock, |frames| Self { hand: SpinLock::new(0).into(), frames });

impl CounterHandle for &Spinlock {
    #[inline]
    fn advance(&mut self) -> FrameId {
        self.hand.with_eager(|hand| step(hand, self.frames))
    }
}

/// One hand behind a spinlock whose waiters back off, and in the end yield their core.
pub struct SpinlockBackoff(Spinlock);

counter_by_reference!(SpinlockBackoff, |frames| Self(super::Counter::new(frames)));

impl CounterHandle for &SpinlockBackoff {
    #[inline]
    fn advance(&mut self) -> FrameId {
        self.0.hand.with(|hand| step(hand, self.0.frames))
    }
}
