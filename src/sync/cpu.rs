//! Which CPU a thread is on.

/// How many CPUs the machine has, whichever of them this thread may use.
pub(crate) fn count() -> usize {
    if cfg!(framebench_loom) {
        return 2;
    }
    #[cfg(target_os = "linux")]
    // SAFETY: it takes no pointer, and reports failure as -1.
    if let Ok(count @ 1..) = usize::try_from(unsafe { libc::sysconf(libc::_SC_NPROCESSORS_CONF) }) {
        return count;
    }
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// The CPU that this thread was on a moment ago, where the system tells.
pub(crate) fn current() -> Option<usize> {
    #[cfg(all(target_os = "linux", not(framebench_loom)))]
    // SAFETY: it takes no argument, and reports failure as -1.
    return usize::try_from(unsafe { libc::sched_getcpu() }).ok();
    #[cfg(not(all(target_os = "linux", not(framebench_loom))))]
    None
}
