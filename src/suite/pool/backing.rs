//! The storage under each experiment.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use crate::measure::Fault;
use crate::os::FOLDER_VARIABLE;
use crate::pool::storage::{
    Latencies, Memory, ModelledDevice, STAMPED_BYTES, Stamps, Storage, TemporaryFile, Wait,
};
use crate::pool::{PAGE_BYTES, Page, PageId};
use crate::results::StorageFacts;
use crate::verdict::median;

const FLASH: Latencies =
    Latencies { read: Duration::from_micros(100), write: Duration::from_micros(300) };
const FLASH_CHANNELS: NonZeroUsize = NonZeroUsize::new(8).unwrap();
/// How many reads, and writes, a probe times.
const PROBES: usize = 51;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Medium {
    /// Small pages that cost nothing to read, which leaves a miss little but the parts.
    Stamps,
    /// Small pages that can be written, under a load that mostly hits.
    Hits,
    /// The load of `Hits`, but a read takes the run's cost of a miss.
    PricedMisses,
    /// The load of `Hits`, but with pages of full size that a miss copies into the frame.
    WholePages,
    Memory,
    /// A model whose reads take the workload's miss cost, with any number at once.
    Polled,
    /// A model of a device that writes more slowly than it reads.
    Flash,
    File,
}

impl Medium {
    /// Pools that write each get storage of their own; the others share one.
    pub(super) const fn is_written(self) -> bool {
        self.mostly_hits() || self.is_slow()
    }

    pub(super) const fn mostly_hits(self) -> bool {
        matches!(self, Self::Hits | Self::PricedMisses | Self::WholePages)
    }

    pub(super) const fn page_bytes(self) -> usize {
        match self {
            Self::Stamps | Self::Hits | Self::PricedMisses => STAMPED_BYTES,
            _ => PAGE_BYTES,
        }
    }

    /// A pool on such storage takes long to warm up, and so is small and built only once.
    pub(super) const fn is_slow(self) -> bool {
        matches!(self, Self::Flash | Self::File)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pace {
    Instant,
    /// Reads take time: the workload's own cost of a miss in microseconds, if it has one.
    Timed(Option<u64>),
}

/// The storage of a stage's pools, made when the first needs it.
#[derive(Default)]
pub(super) struct SharedBacking(Mutex<Option<Backing>>);

impl SharedBacking {
    pub(super) fn get(
        &self,
        medium: Medium,
        pages: u32,
        miss_cost: Duration,
    ) -> Result<Backing, Fault> {
        let mut shared = self.0.lock();
        let backing = shared.clone().map_or_else(|| Backing::new(medium, pages, miss_cost), Ok)?;
        *shared = Some(backing.clone()).filter(|_| !medium.is_written());
        Ok(backing)
    }

    pub(super) fn release(&self) {
        *self.0.lock() = None;
    }
}

#[derive(Clone)]
pub(super) enum Backing {
    Stamps(Arc<Stamps>),
    Memory(Arc<Memory>),
    /// A device, and the cost of a miss for a workload that has none of its own.
    Polled(Arc<ModelledDevice>, Duration),
    Flash(Arc<ModelledDevice>),
    File(Arc<TemporaryFile>),
}

impl Backing {
    fn new(medium: Medium, pages: u32, miss_cost: Duration) -> Result<Self, Fault> {
        let model = |parallelism, wait| {
            Arc::new(ModelledDevice::new(Memory::new(pages), parallelism, wait))
        };
        let stamps = || Stamps::new(pages, medium.page_bytes());
        Ok(match medium {
            Medium::Stamps => Self::Stamps(Arc::new(Stamps::read_only(pages))),
            Medium::Hits | Medium::WholePages => Self::Stamps(Arc::new(stamps())),
            Medium::PricedMisses => {
                Self::Polled(Arc::new(ModelledDevice::new(stamps(), None, Wait::Spin)), miss_cost)
            }
            Medium::Memory => Self::Memory(Arc::new(Memory::new(pages))),
            Medium::Polled => Self::Polled(model(None, Wait::Spin), miss_cost),
            Medium::Flash => Self::Flash(model(Some(FLASH_CHANNELS), Wait::Sleep)),
            Medium::File => {
                let folder = std::env::temp_dir();
                Self::File(Arc::new(TemporaryFile::new(&folder, pages).map_err(|error| {
                    let folder = folder.display();
                    format!("could not make its file in {folder} ({error}): set {FOLDER_VARIABLE} to a folder with room")
                })?))
            }
        })
    }

    pub(super) fn storage(&self) -> Arc<dyn Storage> {
        match self {
            Self::Stamps(stamps) => stamps.clone(),
            Self::Memory(memory) => memory.clone(),
            Self::Polled(device, _) | Self::Flash(device) => device.clone(),
            Self::File(file) => file.clone(),
        }
    }

    /// Gives a model its latencies, or takes them away.
    pub(super) fn set_pace(&self, pace: Pace) {
        match self {
            Self::Polled(device, otherwise) => {
                let read = match pace {
                    Pace::Instant => Duration::ZERO,
                    Pace::Timed(micros) => micros.map_or(*otherwise, Duration::from_micros),
                };
                device.set_latencies(Latencies { read, ..Latencies::default() });
            }
            Self::Flash(it) if pace == Pace::Instant => it.set_latencies(Latencies::default()),
            Self::Flash(it) => it.set_latencies(FLASH),
            Self::Stamps(_) | Self::Memory(_) | Self::File(_) => {}
        }
    }

    /// Why the figures on this storage say nothing of a device, if they do not.
    pub(super) fn warning(&self) -> Option<String> {
        let Self::File(file) = self else { return None };
        let cause = match (file.is_in_memory(), file.is_direct()) {
            (true, _) => "keeps its files in memory",
            (false, false) => "has no direct I/O",
            (false, true) => return None,
        };
        Some(format!(
            "The file system of the temporary folder {cause}, so `writes-file` measured memory and \
             no device. Set {FOLDER_VARIABLE} to a folder on the device that you want to measure."
        ))
    }

    /// Times single operations under this workload. A probe writes back only what it has just read.
    pub(super) fn probe(&self, pace: Pace, pages: u32) -> Result<StorageFacts, Fault> {
        self.set_pace(pace);
        let (storage, mut random) = (self.storage(), fastrand::Rng::with_seed(pages.into()));
        let (mut reads, mut writes) = (Vec::new(), Vec::new());
        let nanos_since = |began: Instant| began.elapsed().as_nanos() as f64;
        let failed = |error| format!("could not probe its storage: {error}");
        let mut batch = [(PageId(0), Page::blank(storage.page_bytes()))];
        for _ in 0..PROBES {
            batch[0].0 = PageId(random.u32(..pages));
            let began = Instant::now();
            storage.read(batch[0].0, &mut batch[0].1.words_mut()).map_err(failed)?;
            reads.push(nanos_since(began));
            if matches!(self, Self::Flash(_) | Self::File(_)) {
                let began = Instant::now();
                storage.write(&batch).map_err(failed)?;
                writes.push(nanos_since(began));
            }
        }
        Ok(StorageFacts {
            description: self.describe(),
            direct_io: if let Self::File(file) = self { Some(file.is_direct()) } else { None },
            read_ns: median(reads).unwrap_or_default(),
            write_ns: median(writes),
        })
    }

    fn describe(&self) -> String {
        match self {
            Self::Stamps(it) => {
                format!("none: a miss only fills a page of {} bytes", it.page_bytes())
            }
            Self::Memory(memory) => format!("memory, with pages of {} bytes", memory.page_bytes()),
            Self::Polled(it, _) => format!(
                "a model, in which a miss copies a page of {} bytes and then spins for the cost of a miss",
                it.page_bytes()
            ),
            Self::Flash(_) => format!(
                "a model with {FLASH_CHANNELS} channels, which sleeps {:?} for a read and {:?} for a write",
                FLASH.read, FLASH.write
            ),
            Self::File(file) if file.is_in_memory() => {
                "a temporary file on a file system in memory".into()
            }
            Self::File(file) if file.is_direct() => "a temporary file, with direct I/O".into(),
            Self::File(_) => "a temporary file, through the system's cache".into(),
        }
    }
}
