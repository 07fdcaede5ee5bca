//! Locks that a panic does not disable.

use std::ops::DerefMut;
use std::sync::{LockResult, PoisonError, TryLockError, TryLockResult};

use super::Mutex;

/// Ignores poison, so code that may panic must run only while the value is whole.
#[derive(Debug, Default)]
pub(crate) struct Locked<T>(Mutex<T>);

impl<T> Locked<T> {
    pub(crate) fn new(value: T) -> Self {
        Self(Mutex::new(value))
    }

    #[inline]
    pub(crate) fn lock(&self) -> impl DerefMut<Target = T> {
        unpoisoned(self.0.lock())
    }

    #[inline]
    pub(crate) fn try_lock(&self) -> Option<impl DerefMut<Target = T>> {
        acquired(self.0.try_lock())
    }
}

/// The guard, poisoned or not. Whoever joins the thread that panicked reports the panic.
#[inline]
pub(crate) fn unpoisoned<Guard>(outcome: LockResult<Guard>) -> Guard {
    outcome.unwrap_or_else(PoisonError::into_inner)
}

/// The guard, poisoned or not, unless another thread holds the lock.
#[inline]
pub(crate) fn acquired<Guard>(attempt: TryLockResult<Guard>) -> Option<Guard> {
    match attempt {
        Ok(guard) => Some(guard),
        Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
        Err(TryLockError::WouldBlock) => None,
    }
}
