//! Deleted pages, victims that come back, and pinned frames.

use super::*;
use crate::counter::Modulo;
use crate::page_table::PageId;
use crate::{FrameCount, FrameId};

fn page(frame: FrameId) -> PageId {
    PageId::new(frame.get().into())
}

/// Each frame holds the page of its own number.
fn full<P: Policy>(frames: u64) -> P {
    let frames = FrameCount::new(frames).unwrap();
    let policy = P::new(frames);
    frames.ids().for_each(|frame| policy.handle(0).admit(frame, page(frame)));
    policy
}

/// How many new pages can come before `frame` is the victim.
fn outlives(handle: &mut impl PolicyHandle, frame: FrameId) -> Option<u64> {
    (0..1000).find(|miss| {
        let victim = handle.victim(&mut |_| true).unwrap();
        handle.admit(victim, PageId::new(1000 + miss));
        victim == frame
    })
}

/// A policy with only the three methods that a new one needs.
struct Minimal<'a>(&'a Lru);

impl PolicyHandle for Minimal<'_> {
    fn hit(&mut self, frame: FrameId) {
        self.0.hit(frame);
    }

    fn admit(&mut self, frame: FrameId, page: PageId) {
        self.0.admit(frame, page);
    }

    fn victim(&mut self, claim: Claim<'_>) -> Option<FrameId> {
        self.0.victim(claim)
    }
}

#[test]
fn a_forgotten_frame_is_not_offered_until_it_is_admitted_again() {
    fn check(mut handle: impl PolicyHandle) {
        let first = handle.victim(&mut |_| true).unwrap();
        handle.admit(first, PageId::new(999));
        handle.hit(FrameId::new(50));
        let forgotten = [0, 1, 2, 50, 199].map(FrameId::new);
        forgotten.into_iter().for_each(|frame| handle.forget(frame));
        handle.admit(FrameId::new(50), PageId::new(1000));
        let mut left = Vec::from_iter(std::iter::from_fn(|| handle.victim(&mut |_| true)));
        left.sort();
        assert_eq!(left, Vec::from_iter((3..199).map(FrameId::new)));
    }
    check(full::<Lru>(200).handle(0));
    check(full::<Lru2>(200).handle(0));
    check(full::<LruBatched>(200).handle(0));
    check(full::<LruC>(200).handle(0));
    check(full::<LruSharded>(200).handle(0));
    check(full::<S3Fifo>(200).handle(0));
    check(full::<Sieve>(200).handle(0));
    check(full::<TwoQ>(200).handle(0));
    check(Minimal(&full(200)));
}

#[test]
fn a_sweep_offers_a_forgotten_frame_at_its_first_visit() {
    let policy = full::<UsageCount<Modulo>>(10);
    policy.handle(0).forget(FrameId::new(7));
    assert_eq!(policy.handle(0).victim(&mut |_| true), Some(FrameId::new(7)));
}

#[test]
fn a_deleted_page_leaves_no_ghost() {
    let (policy, frame) = (full::<S3Fifo>(100), FrameId::new(3));
    let mut handle = policy.handle(0);
    handle.forget(frame);
    handle.admit(frame, page(frame));
    assert_eq!(outlives(&mut handle, frame), Some(9));
}

#[test]
fn a_victim_that_is_given_back_is_not_promoted() {
    fn lifetime<P: Policy>() -> Option<u64> {
        let policy = full::<P>(100);
        let mut handle = policy.handle(0);
        let victim = handle.victim(&mut |_| true).unwrap();
        handle.give_back(victim, page(victim));
        outlives(&mut handle, victim)
    }
    // One turn of the FIFO that it left: S3-FIFO's small one, and in 2Q the whole new pool.
    assert_eq!([lifetime::<S3Fifo>(), lifetime::<TwoQ>()], [Some(9), Some(99)]);
}

#[test]
fn a_victim_from_the_main_fifo_goes_back_there() {
    let policy = full::<S3Fifo>(100);
    let mut handle = policy.handle(0);
    (0..20).for_each(|hit| handle.hit(FrameId::new(hit / 2)));
    let victim = handle.victim(&mut |_| true).unwrap();
    assert_eq!(victim, FrameId::new(10));
    handle.give_back(victim, page(victim));
    assert_eq!(outlives(&mut handle, victim), None);
}

#[test]
fn no_miss_of_s3_fifo_offers_more_than_ten_frames_while_the_oldest_hundredth_is_pinned() {
    // With hits the main FIFO goes round too.
    for hits in [0, 2] {
        let policy = full::<S3Fifo>(10_000);
        let mut handle = policy.handle(0);
        for miss in 0..60_000 {
            let mut offers = 0;
            let mut claim = |frame: FrameId| {
                offers += 1;
                frame.get() >= 100
            };
            let victim = handle.victim(&mut claim).unwrap();
            assert!(offers <= 10, "{offers} offers at miss {miss}");
            handle.admit(victim, PageId::new(10_000 + miss));
            (0..hits * (miss % 2)).for_each(|_| handle.hit(victim));
        }
    }
}
