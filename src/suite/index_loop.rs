//! The timed loop of the two groups whose operation is one frame index.

use crate::measure::{Fault, consume};
use crate::{FrameCount, FrameId};

/// Operations between two tests of the loop's own counter. A primitive can take under a cycle, and
/// without unrolling the loop's branch and its alignment would decide the ranking.
const UNROLL: u64 = 8;

/// Takes `steps` indices from `next` and consumes each singly.
#[inline(always)]
pub(super) fn take_singly(steps: u64, mut next: impl FnMut() -> FrameId) {
    for _ in 0..steps / UNROLL {
        for _ in 0..UNROLL {
            consume(next());
        }
    }
    for _ in 0..steps % UNROLL {
        consume(next());
    }
}

/// How many indices each worker checks after the timed span: more than a pass of a pool of the
/// default size. A comparison inside the timed loop would cost as much as the fastest contenders.
pub(super) const CHECKED_INDICES: usize = 1 << 16;

pub(super) fn check_in_range(indices: &[FrameId], frames: FrameCount) -> Result<(), Fault> {
    match indices.iter().find(|&&frame| !frames.contains(frame)) {
        Some(frame) => Err(format!("gave frame {frame}, outside a pool of {frames}")),
        None => Ok(()),
    }
}
