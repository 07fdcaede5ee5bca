//! macOS, which cannot pin a thread.

use std::sync::LazyLock;

use super::system::{CpuTimes, OsThread, System};

/// The host counts CPU time in hundredths of a second.
const MICROSECONDS_A_TICK: u64 = 10_000;
/// Added to the task's priority, which is at most 127. The kernel stops at its lowest.
const LEAST_IMPORTANCE: i32 = -127;

pub(crate) struct MacOs;

impl System for MacOs {
    /// On Apple's own processors, the second name gives the size for the slow cores.
    fn first_level_cache_kib() -> Option<u32> {
        [c"hw.perflevel0.l1dcachesize", c"hw.l1dcachesize"].into_iter().find_map(|name| {
            // A little-endian integer of four bytes or eight.
            let (mut bytes, mut length) = (0u64, size_of::<u64>());
            let into = (&raw mut bytes).cast();
            // SAFETY: the name is a C string, and `into` is to `length` writable bytes.
            let status = unsafe {
                libc::sysctlbyname(name.as_ptr(), into, &mut length, std::ptr::null_mut(), 0)
            };
            u32::try_from(bytes / 1024).ok().filter(|&kib| status == 0 && kib > 0)
        })
    }

    fn current_thread() -> Option<OsThread> {
        // SAFETY: the calling thread is alive.
        Some(OsThread(unsafe { libc::pthread_mach_thread_np(libc::pthread_self()) }))
    }

    /// XNU has `THREAD_BACKGROUND_POLICY` for iOS only.
    fn demote(thread: OsThread) {
        let mut policy = libc::thread_precedence_policy { importance: LEAST_IMPORTANCE };
        // SAFETY: the pointer is to as many integers as the count says, and the kernel checks the
        // thread's port.
        unsafe {
            libc::thread_policy_set(
                thread.0,
                libc::THREAD_PRECEDENCE_POLICY as _,
                (&raw mut policy).cast(),
                libc::THREAD_PRECEDENCE_POLICY_COUNT,
            )
        };
    }

    fn cpu_times(_: &[usize]) -> Option<CpuTimes> {
        #[allow(deprecated, reason = "in favour of a crate that we would need for this call alone")]
        // SAFETY: the call takes no argument. Each call adds a reference to the port, so there is
        // one.
        static HOST: LazyLock<u32> = LazyLock::new(|| unsafe { libc::mach_host_self() });

        let mut ticks = [0u32; libc::CPU_STATE_MAX as usize];
        let mut count = libc::HOST_CPU_LOAD_INFO_COUNT;
        // SAFETY: the pointer is to as many writable integers as the count says.
        let host_status = unsafe {
            libc::host_statistics(
                *HOST,
                libc::HOST_CPU_LOAD_INFO,
                ticks.as_mut_ptr().cast(),
                &mut count,
            )
        };
        // SAFETY: all zeros is a valid `rusage`.
        let mut own: libc::rusage = unsafe { std::mem::zeroed() };
        // SAFETY: the pointer is to a writable `rusage`.
        let own_status = unsafe { libc::getrusage(libc::RUSAGE_SELF, &mut own) };

        let ticks = ticks.map(|ticks| u64::from(ticks) * MICROSECONDS_A_TICK);
        let all = ticks.iter().sum();
        let micros = |time: libc::timeval| time.tv_sec as u64 * 1_000_000 + time.tv_usec as u64;
        (host_status == libc::KERN_SUCCESS && own_status == 0).then(|| CpuTimes {
            all,
            busy: all - ticks[libc::CPU_STATE_IDLE as usize],
            ours: micros(own.ru_utime) + micros(own.ru_stime),
            stolen: None,
        })
    }
}
