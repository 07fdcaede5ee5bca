//! The border between a table's generic loops and the dynamic code around them.

use crossbeam_utils::CachePadded;

use super::loops::{Client, serve};
use super::names::{CHAINED, LOOKUP, WIDE_KEYS};
use crate::FrameCount;
use crate::measure::Fault;
use crate::page_table::{PageTable, PageTableHandle};
use crate::pool::AnyTable;
use crate::results::Workload;

type MakeTable = fn(FrameCount) -> Box<dyn TimedTable>;

#[derive(Clone, Copy)]
pub(crate) struct TableFactory {
    pub(crate) make: MakeTable,
    /// Makes the table with a 20-byte key, or is `make` if the table takes no part in `wide-keys`.
    make_wide: MakeTable,
    pub(super) workloads: &'static [Workload],
}

fn make<T: PageTable + 'static>(frames: FrameCount) -> Box<dyn TimedTable> {
    Box::new(CachePadded::new(T::new(frames)))
}

impl TableFactory {
    pub(super) fn of<T: PageTable + 'static>() -> Self {
        Self { make: make::<T>, make_wide: make::<T>, workloads: &[LOOKUP, CHAINED] }
    }

    pub(super) fn of_both<T: PageTable + 'static, Wide: PageTable + 'static>() -> Self {
        Self { make: make::<T>, make_wide: make::<Wide>, workloads: &[LOOKUP, CHAINED, WIDE_KEYS] }
    }

    pub(super) fn of_wide<Wide: PageTable + 'static>() -> Self {
        Self { workloads: &[WIDE_KEYS], ..Self::of::<Wide>() }
    }

    /// This factory, with the key that the workload uses.
    pub(super) fn for_workload(self, workload: Workload) -> Self {
        if workload == WIDE_KEYS { Self { make: self.make_wide, ..self } } else { self }
    }
}

/// A table of any type, with its own copy of the timed loops.
pub(crate) trait TimedTable: AnyTable {
    fn timed_handle(&self) -> Box<dyn TimedHandle + '_>;
}

pub(crate) trait TimedHandle {
    fn serve(&mut self, requests: &[u32], client: &mut Client) -> Result<(), Fault>;
    fn serve_chained(&mut self, requests: &[u32], client: &mut Client) -> Result<(), Fault>;
}

// The padding gives every table and every handle cache lines of its own.
impl<T: PageTable> TimedTable for CachePadded<T> {
    fn timed_handle(&self) -> Box<dyn TimedHandle + '_> {
        Box::new(CachePadded::new(self.handle()))
    }
}

impl<H: PageTableHandle> TimedHandle for CachePadded<H> {
    fn serve(&mut self, requests: &[u32], client: &mut Client) -> Result<(), Fault> {
        serve::<false>(&mut **self, requests, client)
    }

    fn serve_chained(&mut self, requests: &[u32], client: &mut Client) -> Result<(), Fault> {
        serve::<true>(&mut **self, requests, client)
    }
}
