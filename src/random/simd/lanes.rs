//! The lanes, and the portable code that defines their stream.
//!
//! Each is David B. Thomas's MWC64X (2011): a multiply-with-carry generator with a period near
//! 2^63, whose output is the XOR of the two halves of its state. It needs only the 32 by 32 bit
//! multiplication that every vector unit has.

use crate::random::splitmix::spread;
use crate::{FrameCount, FrameId};

pub(super) const LANES: usize = 32;
pub(super) const MULTIPLIER: u64 = 4_294_883_355;
/// A step multiplies the state by `MULTIPLIER` modulo this prime.
const MODULUS: u64 = (MULTIPLIER << 32) - 1;

/// One victim from every lane.
pub(super) type Row = [FrameId; LANES];

#[derive(Clone)]
pub(super) struct Lanes {
    /// The carry above the value, in `1..MODULUS`: both ends are fixed points.
    pub(super) states: [u64; LANES],
    pub(super) frames: FrameCount,
}

impl Lanes {
    /// The lanes start at hashed places. Evenly spaced ones would be worse: half a period on, this
    /// generator repeats itself shifted by a few bits.
    pub(super) fn new(seed: u64, frames: FrameCount) -> Self {
        // Hashed twice, or seeds that differ by SplitMix's increment would share lanes.
        let [key] = spread(seed);
        Self { states: spread(key).map(|word| 1 + word % (MODULUS - 1)), frames }
    }

    #[inline]
    pub(super) fn fill(&mut self, rows: &mut [Row]) {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2.
            return unsafe { super::avx2::fill(self, rows) };
        }
        self.fill_portably(rows);
    }

    pub(super) fn fill_portably(&mut self, rows: &mut [Row]) {
        let frames = u64::from(self.frames.get());
        for row in rows {
            for (victim, state) in row.iter_mut().zip(&mut self.states) {
                let (carry, value) = (*state >> 32, *state & 0xFFFF_FFFF);
                *victim = FrameId::new((((value ^ carry) * frames) >> 32) as u32);
                *state = value * MULTIPLIER + carry;
            }
        }
    }
}
