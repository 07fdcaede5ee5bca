//! RANDOM, LOOP, CLOCK and PostgreSQL's usage count: a hand names frames until one can be claimed.

use std::marker::PhantomData;

use super::marks::Marks;
use super::{Claim, Policy, PolicyHandle};
use crate::counter::{Counter, CounterHandle};
use crate::debug::debug_by_name;
use crate::page_table::PageId;
use crate::random::VictimSource;
use crate::{FrameCount, FrameId};

/// One worker's hand `H`. A page enters with a count of `ENTERS`, and each hit adds one, up to
/// `MOST`. The hand takes one off each frame that it passes, and offers those that are at 0.
pub struct SweepHandle<'a, H, const ENTERS: u8, const MOST: u8> {
    hand: H,
    marks: &'a Marks<MOST>,
    frames: FrameCount,
    advances: u64,
}

impl<'a, H, const ENTERS: u8, const MOST: u8> SweepHandle<'a, H, ENTERS, MOST> {
    pub(super) fn new(hand: H, marks: &'a Marks<MOST>, frames: FrameCount) -> Self {
        Self { hand, marks, frames, advances: 0 }
    }
}

impl<H: CounterHandle, const ENTERS: u8, const MOST: u8> PolicyHandle
    for SweepHandle<'_, H, ENTERS, MOST>
{
    #[inline]
    fn hit(&mut self, frame: FrameId) {
        self.marks.raise(frame);
    }

    #[inline]
    fn admit(&mut self, frame: FrameId, _: PageId) {
        self.marks.set(frame, ENTERS);
    }

    #[inline]
    fn victim(&mut self, claim: Claim<'_>) -> Option<FrameId> {
        for _ in 0..(u32::from(MOST) + 1) * self.frames.get() {
            let frame = self.hand.advance();
            self.advances += 1;
            if !self.marks.lower(frame) && claim(frame) {
                return Some(frame);
            }
        }
        // The hand can miss the last idle frame: by chance, or because hits keep its count up.
        self.frames.ids().find(|&frame| claim(frame))
    }

    fn forget(&mut self, frame: FrameId) {
        self.marks.set(frame, 0);
    }

    fn advances(&self) -> u64 {
        self.advances
    }
}

debug_by_name!(SweepHandle<'_, H, ENTERS, MOST> for [H, const ENTERS: u8, const MOST: u8]);

macro_rules! on_a_counter {
    ($(#[$doc:meta])* $policy:ident, enters $enters:literal, most $most:literal) => {
        $(#[$doc])*
        pub struct $policy<C> {
            counter: C,
            marks: Marks<$most>,
            frames: FrameCount,
        }

        impl<C: Counter> Policy for $policy<C> {
            type Handle<'a> = SweepHandle<'a, C::Handle<'a>, $enters, $most> where C: 'a;

            fn new(frames: FrameCount) -> Self {
                Self { counter: C::new(frames), marks: Marks::new(frames), frames }
            }

            fn handle(&self, _seed: u64) -> Self::Handle<'_> {
                SweepHandle::new(self.counter.handle(), &self.marks, self.frames)
            }
        }

        debug_by_name!($policy<C> for [C]);
    };
}

on_a_counter! {
    /// LOOP on the [`Counter`] `C`: it evicts the frames in turn, and a hit records nothing.
    Loop, enters 0, most 0
}

on_a_counter! {
    /// CLOCK on the [`Counter`] `C`: a hit sets a use bit, which spares the page once.
    ///
    /// A new page enters with its bit clear.
    Clock, enters 0, most 1
}

on_a_counter! {
    /// PostgreSQL's clock sweep on the [`Counter`] `C`: a page enters with a usage count of 1, and
    /// each hit adds one, up to 5.
    ///
    /// Unlike PostgreSQL's, this hand also lowers the count of a pinned frame, because a policy
    /// learns of a pin only by offering the frame. A page that was pinned for long leaves sooner.
    UsageCount, enters 1, most 5
}

/// RANDOM on the [`VictimSource`] `V`: it evicts any frame, and a hit records nothing.
pub struct Random<V> {
    marks: Marks<0>,
    frames: FrameCount,
    source: PhantomData<fn() -> V>,
}

impl<V: VictimSource> Policy for Random<V> {
    type Handle<'a>
        = SweepHandle<'a, Draws<V>, 0, 0>
    where
        V: 'a;

    fn new(frames: FrameCount) -> Self {
        Self { marks: Marks::new(frames), frames, source: PhantomData }
    }

    fn handle(&self, seed: u64) -> Self::Handle<'_> {
        SweepHandle::new(Draws(V::for_worker(0, seed, self.frames)), &self.marks, self.frames)
    }
}

debug_by_name!(Random<V> for [V]);

/// The hand of [`Random`].
pub struct Draws<V>(V);

impl<V: VictimSource> CounterHandle for Draws<V> {
    #[inline]
    fn advance(&mut self) -> FrameId {
        self.0.draw()
    }
}

debug_by_name!(Draws<V> for [V]);
