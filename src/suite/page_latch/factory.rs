//! The border between a latch's generic loops and the dynamic code around them.

use super::loops::{self, Client, Frame};
use super::pages::{Ends, Page, Tree};
use crate::latch::{Latch, PageMut, PageRef};
use crate::pool::{Frames, MakeFrames};

#[derive(Clone, Copy)]
pub(crate) struct LatchFactory {
    pub(super) make: fn(Vec<Page>) -> Box<dyn Latches>,
    pub(crate) in_pool: MakeFrames,
    /// What the benchmark adds to each latch, to fill its cache line.
    pub(super) padding: usize,
    /// False for the floor, which is not held to the checks.
    pub(super) is_latch: bool,
}

impl LatchFactory {
    pub(super) fn of<L: Latch + 'static>() -> Self {
        Self {
            make: |pages| Box::new(Vec::from_iter(pages.into_iter().map(|it| Frame(L::new(it))))),
            in_pool: Frames::boxed::<L>,
            padding: size_of::<Frame<L>>() - size_of::<L>(),
            is_latch: true,
        }
    }
}

/// Pages behind latches of any type.
pub(super) trait Latches: Send + Sync {
    fn descend(&self, tree: Tree, client: &mut Client, steps: u64);
    fn scan(&self, client: &mut Client, steps: u64);
    /// Reads or writes the first page. The result is not 0 if that was torn.
    fn take_turn(&self, is_write: bool) -> u64;
    /// `look` and `write` work on the first page.
    fn look(&self, is_scan: bool, look: &dyn Fn(PageRef<'_>) -> Ends) -> Ends;
    fn write(&self, change: &dyn Fn(PageMut<'_>) -> u64) -> u64;
    fn try_write(&self, frame: usize, change: &dyn Fn(PageMut<'_>) -> u64) -> Option<u64>;
}

impl<L: Latch> Latches for Vec<Frame<L>> {
    fn descend(&self, tree: Tree, client: &mut Client, steps: u64) {
        loops::descend(self, tree, client, steps);
    }

    fn scan(&self, client: &mut Client, steps: u64) {
        loops::scan(self, client, steps);
    }

    fn take_turn(&self, is_write: bool) -> u64 {
        loops::take_turn(&self[0].0, is_write)
    }

    fn look(&self, is_scan: bool, look: &dyn Fn(PageRef<'_>) -> Ends) -> Ends {
        if is_scan { self[0].0.scan(look) } else { self[0].0.read(look) }
    }

    fn write(&self, change: &dyn Fn(PageMut<'_>) -> u64) -> u64 {
        self[0].0.write(change)
    }

    fn try_write(&self, frame: usize, change: &dyn Fn(PageMut<'_>) -> u64) -> Option<u64> {
        self[frame].0.try_write(change)
    }
}
