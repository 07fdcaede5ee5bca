//! The timed loop, compiled for each table.

use std::ops::Range;

use crate::measure::{BusyWork, Fault};
use crate::page_table::{PageId, PageTableHandle};
use crate::suite::script::COLD;
use crate::{FrameCount, FrameId};

pub(super) const LOST: &str = "did not find a page that it held";
pub(super) const MISPLACED: &str = "gave another page's frame";
pub(super) const INVENTED: &str = "found a page that it did not hold";

/// The page that a frame holds in each turn of the pool. Each turn is a file, so no page comes
/// twice. Two turns in a row differ in their blocks too, by which alone the floor knows a page.
#[inline]
pub(super) fn page(turn: u32, frame: u32, frames: FrameCount) -> PageId {
    PageId::in_file(turn, frame + turn % 2 * frames.get())
}

#[inline]
pub(super) fn replace(
    table: &mut (impl PageTableHandle + ?Sized),
    old: PageId,
    new: PageId,
    frame: FrameId,
) -> Result<(), &'static str> {
    if table.remove(old).ok_or(LOST)? != frame {
        return Err(MISPLACED);
    }
    table.insert(new, frame).map_err(|_| INVENTED)
}

/// Frames whose pages one thread replaces, in order.
#[derive(Clone)]
pub(super) struct Churn {
    frames: FrameCount,
    own: Range<u32>,
    next: u32,
    /// The turn of the page in `next`.
    turn: u32,
}

impl Churn {
    pub(super) fn new(frames: FrameCount, own: Range<u32>, turn: u32) -> Self {
        Self { frames, next: own.start, own, turn }
    }

    /// Looks for a page in vain, removes another, and enters the first in its frame.
    #[inline(never)]
    pub(super) fn miss(
        &mut self,
        table: &mut (impl PageTableHandle + ?Sized),
    ) -> Result<(), &'static str> {
        let (frame, later) = (FrameId::new(self.next), self.turn.wrapping_add(1));
        let [old, new] = [self.turn, later].map(|turn| page(turn, frame.get(), self.frames));
        table.get(new).map_or(Ok(()), |_| Err(INVENTED))?;
        replace(table, old, new, frame)?;
        self.next += 1;
        if self.next == self.own.end {
            (self.next, self.turn) = (self.own.start, later);
        }
        Ok(())
    }
}

/// What one thread needs to play its requests.
pub(crate) struct Client {
    pub(super) churn: Churn,
    /// The turn, which is even, of the pages that stay. Each has its frame's number for its block.
    pub staying: u32,
    pub work: BusyWork,
}

/// If `CHAINED`, each hit's page depends on the frame of the hit before.
#[inline]
pub(super) fn serve<const CHAINED: bool>(
    table: &mut impl PageTableHandle,
    requests: &[u32],
    client: &mut Client,
) -> Result<(), Fault> {
    let (file, work) = (client.staying, client.work);
    // Both slips are 0 while the answers are right, which the compiler cannot know.
    let (mut slip, mut slips) = (0, 0);
    let mut chain = requests.len() as u64;
    for &request in requests {
        if request == COLD {
            client.churn.miss(table)?;
        } else {
            let block = if CHAINED { request ^ slip } else { request };
            let Some(frame) = table.get(PageId::in_file(file, block)) else {
                return Err(if slips == 0 { LOST } else { MISPLACED }.into());
            };
            slip = frame.get() ^ block;
            slips |= slip;
        }
        work.run(&mut chain);
    }
    if slips == 0 { Ok(()) } else { Err(MISPLACED.into()) }
}
