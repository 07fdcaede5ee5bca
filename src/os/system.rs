//! What the suite asks of a system, and the answers that need no knowledge of which one it is.

use std::num::NonZeroUsize;

use sysinfo::{CpuRefreshKind, MemoryRefreshKind, RefreshKind};

/// A logical CPU that the process may use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cpu {
    pub id: usize,
    pub socket: i64,
    /// The lowest id among the CPUs that share its physical core.
    pub core: usize,
    /// The lowest id among the CPUs that share its last-level cache; 0 if the system does not tell.
    pub cache: usize,
    /// The CPU's memory (NUMA) node; 0 if the system does not tell.
    pub node: usize,
    /// Grows with the core's speed, in any unit; 0 if the system does not tell.
    pub speed: u32,
}

/// The system's number for a thread.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct OsThread(pub(super) u32);

/// Running totals over some CPUs, all in one unit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct CpuTimes {
    pub all: u64,
    /// Spent in any process.
    pub busy: u64,
    /// Spent in this process.
    pub ours: u64,
    /// Withheld by a hypervisor, where the system tells.
    pub stolen: Option<u64>,
}

/// Each default is the portable path. `None` means that the system does not tell.
pub(crate) trait System {
    fn cpu_name() -> Option<String> {
        cpu_brand()
    }

    /// The kernel's version.
    fn release() -> Option<String> {
        sysinfo::System::kernel_version().ok()
    }

    /// The bytes that the process can still have.
    fn available_memory() -> Option<u64> {
        unused_memory()
    }

    /// The bytes that `ulimit -v` and `-d` leave once so many further threads run, if either is set.
    fn memory_under_ulimit(_threads: usize) -> Option<u64> {
        None
    }

    /// The bytes that `malloc` has handed out.
    fn heap_in_use() -> Option<usize> {
        None
    }

    /// The cores of the whole machine.
    fn physical_cores() -> Option<usize> {
        sysinfo::System::physical_core_count().ok().filter(|&cores| cores > 0)
    }

    /// The size of the largest first-level data cache.
    fn first_level_cache_kib() -> Option<u32> {
        None
    }

    /// How many CPUs the process may keep busy. On Linux, std heeds a control group's quota.
    fn cpu_quota() -> usize {
        std::thread::available_parallelism().map_or(1, NonZeroUsize::get)
    }

    /// The CPUs to which the calling thread may be pinned.
    fn allowed_cpus() -> Option<Vec<Cpu>> {
        None
    }

    /// Confines the calling thread to one CPU, and says whether that worked.
    fn pin(_cpu: usize) -> bool {
        false
    }

    /// Takes the calling thread to this CPU. Where a pinned thread would count only one CPU, or hand
    /// its pin on to the threads that it starts, the thread is then set free again.
    fn move_to(cpu: usize) -> bool {
        Self::pin(cpu)
    }

    fn current_thread() -> Option<OsThread> {
        None
    }

    /// Gives the thread the lowest priority, if the system lets us.
    fn demote(_: OsThread) {}

    /// The totals over `cpus`, which is empty where threads are not pinned.
    fn cpu_times(_cpus: &[usize]) -> Option<CpuTimes> {
        None
    }
}

/// Any system, as it looks to a build that does not know it.
#[cfg(test)]
pub(crate) struct Portable;

#[cfg(test)]
impl System for Portable {}

pub(super) fn cpu_brand() -> Option<String> {
    let wanted = RefreshKind::nothing().with_cpu(CpuRefreshKind::nothing());
    let system = sysinfo::System::new_with_specifics(wanted).ok()?;
    Some(system.cpus().first()?.brand().trim().to_owned()).filter(|brand| !brand.is_empty())
}

/// The machine's, whatever limits the process has.
pub(super) fn unused_memory() -> Option<u64> {
    let wanted = RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram());
    let system = sysinfo::System::new_with_specifics(wanted).ok()?;
    Some(system.available_memory()).filter(|&bytes| bytes > 0)
}
