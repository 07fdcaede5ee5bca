//! Queues that know which of them holds a page.

use super::queues::Queues;
use crate::replay::PageId;

const NOWHERE: u8 = u8::MAX;

pub(super) struct Tracked<const N: usize> {
    queues: Queues<N>,
    homes: Vec<u8>,
}

impl<const N: usize> Tracked<N> {
    pub fn new(pages: usize) -> Self {
        Self { queues: Queues::new(pages), homes: vec![NOWHERE; pages] }
    }

    #[inline]
    pub fn len(&self, queue: usize) -> usize {
        self.queues.len(queue)
    }

    #[inline]
    pub fn oldest(&self, queue: usize) -> Option<PageId> {
        self.queues.oldest(queue)
    }

    #[inline]
    pub fn holds(&self, queue: usize, page: PageId) -> bool {
        self.homes[page.index()] == queue as u8
    }

    #[inline]
    pub fn push(&mut self, queue: usize, page: PageId) {
        self.queues.push(queue, page);
        self.homes[page.index()] = queue as u8;
    }

    #[inline]
    pub fn pop(&mut self, queue: usize) -> PageId {
        let page = self.queues.pop(queue);
        self.homes[page.index()] = NOWHERE;
        page
    }

    #[inline]
    pub fn transfer(&mut self, from: usize, to: usize, page: PageId) {
        self.queues.remove(from, page);
        self.push(to, page);
    }

    /// Makes the oldest page of `from` the newest of `to`.
    #[inline]
    pub fn shift(&mut self, from: usize, to: usize) -> PageId {
        let page = self.queues.pop(from);
        self.push(to, page);
        page
    }

    /// Takes the page out if this queue holds it, and says whether it did.
    #[inline]
    pub fn take_from(&mut self, queue: usize, page: PageId) -> bool {
        let held = self.holds(queue, page);
        if held {
            self.queues.remove(queue, page);
            self.homes[page.index()] = NOWHERE;
        }
        held
    }

    /// Drops the oldest pages of a queue that is longer than `len`.
    #[inline]
    pub fn trim(&mut self, queue: usize, len: usize) {
        while self.len(queue) > len {
            self.pop(queue);
        }
    }
}
