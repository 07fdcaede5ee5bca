//! Which CPU a thread is on.

/// How many CPUs the machine has, whichever of them this thread may use.
pub(crate) fn count() -> usize {
    if cfg!(framebench_loom) {
        return 2;
    }
    static COUNT: std::sync::LazyLock<usize> = std::sync::LazyLock::new(|| {
        let parallelism = || std::thread::available_parallelism().map_or(1, usize::from);
        configured().unwrap_or_else(parallelism)
    });
    *COUNT
}

/// The kernel's list comes first, because musl's `sysconf` counts only the caller's CPUs.
#[cfg(target_os = "linux")]
fn configured() -> Option<usize> {
    let list = std::fs::read_to_string("/sys/devices/system/cpu/possible").unwrap_or_default();
    past_the_last(&list).or_else(|| {
        // SAFETY: the call takes no pointer, and reports failure as -1.
        let count = unsafe { libc::sysconf(libc::_SC_NPROCESSORS_CONF) };
        usize::try_from(count).ok().filter(|&count| count > 0)
    })
}

#[cfg(not(target_os = "linux"))]
fn configured() -> Option<usize> {
    None
}

/// One more than the last CPU in a list such as `0-3,8-11`.
#[cfg(any(target_os = "linux", test))]
fn past_the_last(list: &str) -> Option<usize> {
    list.trim().rsplit([',', '-']).next()?.parse::<usize>().ok()?.checked_add(1)
}

/// The CPU that this thread was on a moment ago, where the system tells.
#[inline]
pub(crate) fn current() -> Option<usize> {
    #[cfg(all(target_os = "linux", not(framebench_loom)))]
    // SAFETY: the call takes no argument, and reports failure as -1.
    return usize::try_from(unsafe { libc::sched_getcpu() }).ok();
    #[cfg(not(all(target_os = "linux", not(framebench_loom))))]
    None
}

/// The current CPU, or where the system does not tell, a number of the thread's own.
#[inline]
pub(crate) fn current_or_thread() -> usize {
    #[cfg(test)]
    if let Some(cpu) = SIMULATED.with(std::cell::Cell::get) {
        return cpu;
    }
    current().unwrap_or_else(thread_number)
}

#[cfg(all(test, not(framebench_loom)))]
thread_local!(static SIMULATED: std::cell::Cell<Option<usize>> = Default::default());
#[cfg(all(test, framebench_loom))]
loom::thread_local!(static SIMULATED: std::cell::Cell<Option<usize>> = Some(0).into());

/// Puts the calling thread on a made-up CPU, as far as [`current_or_thread`] tells.
#[cfg(test)]
pub(crate) fn simulate(cpu: usize) {
    SIMULATED.with(|simulated| simulated.set(Some(cpu)));
}

#[cold]
fn thread_number() -> usize {
    use std::sync::atomic::{AtomicUsize, Ordering};
    static THREADS: AtomicUsize = AtomicUsize::new(0);
    // Relaxed: it publishes nothing.
    thread_local!(static NUMBER: usize = THREADS.fetch_add(1, Ordering::Relaxed));
    NUMBER.with(|number| *number)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_count_covers_every_listed_cpu() {
        let counts = ["0\n", "0-63\n", "0-3,8-11\n", "0,2\n", ""].map(past_the_last);
        assert_eq!(counts, [Some(1), Some(64), Some(12), Some(3), None]);
    }
}
