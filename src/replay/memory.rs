//! Turns a want of memory into an error, where a failed allocation would abort the process.

use anyhow::ensure;

/// Room for all that is too small to ask about: buffers, messages and the chunks of a spool.
const HEADROOM_BYTES: usize = 40 << 20;

/// Whether the system grants this many bytes more. They are never touched, so asking is quick.
pub(super) fn has_room(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let is_granted = probe.try_reserve_exact(bytes.saturating_add(HEADROOM_BYTES)).is_ok();
    // An allocation that nothing sees may be optimised away.
    std::hint::black_box(&probe);
    is_granted
}

/// A table of pages calls this before it allocates `bytes`.
pub(super) fn ensure_room(bytes: usize) -> anyhow::Result<()> {
    ensure!(
        has_room(bytes),
        "out of memory: the trace's distinct pages need {} MiB more; allow more memory, \
         or replay a part of the trace",
        bytes.saturating_add(HEADROOM_BYTES) >> 20
    );
    Ok(())
}
