//! PostgreSQL's clock sweep, with a count in place of the use bit.

use super::{Residents, Shape, Stepwise};
use crate::replay::PageId;

const MAX_COUNT: u8 = 5;

pub(in crate::replay) struct UsageCount {
    frames: Vec<PageId>,
    /// Each page's usage count.
    counts: Vec<u8>,
    hand: usize,
}

impl UsageCount {
    pub fn new(shape: Shape) -> Self {
        Self { frames: Vec::new(), counts: vec![0; shape.pages], hand: 0 }
    }
}

impl Stepwise for UsageCount {
    #[inline]
    fn hit(&mut self, page: PageId) {
        let count = &mut self.counts[page.index()];
        *count = MAX_COUNT.min(*count + 1);
    }

    #[inline]
    fn admit(&mut self, page: PageId) {
        self.counts[page.index()] = 1;
        self.frames.push(page);
    }

    #[inline]
    fn replace(&mut self, page: PageId, _: &mut Residents) -> PageId {
        self.counts[page.index()] = 1;
        loop {
            let frame = self.hand;
            self.hand = if frame + 1 == self.frames.len() { 0 } else { frame + 1 };
            match &mut self.counts[self.frames[frame].index()] {
                0 => return std::mem::replace(&mut self.frames[frame], page),
                count => *count -= 1,
            }
        }
    }
}
