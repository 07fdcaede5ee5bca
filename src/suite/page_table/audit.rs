//! The races that the timed loop leaves out, since its threads never want the same changing page.

use std::time::{Duration, Instant};

use super::factory::TableFactory;
use super::loops::{INVENTED, LOST, MISPLACED};
use crate::measure::{Fault, Team};
use crate::page_table::PageId;
use crate::{FrameCount, FrameId};

/// Long enough for every thread to be running.
const HEAD_START: Duration = Duration::from_micros(200);
const INSERTS: u32 = 1 << 15;
const CHURNING: Duration = Duration::from_millis(5);

fn pool_of(frames: u32) -> Result<FrameCount, Fault> {
    FrameCount::new(frames.into()).map_err(|error| error.to_string())
}

impl TableFactory {
    /// All threads insert the same pages in the same order, each with frames of its own. Who is
    /// behind only fails, which is quicker, and so catches up.
    pub(super) fn race_to_insert(self, team: &Team) -> Result<(), Fault> {
        let threads = team.threads() as u32;
        let blocks = INSERTS.div_ceil(threads);
        let table = (self.make)(pool_of(blocks * threads + 1)?);
        let winners = team.run(|thread, gate| {
            let mut handle = table.any_handle();
            let start = gate.wait()? + HEAD_START;
            while Instant::now() < start {}
            let winner = |block| {
                let own = FrameId::new(block * threads + thread as u32);
                handle.insert(PageId::in_file(1, block), own).err().unwrap_or(own)
            };
            Ok((0..blocks).map(winner).collect::<Vec<_>>())
        })?;
        // One more insert of each, so that even a single thread makes two.
        let (mut handle, late) = (table.any_handle(), FrameId::new(blocks * threads));
        for block in 0..blocks {
            let (page, winner) = (PageId::in_file(1, block), winners[0][block as usize]);
            let is_agreed = winners.iter().all(|seen| seen[block as usize] == winner);
            if !is_agreed || handle.insert(page, late) != Err(winner) {
                return Err("let two inserts of one page win".into());
            }
        }
        Ok(())
    }

    /// In a small table, each thread swaps the pages of its frames for others and back, and looks
    /// up those of the next thread meanwhile. A page's block is its frame.
    pub(super) fn race_with_removals(self, team: &Team) -> Result<(), Fault> {
        const EACH: u32 = 8;
        let frames = pool_of(EACH * team.threads() as u32)?;
        let table = (self.make)(frames);
        let page = |file, frame: FrameId| PageId::in_file(file, frame.get());
        let stays = |frame: FrameId| frame.get().is_multiple_of(4);
        for frame in frames.ids() {
            table.any_handle().insert(page(0, frame), frame).map_err(|_| INVENTED)?;
        }
        let frames_of = |thread: usize| {
            frames.ids().skip(thread % team.threads() * EACH as usize).take(EACH as usize)
        };
        team.run(|thread, gate| {
            let (mut handle, end) = (table.any_handle(), gate.wait()? + CHURNING);
            for file in [0, 1].into_iter().cycle().take_while(|_| Instant::now() < end) {
                for frame in frames_of(thread).filter(|&frame| !stays(frame)) {
                    handle.remove(page(file, frame)).ok_or(LOST)?;
                    handle.insert(page(1 - file, frame), frame).map_err(|_| INVENTED)?;
                }
                for frame in frames_of(thread + 1) {
                    match handle.get(page(if stays(frame) { 0 } else { file }, frame)) {
                        Some(found) if found != frame => return Err(MISPLACED.into()),
                        None if stays(frame) => return Err(LOST.into()),
                        _ => {}
                    }
                }
            }
            Ok(())
        })?;
        Ok(())
    }
}
