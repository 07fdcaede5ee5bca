//! S3-FIFO, by Yang, Zhang, Qiu, Yue and Rashmi.

use super::ghosts::Ghosts;
use super::marks::Marks;
use super::queue::Queue;
use super::{Claim, Locked, PolicyHandle, locked, policy_by_reference};
use crate::FrameId;
use crate::page_table::PageId;

const MOST_HITS: u8 = 3;
const HITS_TO_PROMOTE: u8 = 2;
/// After so many declined frames a search tries the other FIFO, so that a run of pinned frames is
/// spread over many misses.
const DECLINES_IN_A_ROW: usize = 4;

type Hits = Marks<MOST_HITS>;

/// A small FIFO, a tenth of the pool, filters out the pages that are seldom used. The main FIFO
/// gives the others one more round for each hit, up to three.
///
/// A page that returns soon after it left the small FIFO goes straight to the main one. A hit
/// raises a count without a lock, and a miss takes one mutex twice. Only `new` allocates.
///
/// A declined frame is in use, so it goes to the new end of the main FIFO. A victim that is given
/// back goes to the new end of the FIFO that it left.
pub struct S3Fifo {
    hits: Hits,
    queues: Locked<Queues>,
}

struct Queues {
    small: Queue,
    main: Queue,
    ghosts: Ghosts,
    small_frames: usize,
    main_frames: usize,
    /// Until the first eviction, the pages that do not fit the small FIFO fill the main one.
    is_filling: bool,
}

policy_by_reference!(S3Fifo, |frames| {
    let small_frames = (frames.as_usize() / 10).max(1);
    let main_frames = frames.as_usize() - small_frames;
    let (small, main) = (Queue::new(frames.get()), Queue::new(frames.get()));
    let ghosts = Ghosts::new(frames, main_frames);
    let queues = Queues { small, main, ghosts, small_frames, main_frames, is_filling: true };
    Self { hits: Marks::new(frames), queues: locked(queues) }
});

impl Queues {
    fn evict_from_small(
        &mut self,
        hits: &Hits,
        claim: Claim,
        mut declines: usize,
    ) -> Option<FrameId> {
        while declines > 0 {
            let frame = self.small.oldest()?;
            if hits.get(frame) < HITS_TO_PROMOTE {
                if claim(frame) {
                    self.small.remove(frame);
                    self.ghosts.evict(frame);
                    return Some(frame);
                }
                declines -= 1;
            }
            hits.set(frame, 0);
            self.small.remove(frame);
            self.main.push(frame);
        }
        None
    }

    fn evict_from_main(
        &mut self,
        hits: &Hits,
        claim: Claim,
        mut declines: usize,
    ) -> Option<FrameId> {
        for _ in 0..(usize::from(MOST_HITS) + 1) * self.main.len() {
            let frame = self.main.oldest().filter(|_| declines > 0)?;
            if !hits.lower(frame) {
                if claim(frame) {
                    self.main.remove(frame);
                    return Some(frame);
                }
                declines -= 1;
            }
            self.main.refresh(frame);
        }
        None
    }
}

impl PolicyHandle for &S3Fifo {
    #[inline]
    fn hit(&mut self, frame: FrameId) {
        self.hits.raise(frame);
    }

    fn admit(&mut self, frame: FrameId, page: PageId) {
        self.hits.set(frame, 0);
        let queues = &mut *self.queues.lock();
        let overflows = queues.is_filling && queues.small.len() >= queues.small_frames;
        let returns = queues.ghosts.admit(frame, page);
        if returns || overflows { &mut queues.main } else { &mut queues.small }.push(frame);
    }

    fn victim(&mut self, claim: Claim<'_>) -> Option<FrameId> {
        let (hits, queues) = (&self.hits, &mut *self.queues.lock());
        queues.is_filling = false;
        if queues.main.len() > queues.main_frames
            && let Some(frame) = queues.evict_from_main(hits, claim, DECLINES_IN_A_ROW)
        {
            return Some(frame);
        }
        let within = |declines| {
            let from_small = queues.evict_from_small(hits, claim, declines);
            from_small.or_else(|| queues.evict_from_main(hits, claim, declines))
        };
        let victim = [DECLINES_IN_A_ROW, usize::MAX].into_iter().find_map(within);
        // All frames are in the main FIFO by now, where hits can keep the last idle one's count up.
        victim.or_else(|| queues.main.take_oldest(claim))
    }

    fn give_back(&mut self, frame: FrameId, page: PageId) {
        let Queues { small, main, ghosts, .. } = &mut *self.queues.lock();
        if ghosts.undo_evict(frame, page) { small } else { main }.push(frame);
    }

    fn forget(&mut self, frame: FrameId) {
        let Queues { small, main, .. } = &mut *self.queues.lock();
        small.remove(frame);
        main.remove(frame);
    }
}
