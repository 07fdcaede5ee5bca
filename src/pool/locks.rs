//! The standard library's locks, or the model checker's.

use std::sync::{LockResult, PoisonError};

#[cfg(framebench_loom)]
pub(super) use loom::sync::{MutexGuard, RwLock, RwLockReadGuard, RwLockWriteGuard};
#[cfg(not(framebench_loom))]
pub(super) use std::sync::{MutexGuard, RwLock, RwLockReadGuard, RwLockWriteGuard};

pub(super) use crate::sync::Mutex;

/// A panic in one thread is reported by whoever joins it; the others need not panic too.
#[inline]
pub(super) fn unpoisoned<Guard>(outcome: LockResult<Guard>) -> Guard {
    outcome.unwrap_or_else(PoisonError::into_inner)
}
