//! Linux, with glibc or musl.

mod cgroup;
mod procfs;
#[cfg(test)]
mod tests;
mod ulimit;

use std::ffi::c_ulong;
use std::path::Path;

use super::system::{self, Cpu, CpuTimes, OsThread, System};

/// Room for 8,192 CPUs, the kernel's own limit; `cpu_set_t` stops at 1,024.
type Mask = [c_ulong; 8192 / WORD];
const WORD: usize = c_ulong::BITS as usize;

pub(crate) struct Linux;

/// Where `proc` and `sys` lie. Tests make up their own.
fn root() -> &'static Path {
    Path::new("/")
}

/// The CPUs that the calling thread may use.
fn affinity() -> Option<Mask> {
    let mut mask: Mask = [0; _];
    // SAFETY: the pointer is to as many writable bytes as the size says.
    let status = unsafe { libc::sched_getaffinity(0, size_of::<Mask>(), mask.as_mut_ptr().cast()) };
    (status == 0).then_some(mask)
}

fn set_affinity(mask: &Mask) -> bool {
    // SAFETY: the pointer is to as many readable bytes as the size says.
    unsafe { libc::sched_setaffinity(0, size_of::<Mask>(), mask.as_ptr().cast()) == 0 }
}

impl System for Linux {
    fn cpu_name() -> Option<String> {
        procfs::cpu_name(root(), system::cpu_brand)
    }

    fn available_memory() -> Option<u64> {
        let limits = [cgroup::memory_left(root()), Self::memory_under_ulimit(0)];
        system::unused_memory().into_iter().chain(limits.into_iter().flatten()).min()
    }

    fn memory_under_ulimit(threads: usize) -> Option<u64> {
        // SAFETY: the call takes one integer.
        let cpus = unsafe { libc::sysconf(libc::_SC_NPROCESSORS_ONLN) };
        ulimit::memory_left(root(), threads, cpus.max(1) as usize)
    }

    #[cfg(target_env = "gnu")]
    fn heap_in_use() -> Option<usize> {
        type Mallinfo2 = extern "C" fn() -> libc::mallinfo2;
        // SAFETY: the name is a C string, and the symbol is missing (null) or has this signature.
        // Linking to it instead would fail before glibc 2.33.
        let mallinfo2: Option<Mallinfo2> =
            unsafe { std::mem::transmute(libc::dlsym(libc::RTLD_DEFAULT, c"mallinfo2".as_ptr())) };
        let books = mallinfo2?();
        // In all arenas, and by `mmap`.
        Some(books.uordblks + books.hblkhd)
    }

    fn allowed_cpus() -> Option<Vec<Cpu>> {
        let mask = affinity()?;
        let allowed = (0..mask.len() * WORD).filter(|id| mask[id / WORD] >> (id % WORD) & 1 == 1);
        Some(allowed.map(|id| procfs::cpu(root(), id)).collect())
    }

    fn first_level_cache_kib() -> Option<u32> {
        let size = |cpu: &Cpu| procfs::first_level_cache_kib(root(), cpu.id);
        Self::allowed_cpus()?.iter().filter_map(size).max()
    }

    fn pin(cpu: usize) -> bool {
        let mut mask: Mask = [0; _];
        let Some(word) = mask.get_mut(cpu / WORD) else { return false };
        *word = 1 << (cpu % WORD);
        set_affinity(&mask)
    }

    fn move_to(cpu: usize) -> bool {
        affinity().is_some_and(|before| Self::pin(cpu) && set_affinity(&before))
    }

    /// The system call is made by number, since glibc has no `gettid` before 2.30.
    fn current_thread() -> Option<OsThread> {
        // SAFETY: the call takes no argument.
        u32::try_from(unsafe { libc::syscall(libc::SYS_gettid) }).ok().map(OsThread)
    }

    /// The system call is made by number, since musl's `sched_setscheduler` always fails.
    fn demote(thread: OsThread) {
        let priority: libc::c_int = 0;
        // SAFETY: the kernel's `sched_param` is this one integer, and the call only reads it.
        unsafe {
            libc::syscall(libc::SYS_sched_setscheduler, thread.0, libc::SCHED_IDLE, &priority)
        };
    }

    fn cpu_times(cpus: &[usize]) -> Option<CpuTimes> {
        procfs::cpu_times(root(), cpus)
    }
}
