//! What every eviction policy offers.

use crate::page_table::PageId;
use crate::{FrameCount, FrameId};

/// The pool's answer to a frame that a policy offers. The pool either claims the frame and returns `true`,
/// or declines a frame that is in use, vacant or claimed already.
///
/// A claim may run under the policy's lock, so it must neither wait nor call the policy.
pub type Claim<'a> = &'a mut dyn FnMut(FrameId) -> bool;

/// Whether a frame's page is dirty. The answer may be stale. The test may run under the policy's lock.
pub type IsDirty<'a> = &'a dyn Fn(FrameId) -> bool;

/// Chooses the pages that leave a pool, for any number of workers, each with a handle of its own.
///
/// A policy only suggests. Pins, latches and the page table stay with the pool.
pub trait Policy: Send + Sync + Sized {
    /// One worker's access to the policy, with whatever state that worker keeps.
    type Handle<'a>: PolicyHandle
    where
        Self: 'a;

    /// A policy for a pool in which every frame is vacant.
    fn new(frames: FrameCount) -> Self;

    /// A handle for one worker. Give each worker a different `seed`, such as its number.
    fn handle(&self, seed: u64) -> Self::Handle<'_>;
}

/// One worker's access to a [`Policy`]. A new policy needs only the first three methods.
///
/// A frame outside the pool is a logic error, and may cause a panic.
pub trait PolicyHandle {
    /// Records a request for the page in `frame`.
    ///
    /// The caller need not hold a pin, so the frame may have been evicted or reloaded meanwhile.
    /// Such a late hit may count for the frame's next page, and must do no other harm.
    fn hit(&mut self, frame: FrameId);

    /// Takes in a frame into which `page` has just been loaded. The load counts as a request.
    ///
    /// The frame must be new to the policy, or one that [`victim`](Self::victim) has returned.
    fn admit(&mut self, frame: FrameId, page: PageId);

    /// Offers frames to `claim`, the best victim first, and returns the first that it claims.
    ///
    /// The policy may then forget that frame until it is admitted or given back. The search is
    /// bounded: it returns `None` once every admitted frame has been declined.
    fn victim(&mut self, claim: Claim<'_>) -> Option<FrameId>;

    /// Takes back a victim that could not be evicted, and still holds `page`.
    ///
    /// The default admits the page again. A policy that remembers evicted pages must override it,
    /// or it would take the page for one that was asked for again.
    fn give_back(&mut self, frame: FrameId, page: PageId) {
        self.admit(frame, page);
        self.hit(frame);
    }

    /// Lets go of a frame whose page was deleted, and keeps no history of that page. The frame may
    /// then be admitted again.
    ///
    /// The default is a search that declines every other frame, so override it where deletes are common.
    fn forget(&mut self, frame: FrameId) {
        self.victim(&mut |offered| offered == frame);
    }

    /// As [`victim`](Self::victim), for a pool that has dirty pages. A policy may prefer clean ones.
    fn victim_preferring_clean(
        &mut self,
        _is_dirty: IsDirty<'_>,
        claim: Claim<'_>,
    ) -> Option<FrameId> {
        self.victim(claim)
    }

    /// Offers a background writer the frames that it should clean among the `depth` coldest, oldest
    /// first. The frames keep their places. By default there are none.
    fn offer_to_writer(&mut self, _depth: usize, _is_dirty: IsDirty<'_>, _claim: Claim<'_>) {}

    /// Hears which frames of the background writer's batch are clean now, oldest first.
    fn cleaned(&mut self, _frames: &[FrameId]) {}

    /// How many frames this handle's counter or PRNG has named, if the policy has one.
    fn advances(&self) -> u64 {
        0
    }
}
