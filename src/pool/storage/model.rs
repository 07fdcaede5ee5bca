//! A model of a device: memory, and a wait after each copy. It has no cache, no garbage collection
//! and no variance.

use std::io;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::Storage;
use crate::latch::PageMut;
use crate::pool::{Page, PageId};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Latencies {
    pub read: Duration,
    pub write: Duration,
}

/// What a thread does until its operation is due.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wait {
    /// Watches the clock and keeps its core, like polled I/O. Precise even for a microsecond.
    Spin,
    /// Gives up its core, like a blocking call. It wakes some tens of microseconds late.
    Sleep,
}

pub(crate) struct ModelledDevice {
    memory: Box<dyn Storage>,
    /// Nanoseconds. Relaxed: they change only between timed spans, and publish nothing.
    read_ns: AtomicU64,
    write_ns: AtomicU64,
    /// Absent if any number of operations can run at once: the threads then share nothing here.
    channels: Option<Channels>,
    wait: Wait,
}

impl ModelledDevice {
    /// A device without latency, until it is given some.
    pub(crate) fn new(
        memory: impl Storage + 'static,
        parallelism: Option<NonZeroUsize>,
        wait: Wait,
    ) -> Self {
        Self {
            memory: Box::new(memory),
            read_ns: AtomicU64::new(0),
            write_ns: AtomicU64::new(0),
            channels: parallelism.map(|count| Channels::idle_since(Instant::now(), count)),
            wait,
        }
    }

    pub(crate) fn set_latencies(&self, latencies: Latencies) {
        self.read_ns.store(latencies.read.as_nanos() as u64, Ordering::Relaxed);
        self.write_ns.store(latencies.write.as_nanos() as u64, Ordering::Relaxed);
    }

    /// Starts `count` operations together and waits for the last.
    fn occupy(&self, count: usize, latency_ns: &AtomicU64) {
        let latency = Duration::from_nanos(latency_ns.load(Ordering::Relaxed));
        if latency.is_zero() {
            return;
        }
        let now = Instant::now();
        let due = self.channels.as_ref().map_or(now + latency, |it| it.book(now, count, latency));
        match self.wait {
            Wait::Spin => while Instant::now() < due {},
            Wait::Sleep => std::thread::sleep(due.saturating_duration_since(Instant::now())),
        }
    }
}

impl Storage for ModelledDevice {
    fn page_bytes(&self) -> usize {
        self.memory.page_bytes()
    }

    fn read(&self, id: PageId, into: &mut PageMut) -> io::Result<()> {
        self.memory.read(id, into)?;
        self.occupy(1, &self.read_ns);
        Ok(())
    }

    /// Writes one page a channel at a time, so that a read does not queue behind the whole batch.
    fn write(&self, pages: &[(PageId, Page)]) -> io::Result<()> {
        for wave in pages.chunks(self.channels.as_ref().map_or(usize::MAX, |it| it.count.get())) {
            self.memory.write(wave)?;
            self.occupy(wave.len(), &self.write_ns);
        }
        Ok(())
    }

    fn scan(&self, visit: &mut dyn FnMut(PageId, &Page)) -> io::Result<()> {
        self.memory.scan(visit)
    }
}

/// Each channel serves one operation at a time, in order of arrival.
struct Channels {
    count: NonZeroUsize,
    busy_until: Mutex<Vec<Instant>>,
}

impl Channels {
    fn idle_since(moment: Instant, count: NonZeroUsize) -> Self {
        Self { count, busy_until: Mutex::new(vec![moment; count.get()]) }
    }

    /// Gives each operation the channel that is free first, and says when the last one ends.
    fn book(&self, now: Instant, operations: usize, latency: Duration) -> Instant {
        let mut busy_until = self.busy_until.lock();
        let mut due = now;
        for _ in 0..operations {
            let channel = busy_until.iter_mut().min().expect("a device has a channel");
            due = now.max(*channel) + latency;
            *channel = due;
        }
        due
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operations_overlap_up_to_the_parallelism_and_then_queue() {
        let (origin, micros) = (Instant::now(), Duration::from_micros);
        let channels = Channels::idle_since(origin, NonZeroUsize::new(2).unwrap());
        let book = |at, count, latency| {
            (channels.book(origin + micros(at), count, micros(latency)) - origin).as_micros()
        };
        assert_eq!([book(0, 1, 300), book(0, 1, 100), book(50, 1, 100)], [300, 100, 200]);
        assert_eq!(book(1000, 3, 300), 1600);
        assert_eq!(book(1000, 1, 100), 1400);
    }
}
