//! A page behind one of the standard library's locks.

use super::{Latch, PageMut, PageRef};
use crate::sync::{Mutex, RwLock, acquired, unpoisoned};

/// A page behind the standard library's `RwLock`.
pub struct StdRwLock(RwLock<Box<[u64]>>);

impl Latch for StdRwLock {
    fn new(page: Box<[u64]>) -> Self {
        Self(RwLock::new(page))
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

/// A page behind the standard library's `Mutex`, so that readers too take turns.
pub struct StdMutex(Mutex<Box<[u64]>>);

impl Latch for StdMutex {
    fn new(page: Box<[u64]>) -> Self {
        Self(Mutex::new(page))
    }

    #[inline]
    fn read<R>(&self, look: impl Fn(PageRef<'_>) -> R) -> R {
        look(PageRef::Plain(&unpoisoned(self.0.lock())))
    }

    #[inline]
    fn write<R>(&self, change: impl FnOnce(PageMut<'_>) -> R) -> R {
        change(PageMut::Plain(&mut unpoisoned(self.0.lock())))
    }

    #[inline]
    fn try_write<R>(&self, change: impl FnOnce(PageMut<'_>) -> R) -> Option<R> {
        acquired(self.0.try_lock()).map(|mut page| change(PageMut::Plain(&mut page)))
    }
}
