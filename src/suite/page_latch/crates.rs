//! Other crates' locks as latches.

use crate::latch::{Latch, PageMut, PageRef};
use crate::sync::{acquired, unpoisoned};

pub(super) struct ParkingLot(parking_lot::RwLock<Box<[u64]>>);

impl Latch for ParkingLot {
    fn new(page: Box<[u64]>) -> Self {
        Self(page.into())
    }

    #[inline]
    fn read<R>(&self, look: impl Fn(PageRef<'_>) -> R) -> R {
        look(PageRef::Plain(&self.0.read()))
    }

    #[inline]
    fn write<R>(&self, change: impl FnOnce(PageMut<'_>) -> R) -> R {
        change(PageMut::Plain(&mut self.0.write()))
    }

    #[inline]
    fn try_write<R>(&self, change: impl FnOnce(PageMut<'_>) -> R) -> Option<R> {
        self.0.try_write().map(|mut page| change(PageMut::Plain(&mut page)))
    }
}

pub(super) struct ShardedLock(crossbeam_utils::sync::ShardedLock<Box<[u64]>>);

impl Latch for ShardedLock {
    fn new(page: Box<[u64]>) -> Self {
        Self(page.into())
    }

    #[inline]
    fn read<R>(&self, look: impl Fn(PageRef<'_>) -> R) -> R {
        look(PageRef::Plain(&unpoisoned(self.0.read())))
    }

    #[inline]
    fn write<R>(&self, change: impl FnOnce(PageMut<'_>) -> R) -> R {
        change(PageMut::Plain(&mut unpoisoned(self.0.write())))
    }

    #[inline]
    fn try_write<R>(&self, change: impl FnOnce(PageMut<'_>) -> R) -> Option<R> {
        acquired(self.0.try_write()).map(|mut page| change(PageMut::Plain(&mut page)))
    }
}
