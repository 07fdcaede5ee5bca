//! Frame ids and pool sizes.

use std::fmt;
use std::num::NonZeroU32;

/// The position of a frame in a pool, in `0..frames`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct FrameId(u32);

impl FrameId {
    /// The frame at `index`.
    #[inline]
    pub const fn new(index: u32) -> Self {
        Self(index)
    }

    /// The frame's number.
    #[inline]
    pub const fn get(self) -> u32 {
        self.0
    }

    /// The frame's number, for indexing a slice.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for FrameId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The number of frames in a pool, from 1 to [`FrameCount::MAX`].
///
/// ```
/// use framebench::FrameCount;
///
/// assert_eq!(FrameCount::new(3)?.ids().count(), 3);
/// assert!(FrameCount::new(0).is_err());
/// # Ok::<(), framebench::FrameCountError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FrameCount(NonZeroU32);

impl FrameCount {
    /// The largest pool: 2^28 frames, or 2 TiB of 8 KiB pages.
    pub const MAX: Self = Self(NonZeroU32::new(1 << 28).unwrap());

    /// A pool of `frames` frames.
    ///
    /// # Errors
    /// If `frames` is 0 or above [`FrameCount::MAX`].
    pub const fn new(frames: u64) -> Result<Self, FrameCountError> {
        match NonZeroU32::new(frames as u32) {
            Some(count) if frames <= Self::MAX.get() as u64 => Ok(Self(count)),
            _ => Err(FrameCountError(frames)),
        }
    }

    /// The number of frames.
    #[inline]
    pub const fn get(self) -> u32 {
        self.0.get()
    }

    /// The number of frames, for sizing a collection.
    #[inline]
    pub const fn as_usize(self) -> usize {
        self.get() as usize
    }

    /// Whether the pool has this frame.
    #[inline]
    pub const fn contains(self, frame: FrameId) -> bool {
        frame.get() < self.get()
    }

    /// Every frame of the pool, in order.
    pub fn ids(self) -> impl ExactSizeIterator<Item = FrameId> + DoubleEndedIterator + Clone {
        (0..self.get()).map(FrameId)
    }
}

impl fmt::Display for FrameCount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A pool size outside the range of [`FrameCount`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FrameCountError(u64);

impl fmt::Display for FrameCountError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (max, asked) = (FrameCount::MAX, self.0);
        write!(f, "a pool has from 1 to {max} frames, not {asked}")
    }
}

impl std::error::Error for FrameCountError {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_outside_the_limits_are_refused() {
        for frames in [0, (1 << 28) + 1, (1 << 32) + 5, u64::MAX] {
            assert!(FrameCount::new(frames).is_err(), "{frames}");
        }
        assert_eq!(FrameCount::new(1 << 28), Ok(FrameCount::MAX));
    }
}
