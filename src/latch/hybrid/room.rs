//! Where waiters sleep. All latches share a few rooms, so that a latch needs only a flag.

use std::time::Duration;

use crate::sync::{Condvar, Mutex, unpoisoned};

const ROOM_BITS: u32 = 8;

#[cfg(not(framebench_loom))]
static ROOMS: [Room; 1 << ROOM_BITS] =
    [const { Room { lock: Mutex::new(()), sleepers: Condvar::new() } }; _];
#[cfg(framebench_loom)]
loom::lazy_static! {
    static ref ROOMS: [Room; 1] = [Room { lock: Mutex::new(()), sleepers: Condvar::new() }];
}

#[repr(align(64))]
pub(super) struct Room {
    lock: Mutex<()>,
    sleepers: Condvar,
}

impl Room {
    pub(super) fn of<T>(latch: &T) -> &'static Self {
        let hash = (std::ptr::from_ref(latch).addr() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        &ROOMS[(hash >> (64 - ROOM_BITS)) as usize % ROOMS.len()]
    }

    /// No wake-up is lost between `is_blocked` and the sleep. One meant for another latch may end it.
    pub(super) fn sleep_if(&self, is_blocked: impl FnOnce() -> bool, longest: Option<Duration>) {
        let lock = unpoisoned(self.lock.lock());
        if is_blocked() {
            match longest {
                Some(longest) => drop(self.sleepers.wait_timeout(lock, longest)),
                None => drop(self.sleepers.wait(lock)),
            }
        }
    }

    /// Wakes everybody who went to sleep before `clear_flag` ran.
    pub(super) fn wake_all(&self, clear_flag: impl FnOnce()) {
        let lock = self.lock.lock();
        clear_flag();
        drop(lock);
        self.sleepers.notify_all();
    }
}
