//! Doubly linked queues of pages in one flat array.

use crate::replay::PageId;

#[derive(Clone, Copy, Default)]
struct Links {
    older: u32,
    newer: u32,
}

/// `N` queues, numbered from 0, with each page in at most one of them.
///
/// Node `q < N` is the sentinel that closes queue `q` into a ring, and node `N + p` is page `p`.
pub(super) struct Queues<const N: usize> {
    nodes: Vec<Links>,
    lengths: [usize; N],
}

impl<const N: usize> Queues<N> {
    pub fn new(pages: usize) -> Self {
        let mut nodes = vec![Links::default(); N + pages];
        for (links, sentinel) in nodes[..N].iter_mut().zip(0..) {
            *links = Links { older: sentinel, newer: sentinel };
        }
        Self { nodes, lengths: [0; N] }
    }

    #[inline]
    pub fn len(&self, queue: usize) -> usize {
        self.lengths[queue]
    }

    #[inline]
    pub fn oldest(&self, queue: usize) -> Option<PageId> {
        Self::page(self.nodes[queue].newer)
    }

    /// The page that joined the queue next after this one.
    #[inline]
    pub fn newer(&self, page: PageId) -> Option<PageId> {
        Self::page(self.nodes[Self::node(page) as usize].newer)
    }

    #[inline]
    pub fn older(&self, page: PageId) -> Option<PageId> {
        Self::page(self.nodes[Self::node(page) as usize].older)
    }

    /// Adds the page as the newest.
    #[inline]
    pub fn push(&mut self, queue: usize, page: PageId) {
        self.link(queue, page, Links { older: self.nodes[queue].older, newer: queue as u32 });
    }

    /// Adds the page just on the newer side of `anchor`, or with none as the oldest.
    #[inline]
    pub fn insert_after(&mut self, queue: usize, anchor: Option<PageId>, page: PageId) {
        let older = anchor.map_or(queue as u32, Self::node);
        self.link(queue, page, Links { older, newer: self.nodes[older as usize].newer });
    }

    /// Takes out a page that is in this queue.
    #[inline]
    pub fn remove(&mut self, queue: usize, page: PageId) {
        let Links { older, newer } = self.nodes[Self::node(page) as usize];
        self.nodes[older as usize].newer = newer;
        self.nodes[newer as usize].older = older;
        self.lengths[queue] -= 1;
    }

    /// Takes out the oldest page of a queue that is not empty.
    #[inline]
    pub fn pop(&mut self, queue: usize) -> PageId {
        let page = self.oldest(queue).expect("the queue holds a page");
        self.remove(queue, page);
        page
    }

    /// Makes a page of the queue `from` the newest of `to`, which may be the same queue.
    #[inline]
    pub fn transfer(&mut self, from: usize, to: usize, page: PageId) {
        self.remove(from, page);
        self.push(to, page);
    }

    #[inline]
    fn link(&mut self, queue: usize, page: PageId, links: Links) {
        let node = Self::node(page);
        self.nodes[node as usize] = links;
        self.nodes[links.older as usize].newer = node;
        self.nodes[links.newer as usize].older = node;
        self.lengths[queue] += 1;
    }

    #[inline]
    fn node(page: PageId) -> u32 {
        page.get() + N as u32
    }

    #[inline]
    fn page(node: u32) -> Option<PageId> {
        node.checked_sub(N as u32).map(PageId::new)
    }
}
