//! What the primitives synchronise with. Under `--cfg framebench_loom` these are loom's types, so
//! the model checker runs the code that ships.

mod backoff;
mod cell;
#[cfg(all(test, not(framebench_loom)))]
pub(crate) mod deadline_test;
pub(crate) mod epoch;
mod locked;
mod sleep_lock;
#[cfg(all(test, target_os = "linux", not(framebench_loom)))]
pub(crate) mod sleep_test;
mod spinlock;
mod thread;

pub(crate) use backoff::{Backoff, wait_until};
pub(crate) use cell::UnsafeCell;
pub(crate) use crossbeam_utils::CachePadded;
pub(crate) use locked::{Locked, acquired, unpoisoned};
pub(crate) use sleep_lock::SleepLock;
pub(crate) use spinlock::SpinLock;
pub(crate) use thread::this_thread;

#[cfg(framebench_loom)]
pub(crate) use loom::sync::{Condvar, Mutex, RwLock, atomic};
#[cfg(not(framebench_loom))]
pub(crate) use std::sync::{Condvar, Mutex, RwLock, atomic};
