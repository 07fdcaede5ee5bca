//! CLOCK: a hand goes round the frames, clearing use bits until it finds one clear.

use super::{Policy, Residents, Shape};
use crate::replay::PageId;

pub(in crate::replay) struct Clock {
    frames: Vec<PageId>,
    hand: usize,
    used: Vec<bool>,
    enters_used: bool,
}

impl Clock {
    /// A new page enters with its use bit clear.
    pub fn new(shape: Shape) -> Self {
        Self { frames: Vec::new(), hand: 0, used: vec![false; shape.pages], enters_used: false }
    }

    /// A new page enters with its use bit set.
    pub fn referenced(shape: Shape) -> Self {
        Self { enters_used: true, ..Self::new(shape) }
    }
}

impl Policy for Clock {
    #[inline]
    fn hit(&mut self, page: PageId) {
        self.used[page.index()] = true;
    }

    #[inline]
    fn admit(&mut self, page: PageId) {
        self.frames.push(page);
        self.used[page.index()] = self.enters_used;
    }

    #[inline]
    fn replace(&mut self, page: PageId, _: &mut Residents) -> PageId {
        self.used[page.index()] = self.enters_used;
        loop {
            let frame = self.hand;
            self.hand = if frame + 1 == self.frames.len() { 0 } else { frame + 1 };
            if !std::mem::take(&mut self.used[self.frames[frame].index()]) {
                return std::mem::replace(&mut self.frames[frame], page);
            }
        }
    }
}
