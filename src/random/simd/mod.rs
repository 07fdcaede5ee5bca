//! Victims made many at a time in vector registers.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod lanes;
#[cfg(test)]
mod tests;

use std::fmt;

use self::lanes::Lanes;
use super::VictimSource;
use crate::{FrameCount, FrameId};

/// Few enough draws pass between two refills for the processor to predict the next.
const BUFFERED: usize = 256;
/// Follows the buffer's last victim, and is no frame. Testing the victim that was loaded anyway
/// takes one instruction less than testing a count.
const END: FrameId = FrameId::new(u32::MAX);

/// Victims from 16 lanes of the generator biski64, which are stepped and brought into range in
/// vector registers, behind a buffer of 1 KiB.
///
/// The generator uses AVX2 where the processor has it, and gives the same stream everywhere. Its
/// reduction is that of [`Victims`](super::Victims) on 32-bit outputs. It allocates once, when it
/// is made.
///
/// ```
/// use framebench::random::{Simd, VictimSource};
/// use framebench::{FrameCount, FrameId};
///
/// let (frames, worker) = (FrameCount::new(53_467)?, 0);
/// let mut victims = Simd::for_worker(42, worker, frames);
/// assert!(frames.contains(victims.draw()));
///
/// let mut batch = [FrameId::default(); 100];
/// victims.fill(&mut batch);
/// assert!(batch.iter().all(|&victim| frames.contains(victim)));
/// # Ok::<(), framebench::FrameCountError>(())
/// ```
pub struct Simd {
    /// The victims taken from the buffer so far, wrapping. It is empty at each multiple of
    /// `BUFFERED`. A refill does not reset this count, so that consecutive draws need not wait for
    /// each other to learn it.
    taken: usize,
    /// Victim number `taken` lies at the address `origin + 4 * taken`, wrapping. If the buffer is
    /// empty, `END` does.
    origin: usize,
    /// Boxed, so that `origin` survives a move, and the compiler sees that a refill leaves the
    /// fields above alone.
    batch: Box<Batch>,
}

#[derive(Clone)]
#[repr(C, align(64))]
struct Batch {
    /// The victims, then `END`.
    buffer: [FrameId; BUFFERED + 1],
    lanes: Lanes,
}

impl Lanes {
    /// Takes the fastest path that the processor has.
    #[inline]
    fn fill(&mut self, rows: &mut [[FrameId; lanes::ROW]]) {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2.
            return unsafe { avx2::fill(self, rows) };
        }
        self.fill_portably(rows);
    }
}

impl Batch {
    /// Buffers the victims from number `first` on, and returns their origin.
    ///
    /// As a C function it cannot unwind, which spares the caller a store before every draw.
    #[cold]
    #[inline(never)]
    extern "C" fn refill(&mut self, first: usize) -> usize {
        self.lanes.fill(self.buffer.as_chunks_mut().0);
        self.origin(first)
    }

    /// Where victim number 0 would lie, if the buffer starts with number `first`.
    fn origin(&self, first: usize) -> usize {
        self.buffer.as_ptr().wrapping_sub(first).addr()
    }
}

impl Simd {
    #[cfg(feature = "suite")]
    pub(crate) const STATE_BYTES: usize = size_of::<Self>() + size_of::<Batch>();

    /// The lanes' 32-bit outputs, before they are brought into range.
    #[cfg(any(test, feature = "suite"))]
    pub(crate) fn outputs(seed: u64) -> impl Iterator<Item = u32> {
        let mut lanes = Lanes::new(seed, FrameCount::MAX);
        std::iter::repeat_with(move || {
            let mut rows = [[0; lanes::ROW]];
            lanes.step_portably(&mut rows, |output| output);
            rows[0]
        })
        .flatten()
    }

    /// Moves the buffer's last `waiting` victims to the front of `out`, as far as they fit, and
    /// returns the part still to fill.
    #[inline]
    fn drain<'a>(&mut self, waiting: usize, out: &'a mut [FrameId]) -> &'a mut [FrameId] {
        let (front, rest) = out.split_at_mut(waiting.min(out.len()));
        if !front.is_empty() {
            front.copy_from_slice(&self.batch.buffer[BUFFERED - waiting..][..front.len()]);
            self.taken = self.taken.wrapping_add(front.len());
        }
        rest
    }
}

impl VictimSource for Simd {
    fn new(seed: u64, frames: FrameCount) -> Self {
        const { assert!(BUFFERED.is_power_of_two() && BUFFERED.is_multiple_of(lanes::ROW)) };
        let batch = Box::new(Batch { buffer: [END; _], lanes: Lanes::new(seed, frames) });
        Self { taken: 0, origin: batch.origin(BUFFERED.wrapping_neg()), batch }
    }

    #[inline(always)]
    fn draw(&mut self) -> FrameId {
        let number = self.taken;
        self.taken = number.wrapping_add(1);
        let address = self.origin.wrapping_add(number.wrapping_mul(size_of::<FrameId>()));
        // SAFETY: `origin` puts this address in the buffer, at `END` at the latest, and nothing
        // moves `taken` past `END` without setting `origin` anew.
        let victim = unsafe { *self.batch.buffer.as_ptr().with_addr(address) };
        if victim.get().cast_signed() >= 0 {
            return victim;
        }
        self.origin = self.batch.refill(number);
        self.batch.buffer[0]
    }

    #[inline]
    fn fill(&mut self, out: &mut [FrameId]) {
        let waiting = self.taken.wrapping_neg() % BUFFERED;
        let (rows, tail) = self.drain(waiting, out).as_chunks_mut();
        if !rows.is_empty() {
            self.batch.lanes.fill(rows);
        }
        if !tail.is_empty() {
            self.origin = self.batch.refill(self.taken);
            self.drain(BUFFERED, tail);
        }
    }
}

impl Clone for Simd {
    fn clone(&self) -> Self {
        let batch = self.batch.clone();
        let origin = self.origin.wrapping_sub(self.batch.origin(0)).wrapping_add(batch.origin(0));
        Self { taken: self.taken, origin, batch }
    }
}

impl fmt::Debug for Simd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simd").field("frames", &self.batch.lanes.frames).finish_non_exhaustive()
    }
}
