//! The table for any key. Its buckets store a key's hash, and the keys lie beside them, by frame.
//!
//! A key is in the table while it is in `keys`, and for all that time the buckets have a pair of its
//! hash and its frame. The pair outlives the key by a moment, which misleads nobody, since every
//! answer is checked against a key. A thread may take a key's lock while it holds a bucket's, but
//! never waits for a bucket's lock while it holds a key's.

use std::borrow::Borrow;
use std::cell::Cell;
use std::fmt;
use std::hash::{BuildHasher, Hash};
use std::ops::DerefMut;

use super::BuildPageHasher;
use super::buckets::{Buckets, Hashed};
use crate::sync::Locked;
use crate::{FrameCount, FrameId};

/// Even the smallest pool needs room for the pairs that have outlived their keys, one per thread.
const FEWEST_BUCKETS: usize = if cfg!(framebench_loom) { 1 } else { 256 };

/// A page table for any key, such as a file's name with a block number. For a key of a few integers,
/// [`WideTable`](super::WideTable) is faster and simpler.
///
/// Serve requests with [`find`](Self::find), which writes nothing shared. It leaves the comparison
/// of the key to you, because a request must check the latched frame's key anyway. All other
/// methods compare with the table's own copy of the key, so keys with equal hashes never mix.
///
/// ```
/// use std::sync::RwLock;
///
/// use framebench::page_table::KeyedTable;
/// use framebench::{FrameCount, FrameId};
///
/// type Key = (String, u32);
/// let table = KeyedTable::<Key>::new(FrameCount::new(8)?);
/// let headers: [RwLock<Option<Key>>; 8] = Default::default();
/// let (key, frame) = (("orders".to_owned(), 70_000), FrameId::new(7));
///
/// // A miss holds the frame's latch from before the insert until the frame names its page.
/// let mut header = headers[frame.index()].write().unwrap();
/// assert_eq!(table.insert(key.clone(), frame), Ok(()));
/// *header = Some(key.clone());
/// drop(header);
///
/// // A hit tries the frame's latch, and checks which page the frame holds.
/// let latched = table.find(&key, |frame| {
///     let header = headers[frame.index()].try_read().ok()?;
///     (header.as_ref() == Some(&key)).then_some(header)
/// });
/// assert!(latched.is_some());
///
/// // To drop a file:
/// for (key, frame) in table.iter().filter(|((file, _), _)| file == "orders") {
///     table.remove_if_in(&key, frame);
/// }
/// assert!(table.is_empty());
/// # Ok::<(), framebench::FrameCountError>(())
/// ```
///
/// Per frame it takes 64 bytes and a `Mutex<Option<K>>`, and it allocates only in `new`. A waiter
/// spins briefly and then sleeps. The key's `Eq` and `Clone` run under a lock, and must not call the
/// table.
pub struct KeyedTable<K, S = BuildPageHasher> {
    buckets: Buckets,
    keys: Box<[Locked<Option<K>>]>,
    hasher: S,
}

impl<K> KeyedTable<K> {
    /// An empty table with room for a page in every frame of the pool. It does not grow.
    pub fn new(frames: FrameCount) -> Self {
        Self::with_hasher(frames, BuildPageHasher::new())
    }
}

impl<K, S> KeyedTable<K, S> {
    /// As [`new`](KeyedTable::new), with a hasher that must mix all 64 bits well. Take std's
    /// `RandomState` if an adversary can choose the keys.
    pub fn with_hasher(frames: FrameCount, hasher: S) -> Self {
        Self {
            buckets: Buckets::new(frames.as_usize().max(FEWEST_BUCKETS)),
            keys: frames.ids().map(|_| Locked::new(None)).collect(),
            hasher,
        }
    }

    /// The number of pages, which is exact while no other thread changes the table.
    ///
    /// The count reads the whole table, because a shared counter would slow down every miss.
    pub fn len(&self) -> usize {
        self.buckets.len()
    }

    /// Whether the table has no page. The answer may take a read of the whole table.
    pub fn is_empty(&self) -> bool {
        self.buckets.pairs().next().is_none()
    }

    /// Every key with its frame, in the order of the frames.
    ///
    /// The iterator holds no lock between items, so the loop's body may change the table. A page that stays
    /// throughout comes exactly once. A page that is inserted or removed meanwhile may be left out,
    /// or come again in another frame.
    pub fn iter(&self) -> impl Iterator<Item = (K, FrameId)>
    where
        K: Clone,
    {
        let frames = (0..self.keys.len() as u32).map(FrameId::new);
        frames.filter_map(|frame| Some((self.key_in(frame).clone()?, frame)))
    }

    /// A frame whose key has this hash, or had it a moment ago.
    #[inline(always)]
    pub(crate) fn likely_frame(&self, hash: u64) -> Option<FrameId> {
        self.buckets.get(hashed(hash))
    }

    /// Runs `keep` if the frame has a key, which cannot be taken out meanwhile.
    pub(crate) fn while_taken<R>(&self, frame: FrameId, keep: impl FnOnce() -> R) -> Option<R> {
        self.key_in(frame).as_ref().map(|_| keep())
    }

    /// Takes out the frame's key, which has this hash, if `may_go` says so under the key's lock.
    pub(crate) fn take_if(
        &self,
        hash: u64,
        frame: FrameId,
        may_go: impl FnOnce(&K) -> bool,
    ) -> Option<K> {
        let taken = self.key_in(frame).take_if(|held| may_go(held));
        // If the key has come back into this frame meanwhile, there are two equal pairs and either
        // may go. A search fails only if another removal took the pair ahead, and left one behind.
        while taken.is_some() && self.buckets.remove(hashed(hash), Some(frame)).is_none() {}
        taken
    }

    fn key_in(&self, frame: FrameId) -> impl DerefMut<Target = Option<K>> {
        self.keys[frame.index()].lock()
    }
}

impl<K: Hash + Eq, S: BuildHasher> KeyedTable<K, S> {
    /// Gives `check` the page's frame, and returns its answer. `None` means a miss.
    ///
    /// `check` tries the latch, and returns `None` unless the frame holds this key. The page may
    /// have been evicted, or the frame may hold another key with the same 64-bit hash. After a
    /// `None`, `check` is called once more if the page is in another frame, so a page that stays in
    /// the table is always found. The table holds no lock during `check`.
    ///
    /// **A thread that holds another page must only try the latch.** The frame may have gone to a
    /// page that the caller never named, and a wait for that page can deadlock.
    /// [`BufferPool`](crate::buffer_pool::BufferPool) waits safely.
    #[inline(always)]
    pub fn find<Q, R>(&self, key: &Q, mut check: impl FnMut(FrameId) -> Option<R>) -> Option<R>
    where
        K: Borrow<Q>,
        Q: Hash + Eq + ?Sized,
    {
        let likely = self.likely_frame(self.hash(key))?;
        // A loop, so that `check` is called in one place and gets inlined.
        let mut frame = likely;
        loop {
            match check(frame) {
                None if frame == likely => frame = self.other_frame(key, likely)?,
                answer => return answer,
            }
        }
    }

    #[cold]
    fn other_frame<Q>(&self, key: &Q, refused: FrameId) -> Option<FrameId>
    where
        K: Borrow<Q>,
        Q: Hash + Eq + ?Sized,
    {
        self.get(key).filter(|&frame| frame != refused)
    }

    /// The page's frame. A page that is in the table throughout the call is always found.
    ///
    /// This lookup locks the table's copy of the key, so lookups of a hot page contend, which those of
    /// [`find`](Self::find) do not. Nothing keeps the page in the frame afterwards.
    pub fn get<Q>(&self, key: &Q) -> Option<FrameId>
    where
        K: Borrow<Q>,
        Q: Hash + Eq + ?Sized,
    {
        self.while_present(self.hash(key), key, |frame| frame)
    }

    /// Enters the page, unless it is there. Of two inserts of one key, exactly one succeeds.
    ///
    /// # Errors
    /// The frame that the page already has. The table is unchanged.
    ///
    /// # Panics
    /// If `frame` is not in the pool, or still has another page. The table is unchanged.
    pub fn insert(&self, key: K, frame: FrameId) -> Result<(), FrameId> {
        self.insert_hashed(self.hash(&key), key, frame)
    }

    pub(crate) fn insert_hashed(&self, hash: u64, key: K, frame: FrameId) -> Result<(), FrameId> {
        let frames = self.keys.len();
        assert!(frame.index() < frames, "a table for {frames} frames has no frame {frame}");
        // Only lent to the closure, so that a refused key is dropped outside the bucket's lock.
        let mut key = Some(key);
        self.buckets.inserting(hashed(hash), |vacancy| {
            key.as_ref().and_then(|key| self.while_present(hash, key, Err)).unwrap_or(Ok(()))?;
            let mut held = self.key_in(frame);
            assert!(held.is_none(), "frame {frame} still has a page: remove that page first");
            vacancy.fill(frame);
            *held = key.take();
            Ok(())
        })
    }

    /// Takes the page out, and gives the frame that it had.
    pub fn remove<Q>(&self, key: &Q) -> Option<FrameId>
    where
        K: Borrow<Q>,
        Q: Hash + Eq + ?Sized,
    {
        let hash = self.hash(key);
        self.buckets.search(hashed(hash), |frame| self.take_out(hash, key, frame))
    }

    /// Takes the page out only if it is still in `frame`, and says whether it was.
    pub fn remove_if_in<Q>(&self, key: &Q, frame: FrameId) -> bool
    where
        K: Borrow<Q>,
        Q: Hash + Eq + ?Sized,
    {
        frame.index() < self.keys.len() && self.take_out(self.hash(key), key, frame)
    }

    #[inline]
    pub(crate) fn hash<Q: Hash + ?Sized>(&self, key: &Q) -> u64 {
        self.hasher.hash_one(key)
    }

    /// Gives `keep` the page's frame, from which the key cannot be taken out meanwhile.
    pub(crate) fn while_present<Q, R>(
        &self,
        hash: u64,
        key: &Q,
        keep: impl Fn(FrameId) -> R,
    ) -> Option<R>
    where
        K: Borrow<Q>,
        Q: Eq + ?Sized,
    {
        let kept = Cell::new(None);
        self.buckets.search(hashed(hash), |frame| {
            let held = self.key_in(frame);
            let is_present = held.as_ref().map(K::borrow) == Some(key);
            kept.set(is_present.then(|| keep(frame)));
            is_present
        });
        kept.into_inner()
    }

    fn take_out<Q: Eq + ?Sized>(&self, hash: u64, key: &Q, frame: FrameId) -> bool
    where
        K: Borrow<Q>,
    {
        self.take_if(hash, frame, |held| held.borrow() == key).is_some()
    }
}

#[inline]
fn hashed(hash: u64) -> Hashed {
    Hashed { name: hash, hash }
}

impl<K, S> fmt::Debug for KeyedTable<K, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (len, frames) = (self.len(), self.keys.len());
        let mut table = f.debug_struct("KeyedTable");
        table.field("len", &len).field("frames", &frames).finish_non_exhaustive()
    }
}
