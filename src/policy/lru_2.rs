//! LRU-K of O'Neil, O'Neil and Weikum with K = 2, in the form that database courses teach.

use super::queue::Queue;
use super::{Claim, Locked, PolicyHandle, locked, policy_by_reference};
use crate::FrameId;
use crate::page_table::PageId;

/// Evicts the oldest page that was requested only once or, if there is none, the page whose last
/// request but one is oldest. Every request takes one mutex.
///
/// **It forgets a page on eviction**, where the paper's algorithm keeps the page's history. A pool
/// that is full of pages with two requests therefore gives a new page almost no time for its second.
pub struct Lru2(Locked<History>);

struct History {
    requested_once: Queue,
    /// The last two requests of every frame, in the order of time. Frame `f` owns the nodes `2f`
    /// and `2f + 1`, and uses them in turn.
    requests: Queue,
    /// Which of its two nodes each frame's next request takes.
    turns: Box<[bool]>,
}

impl History {
    fn remove(&mut self, frame: FrameId) {
        self.requested_once.remove(frame);
        self.requests.remove(node(frame, false));
        self.requests.remove(node(frame, true));
    }
}

fn node(frame: FrameId, turn: bool) -> FrameId {
    FrameId::new(2 * frame.get() + u32::from(turn))
}

policy_by_reference!(Lru2, |frames| Self(locked(History {
    requested_once: Queue::new(frames.get()),
    requests: Queue::new(2 * frames.get()),
    turns: vec![false; frames.as_usize()].into(),
})));

impl PolicyHandle for &Lru2 {
    #[inline]
    fn hit(&mut self, frame: FrameId) {
        let History { requested_once, requests, turns } = &mut *self.0.lock();
        if requests.contains(node(frame, false)) {
            let turn = &mut turns[frame.index()];
            requested_once.remove(frame);
            requests.push(node(frame, *turn));
            *turn = !*turn;
        }
    }

    fn admit(&mut self, frame: FrameId, _: PageId) {
        let History { requested_once, requests, turns } = &mut *self.0.lock();
        requested_once.push(frame);
        requests.push(node(frame, false));
        turns[frame.index()] = true;
    }

    fn forget(&mut self, frame: FrameId) {
        self.0.lock().remove(frame);
    }

    fn victim(&mut self, claim: Claim<'_>) -> Option<FrameId> {
        let mut history = self.0.lock();
        let History { requested_once, requests, .. } = &mut *history;
        let owner = |node: FrameId| FrameId::new(node.get() / 2);
        let frame = requested_once
            .take_oldest(claim)
            .or_else(|| requests.oldest_first().map(owner).find(|&frame| claim(frame)))?;
        history.remove(frame);
        Some(frame)
    }
}
