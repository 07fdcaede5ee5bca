//! Zeroed memory straight from the system, on huge pages where it grants them.

use std::io;

use memmap2::{MmapOptions, MmapRaw};

/// The size of a transparent huge page on x86-64, and on Arm with 4 KiB pages.
const HUGE_PAGE: usize = 2 << 20;

pub(crate) struct Mapping {
    start: *mut u8,
    _memory: MmapRaw,
}

// SAFETY: the mapping owns the memory that `start` points into, and never reads or writes it.
unsafe impl Send for Mapping {}
// SAFETY: a shared mapping lends only the address.
unsafe impl Sync for Mapping {}

impl Mapping {
    /// Maps at least `bytes` bytes, aligned to the system's page, or a huge page if they fill one.
    pub(crate) fn new(bytes: usize) -> io::Result<Self> {
        let wants_huge_pages = cfg!(target_os = "linux") && bytes >= HUGE_PAGE;
        // Linux puts only whole, aligned spans on huge pages, and need not align a mapping.
        let alignment = if wants_huge_pages { HUGE_PAGE } else { 1 };
        let length = bytes
            .checked_next_multiple_of(alignment)
            .and_then(|whole| whole.checked_add(alignment - 1))
            .ok_or(io::ErrorKind::OutOfMemory)?;
        let memory = MmapRaw::from(MmapOptions::new().len(length).map_anon()?);
        let first = memory.as_mut_ptr();
        let start = first.map_addr(|address| address.next_multiple_of(alignment));
        #[cfg(target_os = "linux")]
        if wants_huge_pages {
            // A kernel that refuses still gives ordinary pages.
            let (skipped, whole) = (start.addr() - first.addr(), length - (alignment - 1));
            _ = memory.advise_range(memmap2::Advice::HugePage, skipped, whole);
        }
        Ok(Self { start, _memory: memory })
    }

    #[inline(always)]
    pub(crate) fn start(&self) -> *mut u8 {
        self.start
    }
}
