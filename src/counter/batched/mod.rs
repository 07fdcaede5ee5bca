//! A shared sweep claimed in runs, as was proposed for PostgreSQL's clock sweep, with one run for
//! each CPU. With a run for each of many handles, a CPU would jump about the pool and miss its
//! cache on every frame's descriptor, which costs more than a shared counter does.
#![forbid(unsafe_code)]

mod hand;
mod handle;
#[cfg(all(test, framebench_loom))]
mod model_tests;
#[cfg(all(test, not(framebench_loom)))]
mod tests;
mod walk;

use std::num::NonZeroU32;
use std::ops::Range;

use self::hand::Hand;
pub use self::handle::{BatchedHandle, OwnedBatchedHandle};
use super::Counter;
use crate::FrameCount;
use crate::os::per_cpu::PerCpu;
use crate::sync::atomic::{AtomicU32, AtomicUsize, Ordering};
use crate::sync::{CachePadded, SpinLock};

/// At this length a claim is a small part of a run even in a tight loop on distant cores.
const LONGEST_RUN: u32 = 4096;
/// The part of the pool that the CPUs may hold back, as a divisor. The handles may hold as much.
const HELD_BACK: u32 = 16;

/// An exact sweep that seldom touches shared memory: each CPU claims a run of frames with one
/// atomic instruction, and the handles that take turns there walk it together.
///
/// Every frame is claimed exactly once a pass. It is *visited* when an advance gives it.
///
/// - **At most an eighth of the pool is claimed and not yet visited**, however many handles there
///   are and whatever they do.
/// - **A handle that has its CPU to itself** for 64 frames takes more than one at a time, and walks
///   those, up to 4,096, at the speed of a private hand. When another handle comes between, it goes
///   back to one.
/// - **An advance never waits for its CPU's run.** If a preempted thread has locked that run, it
///   claims one frame from the shared hand.
/// - **A counter's only handle meets the frames in order**, on whichever CPUs it runs.
/// - **A handle or CPU that stops delays the rest of one run** until it goes on. When a handle is
///   dropped, its rest goes to the next that need a run, ahead of any new one. Dropping the
///   last handle also releases the per-CPU runs.
/// - An advance allocates nothing. When it needs its CPU's run it asks for the current CPU, which
///   is a system call on Arm Linux with musl or with glibc before 2.35.
///
/// # When to give up
/// As many advances as there are frames **need not meet every frame**, even while all other handles
/// are idle: a run that the hand has passed again gives its frames twice. So PostgreSQL's rule, "that many tries, then no unpinned
/// buffer", would fire falsely. After that many, look at each of [`FrameCount::ids`] yourself, and
/// give up only if that finds no victim either.
///
/// ```
/// use framebench::counter::{Batched, Counter, CounterHandle};
///
/// let frames = framebench::FrameCount::new(1000)?;
/// let counter = Batched::new(frames);
/// let mut hand = counter.handle();
///
/// let is_unpinned = |frame: &framebench::FrameId| frame.get() == 100;
/// let tries = frames.ids().map(|_| hand.advance());
/// assert!(tries.chain(frames.ids()).find(is_unpinned).is_some());
/// # Ok::<(), framebench::FrameCountError>(())
/// ```
pub struct Batched {
    hand: CachePadded<Hand>,
    /// An advance only tries a lock, so a preempted holder stops nobody.
    cpu_runs: PerCpu<SpinLock<Range<u32>>>,
    cpu_run_length: u32,
    /// What is left of the frames that handles may hold back.
    unreserved: CachePadded<AtomicU32>,
    handles: AtomicUsize,
    /// If set, every handle claims runs of its own, and the CPUs have none.
    fixed_length: Option<NonZeroU32>,
}

impl Batched {
    /// A counter whose handles each claim runs of this many frames, and share none.
    ///
    /// Longer runs touch shared memory less often; shorter ones keep closer to the order of a
    /// single hand. No run is longer than the pool. Each handle can hold back a run less one frame,
    /// which may add up to more than an eighth of the pool.
    pub fn with_run_length(frames: FrameCount, run_length: NonZeroU32) -> Self {
        Self { fixed_length: Some(run_length), ..Self::new(frames) }
    }

    fn on_cpus(frames: FrameCount, cpus: usize) -> Self {
        let budget = frames.get() / HELD_BACK;
        Self {
            hand: Hand::new(frames).into(),
            cpu_runs: PerCpu::new(cpus, |_| SpinLock::new(0..0)),
            cpu_run_length: LONGEST_RUN.min(1 + budget / cpus as u32),
            unreserved: AtomicU32::new(budget).into(),
            handles: AtomicUsize::new(0),
            fixed_length: None,
        }
    }

    /// A run for a CPU, of which the caller takes `taken` frames at once.
    fn claim_for_cpu(&self, taken: u32) -> Range<u32> {
        // An only handle leaves nothing with a CPU, and so keeps the order wherever it moves.
        // Relaxed: either length is correct.
        let is_only = self.handles.load(Ordering::Relaxed) == 1;
        self.hand.claim(if is_only { taken } else { taken.max(self.cpu_run_length) })
    }

    /// Trades a reservation of `held` frames for one of up to `wanted`.
    fn reserve(&self, held: u32, wanted: u32) -> u32 {
        let mut granted = held;
        // Release pairs with the Acquire here: whoever gets a dropped handle's reservation sees the
        // run that it gave back, and walks that before it claims more.
        let _ = self.unreserved.fetch_update(Ordering::AcqRel, Ordering::Acquire, |unreserved| {
            // Half of what the others leave, so that handles which stopped early leave some to the
            // rest (the dynamic threshold of Choudhury and Hahne).
            granted = wanted.min((unreserved + held) / 2);
            (granted != held).then(|| unreserved + held - granted)
        });
        granted
    }
}
