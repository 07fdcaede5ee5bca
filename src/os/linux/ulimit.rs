//! The memory limits that `ulimit -v` and `ulimit -d` set. They count what is reserved, used or not,
//! and an allocation past them aborts the process.

use std::fs;
use std::path::Path;

/// The stack of a Rust thread, with its guard pages and its stack for signals.
const STACK_BYTES: u64 = (2 << 20) + (64 << 10);
/// glibc reserves a heap of this size for each thread, up to [`HEAPS_A_CPU`]. It counts as addresses
/// at once, and as data only when it is used.
const HEAP_BYTES: u64 = if cfg!(target_env = "gnu") { 64 << 20 } else { 0 };
const HEAPS_A_CPU: usize = 8;

/// What the tighter limit leaves once so many further threads run.
pub(super) fn memory_left(root: &Path, threads: usize, cpus: usize) -> Option<u64> {
    let first_number = |file: &str, key: &str| -> Option<u64> {
        let text = fs::read_to_string(root.join("proc/self").join(file)).ok()?;
        text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
    };
    let stacks = STACK_BYTES * threads as u64;
    let heaps = HEAP_BYTES * threads.min(HEAPS_A_CPU * cpus) as u64;
    let left = |(limit, account, reserved): (_, _, u64)| {
        let taken = 1024 * first_number("status", account).unwrap_or(0);
        Some(first_number("limits", limit)?.saturating_sub(taken + reserved))
    };
    let limits =
        [("Max address space", "VmSize:", stacks + heaps), ("Max data size", "VmData:", stacks)];
    limits.into_iter().filter_map(left).min()
}
