//! S3-FIFO, by Yang, Zhang, Qiu, Yue and Rashmi: a small FIFO filters out pages that are used once,
//! and a main FIFO gives the others a further round for each hit.

use super::tracked::Tracked;
use super::{Residents, Shape, Stepwise};
use crate::replay::PageId;

const SMALL: usize = 0;
const MAIN: usize = 1;
const GHOSTS: usize = 2;

const MAX_HITS: u8 = 3;
const HITS_TO_PROMOTE: u8 = 2;

pub(in crate::replay) struct S3Fifo {
    queues: Tracked<3>,
    hits: Vec<u8>,
    small_frames: usize,
    /// The size of the main FIFO, which is also the number of ghosts.
    main_frames: usize,
}

impl S3Fifo {
    pub fn new(shape: Shape) -> Self {
        let small_frames = (shape.frames / 10).max(1);
        Self {
            queues: Tracked::new(shape.pages),
            hits: vec![0; shape.pages],
            small_frames,
            main_frames: shape.frames - small_frames,
        }
    }

    #[inline]
    fn evict_from_small(&mut self) -> Option<PageId> {
        while let Some(page) = self.queues.oldest(SMALL) {
            if std::mem::take(&mut self.hits[page.index()]) < HITS_TO_PROMOTE {
                self.queues.transfer(SMALL, GHOSTS, page);
                self.queues.trim(GHOSTS, self.main_frames);
                return Some(page);
            }
            self.queues.transfer(SMALL, MAIN, page);
        }
        None
    }

    #[inline]
    fn evict_from_main(&mut self) -> PageId {
        loop {
            let page = self.queues.pop(MAIN);
            let Some(fewer) = self.hits[page.index()].checked_sub(1) else { return page };
            self.hits[page.index()] = fewer;
            self.queues.push(MAIN, page);
        }
    }
}

impl Stepwise for S3Fifo {
    #[inline]
    fn hit(&mut self, page: PageId) {
        let hits = &mut self.hits[page.index()];
        *hits = (*hits + 1).min(MAX_HITS);
    }

    #[inline]
    fn admit(&mut self, page: PageId) {
        let small_has_room = self.queues.len(SMALL) < self.small_frames;
        self.queues.push(if small_has_room { SMALL } else { MAIN }, page);
    }

    #[inline]
    fn replace(&mut self, page: PageId, _: &mut Residents) -> PageId {
        let returns = self.queues.take_from(GHOSTS, page);
        let main_fits = self.queues.len(MAIN) <= self.main_frames;
        let victim = if main_fits { self.evict_from_small() } else { None };
        let victim = victim.unwrap_or_else(|| self.evict_from_main());
        self.queues.push(if returns { MAIN } else { SMALL }, page);
        victim
    }
}
