//! Victims made many at a time in vector registers.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod lanes;

use std::fmt;

use self::lanes::{LANES, Lanes, Row};
use super::VictimSource;
use crate::{FrameCount, FrameId};

const BUFFERED: usize = 256;

/// The fastest source of victims here: interleaved lanes of the generator MWC64X, stepped and
/// brought into range in vector registers, behind a small buffer.
///
/// It uses AVX2 where the processor has it, and gives the same stream everywhere. Its reduction is
/// that of [`Victims`](super::Victims) on 32-bit outputs. It allocates once, when it is made.
///
/// ```
/// use framebench::random::{Simd, VictimSource};
/// use framebench::{FrameCount, FrameId};
///
/// let frames = FrameCount::new(53_467)?;
/// let mut victims = Simd::new(42, frames);
/// assert!(frames.contains(victims.draw()));
///
/// let mut batch = [FrameId::default(); 100];
/// victims.fill(&mut batch);
/// assert!(batch.iter().all(|&victim| frames.contains(victim)));
/// # Ok::<(), framebench::FrameCountError>(())
/// ```
#[derive(Clone)]
pub struct Simd {
    /// Where the next victim lies in the buffer; at its end when it is used up.
    next: usize,
    /// Boxed, so that the compiler sees that a refill leaves `next` alone, and keeps it in a
    /// register.
    batch: Box<Batch>,
}

#[derive(Clone)]
#[repr(C, align(64))]
struct Batch {
    buffer: [FrameId; BUFFERED],
    lanes: Lanes,
}

impl Batch {
    #[cold]
    #[inline(never)]
    fn refill(&mut self) {
        self.lanes.fill(self.buffer.as_chunks_mut().0);
    }
}

impl Simd {
    #[cfg(feature = "suite")]
    pub(crate) const STATE_BYTES: usize = size_of::<Self>() + size_of::<Batch>();

    /// Moves victims from the buffer to the front of `out`, and returns the part still to fill.
    #[inline]
    fn drain<'a>(&mut self, out: &'a mut [FrameId]) -> &'a mut [FrameId] {
        let waiting = &self.batch.buffer[self.next..];
        let (front, rest) = out.split_at_mut(waiting.len().min(out.len()));
        front.copy_from_slice(&waiting[..front.len()]);
        self.next += front.len();
        rest
    }
}

impl VictimSource for Simd {
    fn new(seed: u64, frames: FrameCount) -> Self {
        const { assert!(BUFFERED.is_multiple_of(LANES)) };
        let batch =
            Batch { buffer: [FrameId::default(); BUFFERED], lanes: Lanes::new(seed, frames) };
        Self { next: BUFFERED, batch: Box::new(batch) }
    }

    #[inline(always)]
    fn draw(&mut self) -> FrameId {
        if self.next >= BUFFERED {
            self.batch.refill();
            self.next = 0;
        }
        let victim = self.batch.buffer[self.next];
        self.next += 1;
        victim
    }

    fn fill(&mut self, out: &mut [FrameId]) {
        let (rows, tail): (&mut [Row], _) = self.drain(out).as_chunks_mut();
        self.batch.lanes.fill(rows);
        if !tail.is_empty() {
            self.batch.refill();
            self.next = 0;
            self.drain(tail);
        }
    }
}

impl fmt::Debug for Simd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simd").finish_non_exhaustive()
    }
}
