//! The table for keys of a few integers, which its buckets store whole.

use std::fmt;
use std::hash::Hasher;

use super::PageHasher;
use super::buckets::{Buckets, Hashed};
use crate::{FrameCount, FrameId};

/// [`OpenAddressing`](super::OpenAddressing) for a key of `N` 32-bit fields, such as 96 bits or
/// PostgreSQL's 20 bytes. Each method gives the guarantees that it gives there.
///
/// ```
/// use framebench::page_table::WideTable;
/// use framebench::{FrameCount, FrameId};
///
/// let key = |file: u64, block: u32| [(file >> 32) as u32, file as u32, block];
/// let (table, frame) = (WideTable::new(FrameCount::new(1024)?), FrameId::new(7));
///
/// assert_eq!(table.insert(key(u64::MAX, 70_000), frame), Ok(()));
/// assert_eq!(table.get(key(u64::MAX, 70_000)), Some(frame));
/// assert!(table.remove_if_in(key(u64::MAX, 70_000), frame));
/// # Ok::<(), framebench::FrameCountError>(())
/// ```
///
/// With 3 to 6 fields it takes 128 bytes per frame, and 64 bytes more for every 4 further fields.
pub struct WideTable<const N: usize>(Buckets<[u32; N]>);

#[inline]
fn hashed<const N: usize>(key: [u32; N]) -> Hashed<[u32; N]> {
    let mut hasher = PageHasher::default();
    key.iter().for_each(|&field| hasher.write_u32(field));
    Hashed { name: key, hash: hasher.finish() }
}

impl<const N: usize> WideTable<N> {
    /// An empty table with room for a page in every frame of the pool. It does not grow.
    pub fn new(frames: FrameCount) -> Self {
        Self(Buckets::new(frames.as_usize()))
    }

    /// The page's frame. Nothing keeps the page there: *try* the latch, as a wait can deadlock,
    /// and check the page.
    #[inline(always)]
    pub fn get(&self, key: [u32; N]) -> Option<FrameId> {
        self.0.get(hashed(key))
    }

    /// Enters the page, unless it is there.
    ///
    /// # Errors
    /// The frame that the page already has. The table is unchanged.
    ///
    /// # Panics
    /// It may if the table has more pages than the pool has frames.
    pub fn insert(&self, key: [u32; N], frame: FrameId) -> Result<(), FrameId> {
        self.0.insert_if_absent(hashed(key), frame)
    }

    /// Takes the page out, and gives the frame that it had.
    pub fn remove(&self, key: [u32; N]) -> Option<FrameId> {
        self.0.remove(hashed(key), None)
    }

    /// Takes the page out only if it is still in `frame`, and says whether it was.
    pub fn remove_if_in(&self, key: [u32; N], frame: FrameId) -> bool {
        self.0.remove(hashed(key), Some(frame)).is_some()
    }

    /// The number of pages. It reads the whole table.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether the table has no page. It may read the whole table.
    pub fn is_empty(&self) -> bool {
        self.iter().next().is_none()
    }

    /// Every key with its frame, in no particular order. The loop's body may change the table.
    pub fn iter(&self) -> impl Iterator<Item = ([u32; N], FrameId)> {
        self.0.pairs()
    }
}

impl<const N: usize> fmt::Debug for WideTable<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WideTable").field("len", &self.len()).finish_non_exhaustive()
    }
}
