//! Least recently used.

use super::queues::Queues;
use super::{Policy, Residents, Shape};
use crate::replay::PageId;

const ALL: usize = 0;

pub(in crate::replay) struct Lru(Queues<1>);

impl Lru {
    pub fn new(shape: Shape) -> Self {
        Self(Queues::new(shape.pages))
    }
}

impl Policy for Lru {
    #[inline]
    fn hit(&mut self, page: PageId) {
        self.0.transfer(ALL, ALL, page);
    }

    #[inline]
    fn admit(&mut self, page: PageId) {
        self.0.push(ALL, page);
    }

    #[inline]
    fn replace(&mut self, page: PageId, _: &mut Residents) -> PageId {
        let victim = self.0.pop(ALL);
        self.admit(page);
        victim
    }
}
