//! A cache for each CPU in front of a shared store, after the per-CPU page lists of Linux and the
//! per-CPU caches of tcmalloc, with stealing so that no frame is stranded.
#![forbid(unsafe_code)]

mod cache;
#[cfg(all(test, framebench_loom))]
mod model_tests;
mod store;
#[cfg(all(test, not(framebench_loom)))]
mod tests;

use std::sync::Arc;

use self::cache::Cache;
use self::store::Store;
use super::{FreeList, FreeListHandle};
use crate::os::cpu;
use crate::os::per_cpu::PerCpu;
use crate::sync::CachePadded;
use crate::sync::atomic::{AtomicUsize, Ordering};
use crate::{FrameCount, FrameId};

/// The part of the pool that all caches together may hold, as a divisor.
const CACHED: usize = 64;

/// A free list with a small cache for each CPU, which trades batches with a shared store.
///
/// Frames are cached by CPU and not by handle, so a thousand handles cost no more than two. A push
/// or a pop takes the lock of its CPU's cache, which other CPUs seldom touch.
///
/// - **No frame is stranded.** When the store is empty, a pop takes frames from the other caches.
/// - **A pop can miss frames** that another thread is moving, or whose cache is locked. To learn
///   that there are none, call [`pop_exhaustive`](ShardedHandle::pop_exhaustive).
/// - **It keeps no order.** The frames that a CPU pushed last tend to be the next that it pops.
/// - **The length is approximate.** It leaves out the other caches: at most 1/64 of the pool.
/// - **A pop waits for no cache, and whoever does wait sleeps**, so a preempted holder gets its CPU.
/// - A push and a pop allocate nothing.
///
/// # The caches
/// A cache that is full or empty makes a trip to the store, and comes back half full. A
/// `push_batch` makes at most one trip. A pop does wait for the store, whose lock is std's mutex.
///
/// All caches together hold at most 1/64 of the pool, and each at most 512 frames. So an evictor
/// that keeps `approx_len` at 1% of the pool leaves at most 3% without a page. The CPUs in use share
/// that budget equally: a newcomer cuts the others down, and a CPU that the threads have left loses
/// its share within 16 trips per CPU in use. While the shares stand and the store has frames, a CPU
/// makes at least half a share of pushes and pops per trip.
///
/// A cache's lock costs one atomic instruction where a mutex has two. In return an unlock could in
/// theory miss a sleeper, who then wakes at the next unlock or after 10 ms.
///
/// # Limits
/// Every push and pop asks for the current CPU, which is a system call on Arm Linux with musl or
/// with glibc before 2.35. Outside Linux, caches are dealt out by thread.
///
/// With more threads than cores, a consumer that is bound to its supplier's core gets next to
/// nothing, as with any list. It runs only while the supplier does not, and by then the consumers
/// on other cores have emptied the list.
///
/// # Example
///
/// ```
/// use framebench::free_list::{FreeList, FreeListHandle, Sharded};
/// use framebench::{FrameCount, FrameId};
///
/// let list = Sharded::new(FrameCount::new(10_000)?);
/// let mut evictor = list.handle();
/// evictor.push(FrameId::new(7));
///
/// // Another thread finds the frame, whichever CPU it is on.
/// std::thread::scope(|scope| {
///     scope.spawn(|| assert_eq!(list.handle().pop(), Some(FrameId::new(7))));
/// });
/// assert_eq!(evictor.pop_exhaustive(), None);
/// # Ok::<(), framebench::FrameCountError>(())
/// ```
pub struct Sharded {
    caches: PerCpu<Cache>,
    store: CachePadded<Store>,
    handles: AtomicUsize,
}

impl Sharded {
    /// Another name for [`new`](FreeList::new): no list calls `membarrier`.
    pub fn without_membarrier(frames: FrameCount) -> Self {
        Self::new(frames)
    }

    /// A handle that keeps the list alive, and so can go into a spawned thread or task, a
    /// `thread_local!` or a struct.
    ///
    /// ```
    /// use std::sync::Arc;
    ///
    /// use framebench::free_list::{FreeList, FreeListHandle, Sharded};
    /// use framebench::{FrameCount, FrameId};
    ///
    /// let list = Arc::new(Sharded::new(FrameCount::new(10_000)?));
    /// let mut evictor = list.owned_handle();
    /// std::thread::spawn(move || evictor.push(FrameId::new(7))).join().unwrap();
    /// assert_eq!(list.handle().pop(), Some(FrameId::new(7)));
    /// # Ok::<(), framebench::FrameCountError>(())
    /// ```
    pub fn owned_handle(self: &Arc<Self>) -> OwnedShardedHandle {
        OwnedShardedHandle {
            caches: self.join(),
            cpu: self.caches.local_index(),
            list: Arc::clone(self),
        }
    }

    fn with_budget(frames: FrameCount, cpus: usize, budget: usize) -> Self {
        Self {
            caches: PerCpu::new(cpus, Cache::new),
            store: Store::new(frames, cpus, budget).into(),
            handles: AtomicUsize::new(0),
        }
    }

    fn join(&self) -> PerCpu<Cache> {
        // Relaxed: it publishes nothing.
        self.handles.fetch_add(1, Ordering::Relaxed);
        self.caches.clone()
    }

    /// The last handle to leave empties the caches, so that the next finds the length exact.
    fn leave(&self) {
        // AcqRel pairs with itself: the last to leave sees the lengths that the others left.
        if self.handles.fetch_sub(1, Ordering::AcqRel) == 1 {
            self.caches.iter().filter(|cache| cache.len() > 0).for_each(|cache| self.close(cache));
        }
    }

    fn close(&self, cache: &Cache) {
        cache.with(|contents| self.store.with(|stock| stock.close(contents)));
    }

    /// A closed cache is empty, and stays so until it has had the store's lock. So under that lock,
    /// with no cache open, the store is the whole list.
    #[cold]
    fn pop_or_close_all(&self) -> Option<FrameId> {
        loop {
            match self.store.with(|stock| (stock.frames.pop(), stock.open.first().copied())) {
                (None, Some(cpu)) => self.close(&self.caches[cpu]),
                (frame, _) => return frame,
            }
        }
    }
}

impl FreeList for Sharded {
    type Handle<'a> = ShardedHandle<'a>;

    fn new(frames: FrameCount) -> Self {
        Self::with_budget(frames, cpu::count(), frames.as_usize() / CACHED)
    }

    fn handle(&self) -> ShardedHandle<'_> {
        ShardedHandle { caches: self.join(), cpu: self.caches.local_index(), list: self }
    }
}

/// One worker's access to a [`Sharded`] list. It holds no frames, and may move between threads.
pub struct ShardedHandle<'a> {
    caches: PerCpu<Cache>,
    /// Where it last pushed or popped.
    cpu: usize,
    list: &'a Sharded,
}

/// A [`ShardedHandle`] that owns a share of its list. [`Sharded::owned_handle`] makes one.
pub struct OwnedShardedHandle {
    caches: PerCpu<Cache>,
    cpu: usize,
    list: Arc<Sharded>,
}

macro_rules! handle {
    ($handle:ty) => {
        impl $handle {
            /// Takes a frame, or gives `None` only if the whole list was empty at one instant
            /// during the call, whatever other threads do.
            ///
            /// Where [`pop`](FreeListHandle::pop) finds a frame it costs the same. Otherwise it
            /// waits for each CPU's cache and empties it: call it before reporting that the pool
            /// is exhausted, and not on every miss.
            pub fn pop_exhaustive(&mut self) -> Option<FrameId> {
                self.pop().or_else(|| self.list.pop_or_close_all())
            }
        }

        impl FreeListHandle for $handle {
            #[inline]
            fn push(&mut self, frame: FrameId) {
                self.push_batch(&[frame]);
            }

            #[inline]
            fn pop(&mut self) -> Option<FrameId> {
                self.cpu = self.caches.local_index();
                let popped = self.caches[self.cpu].try_with(|own| {
                    own.was_used = true;
                    own.frames.pop().or_else(|| self.list.store.refill(own, &self.caches))
                });
                popped.unwrap_or_else(|| self.list.store.pop(&self.caches))
            }

            #[inline]
            fn approx_len(&self) -> usize {
                self.list.store.len() + self.caches[self.cpu].len()
            }

            // Always, so that a single push copies no slice.
            #[inline(always)]
            fn push_batch(&mut self, frames: &[FrameId]) {
                self.cpu = self.caches.local_index();
                self.caches[self.cpu].with(|own| {
                    own.was_used = true;
                    if own.frames.len() + frames.len() <= own.limit {
                        own.frames.extend_from_slice(frames);
                    } else {
                        self.list.store.spill(own, &self.caches, frames);
                    }
                });
            }
        }

        impl Drop for $handle {
            fn drop(&mut self) {
                self.list.leave();
            }
        }
    };
}

handle!(ShardedHandle<'_>);
handle!(OwnedShardedHandle);
