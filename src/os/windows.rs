//! Windows, which divides CPUs into groups of up to 64. A CPU's id is its place in its group, plus
//! 64 for each group before.

use std::mem::offset_of;
use std::os::windows::io::{AsRawHandle, HandleOrNull, OwnedHandle};
use std::ptr;

use windows_sys::Win32::Foundation::FILETIME;
use windows_sys::Win32::System::SystemInformation::{
    CACHE_RELATIONSHIP, CacheData, GROUP_AFFINITY, GetLogicalProcessorInformationEx,
    LOGICAL_PROCESSOR_RELATIONSHIP, NUMA_NODE_RELATIONSHIP, PROCESSOR_RELATIONSHIP, RelationCache,
    RelationNumaNode, RelationNumaNodeEx, RelationProcessorCore, RelationProcessorPackage,
    SYSTEM_LOGICAL_PROCESSOR_INFORMATION_EX as Record,
};
use windows_sys::Win32::System::Threading::{
    ALL_PROCESSOR_GROUPS, GetActiveProcessorCount, GetCurrentProcess, GetCurrentThread,
    GetCurrentThreadId, GetProcessAffinityMask, GetProcessTimes, GetSystemTimes,
    GetThreadGroupAffinity, OpenThread, SetThreadGroupAffinity, SetThreadPriority,
    THREAD_PRIORITY_IDLE, THREAD_SET_INFORMATION,
};

use super::system::{Cpu, CpuTimes, OsThread, System};

const GROUP: usize = usize::BITS as usize;

pub(crate) struct Windows;

impl System for Windows {
    /// std counts one group only.
    fn cpu_quota() -> usize {
        // SAFETY: the call takes one integer.
        (unsafe { GetActiveProcessorCount(ALL_PROCESSOR_GROUPS) } as usize).max(1)
    }

    fn first_level_cache_kib() -> Option<u32> {
        let is_wanted = |cache: &Unit| {
            let kind = cache.detail(offset_of!(CACHE_RELATIONSHIP, Type)).map(i32::from_ne_bytes);
            cache.level() == Some(1) && kind == Some(CacheData)
        };
        let size = |cache: Unit| cache.detail(offset_of!(CACHE_RELATIONSHIP, CacheSize));
        let sizes = caches().into_iter().filter(is_wanted).filter_map(size);
        sizes.map(|bytes| u32::from_ne_bytes(bytes) / 1024).max()
    }

    fn allowed_cpus() -> Option<Vec<Cpu>> {
        let places = offset_of!(PROCESSOR_RELATIONSHIP, GroupMask);
        let cores = units(RelationProcessorCore, places)?;
        let sockets = units(RelationProcessorPackage, places)?;
        let (nodes, caches, confinement) = (nodes(), caches(), confinement());
        let describe = |core: &Unit, id: usize| {
            let among = |units: &[Unit]| units.iter().position(|it| it.cpus.contains(&id));
            let own_caches = caches.iter().filter(|it| it.cpus.contains(&id));
            let class = core.detail(offset_of!(PROCESSOR_RELATIONSHIP, EfficiencyClass));
            Cpu {
                id,
                socket: among(&sockets).unwrap_or(0) as i64,
                core: core.cpus[0],
                cache: own_caches.max_by_key(|it| it.level()).map_or(0, |it| it.cpus[0]),
                node: among(&nodes).unwrap_or(0),
                // Classes count up from 0, the slowest.
                speed: class.map_or(0, |[class]| u32::from(class) + 1),
            }
        };
        let all = cores.iter().flat_map(|core| core.cpus.iter().map(|&id| describe(core, id)));
        Some(all.filter(|cpu| confinement.as_ref().is_none_or(|it| it.contains(&cpu.id))).collect())
    }

    fn pin(cpu: usize) -> bool {
        let Ok(group) = u16::try_from(cpu / GROUP) else { return false };
        let place = GROUP_AFFINITY { Mask: 1 << (cpu % GROUP), Group: group, Reserved: [0; 3] };
        // SAFETY: the first pointer is to a `GROUP_AFFINITY`, and the second may be null.
        unsafe { SetThreadGroupAffinity(GetCurrentThread(), &place, ptr::null_mut()) != 0 }
    }

    fn current_thread() -> Option<OsThread> {
        // SAFETY: the call takes no argument.
        Some(OsThread(unsafe { GetCurrentThreadId() }))
    }

    fn demote(thread: OsThread) {
        // SAFETY: the call takes integers, and gives null or a handle that is ours to close.
        let opened = unsafe {
            HandleOrNull::from_raw_handle(OpenThread(THREAD_SET_INFORMATION, 0, thread.0))
        };
        if let Ok(handle) = OwnedHandle::try_from(opened) {
            // SAFETY: the handle is open.
            unsafe { SetThreadPriority(handle.as_raw_handle(), THREAD_PRIORITY_IDLE) };
        }
    }

    /// Windows gives only the sum over a group, which serves if we use just that.
    fn cpu_times(cpus: &[usize]) -> Option<CpuTimes> {
        if cpus.len() != Self::cpu_quota() || cpus.iter().any(|&id| id >= GROUP) {
            return None;
        }
        let mut times = [FILETIME::default(); 7];
        let [idle, kernel, user, began, ended, our_kernel, our_user] = &mut times;
        // SAFETY: each pointer is to a writable `FILETIME`.
        let told = unsafe {
            GetSystemTimes(idle, kernel, user) != 0
                && GetProcessTimes(GetCurrentProcess(), began, ended, our_kernel, our_user) != 0
        };
        let [idle, kernel, user, _, _, our_kernel, our_user] =
            times.map(|it| u64::from(it.dwHighDateTime) << 32 | u64::from(it.dwLowDateTime));
        // The kernel's time includes the idle time.
        let (all, ours) = (kernel + user, our_kernel + our_user);
        told.then_some(CpuTimes { all, busy: all.saturating_sub(idle), ours, stolen: None })
    }
}

fn cpus_in(place: GROUP_AFFINITY) -> impl Iterator<Item = usize> {
    let bits = (0..GROUP).filter(move |bit| place.Mask >> bit & 1 == 1);
    bits.map(move |bit| usize::from(place.Group) * GROUP + bit)
}

/// The calling thread's CPUs, if they are fewer than its group has. If not, any group is open.
fn confinement() -> Option<Vec<usize>> {
    let (mut own, mut of_process, mut of_group) = (GROUP_AFFINITY::default(), 0, 0);
    // SAFETY: each pointer is to a writable value of its type.
    let told = unsafe {
        GetThreadGroupAffinity(GetCurrentThread(), &mut own) != 0
            && GetProcessAffinityMask(GetCurrentProcess(), &mut of_process, &mut of_group) != 0
    };
    // A process that has threads in several groups is told no masks.
    (told && of_group != 0 && own.Mask != of_group).then(|| cpus_in(own).collect())
}

/// A core, socket, cache or memory node.
struct Unit {
    cpus: Vec<usize>,
    /// The bytes of the `..._RELATIONSHIP` for its kind.
    details: Vec<u8>,
}

impl Unit {
    fn detail<const BYTES: usize>(&self, offset: usize) -> Option<[u8; BYTES]> {
        self.details.get(offset..)?.first_chunk().copied()
    }

    /// The level of a unit that is a cache.
    fn level(&self) -> Option<u8> {
        self.detail(offset_of!(CACHE_RELATIONSHIP, Level)).map(|[level]| level)
    }
}

/// From Server 2022 on a node can span groups, and only the first kind of request tells them all.
/// Earlier systems know only the second.
fn nodes() -> Vec<Unit> {
    let places = offset_of!(NUMA_NODE_RELATIONSHIP, Anonymous);
    let mut answers =
        [RelationNumaNodeEx, RelationNumaNode].into_iter().filter_map(|kind| units(kind, places));
    answers.find(|nodes| !nodes.is_empty()).unwrap_or_default()
}

fn caches() -> Vec<Unit> {
    units(RelationCache, offset_of!(CACHE_RELATIONSHIP, Anonymous)).unwrap_or_default()
}

/// All of one kind, whose details end in a place for each group, from the offset `places` on.
fn units(kind: LOGICAL_PROCESSOR_RELATIONSHIP, places: usize) -> Option<Vec<Unit>> {
    let mut length = 0;
    // SAFETY: with no buffer it only writes the length that it needs.
    unsafe { GetLogicalProcessorInformationEx(kind, ptr::null_mut(), &mut length) };
    let mut words = vec![0u64; (length as usize).div_ceil(8)];
    // SAFETY: the buffer is aligned for a record, and has at least `length` writable bytes.
    if unsafe { GetLogicalProcessorInformationEx(kind, words.as_mut_ptr().cast(), &mut length) }
        == 0
    {
        return None;
    }
    // Records differ in size. Each is a header and then the details.
    let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_ne_bytes()).collect();
    let (mut rest, mut units) = (bytes.get(..length as usize)?, Vec::new());
    while !rest.is_empty() {
        let size = rest.get(offset_of!(Record, Size)..)?.first_chunk()?;
        let (record, after) = rest.split_at_checked(u32::from_ne_bytes(*size) as usize)?;
        let details = record.get(offset_of!(Record, Anonymous)..)?;
        let places = details.get(places..)?.chunks_exact(size_of::<GROUP_AFFINITY>());
        // SAFETY: the chunk has the size of a `GROUP_AFFINITY`, for which any bytes are valid.
        let read =
            |chunk: &[u8]| unsafe { chunk.as_ptr().cast::<GROUP_AFFINITY>().read_unaligned() };
        let cpus = places.map(read).flat_map(cpus_in).collect();
        units.push(Unit { cpus, details: details.to_vec() });
        rest = after;
    }
    Some(units)
}
