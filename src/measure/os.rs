//! The system calls behind placement. Outside Linux they report that they cannot be done.

pub(super) use imp::*;

#[cfg(target_os = "linux")]
mod imp {
    use std::ffi::c_ulong;

    /// Room for 8,192 CPUs, the kernel's own limit; `cpu_set_t` stops at 1,024.
    type Mask = [c_ulong; 8192 / WORD];
    const WORD: usize = c_ulong::BITS as usize;

    /// The calling thread's affinity mask.
    pub(crate) fn allowed_cpus() -> Option<Vec<usize>> {
        let mut mask: Mask = [0; _];
        // SAFETY: the pointer is to as many writable bytes as the size says.
        let status =
            unsafe { libc::sched_getaffinity(0, size_of::<Mask>(), mask.as_mut_ptr().cast()) };
        let allowed = |cpu: &usize| mask[cpu / WORD] >> (cpu % WORD) & 1 == 1;
        (status == 0).then(|| (0..mask.len() * WORD).filter(allowed).collect())
    }

    /// Confines the calling thread to one CPU, and says whether that worked.
    pub(crate) fn pin(cpu: usize) -> bool {
        let mut mask: Mask = [0; _];
        let Some(word) = mask.get_mut(cpu / WORD) else { return false };
        *word = 1 << (cpu % WORD);
        // SAFETY: the pointer is to as many readable bytes as the size says.
        unsafe { libc::sched_setaffinity(0, size_of::<Mask>(), mask.as_ptr().cast()) == 0 }
    }

    #[derive(Clone, Copy, PartialEq)]
    pub(crate) struct OsThread(libc::pid_t);

    impl OsThread {
        pub(crate) fn current() -> Self {
            // SAFETY: gettid takes nothing and cannot fail.
            Self(unsafe { libc::gettid() })
        }

        /// Lets the thread run only when its CPU has nothing else to do.
        pub(crate) fn demote(self) {
            // SAFETY: all zeros is a valid `sched_param`, and the call only reads it.
            unsafe { libc::sched_setscheduler(self.0, libc::SCHED_IDLE, &std::mem::zeroed()) };
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod imp {
    pub(crate) fn allowed_cpus() -> Option<Vec<usize>> {
        None
    }

    pub(crate) fn pin(_cpu: usize) -> bool {
        false
    }

    #[derive(Clone, Copy, PartialEq)]
    pub(crate) struct OsThread;

    impl OsThread {
        pub(crate) fn current() -> Self {
            Self
        }

        pub(crate) fn demote(self) {}
    }
}
