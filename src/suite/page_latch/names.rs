//! The names that several of the group's files need.

use crate::results::{GroupId, Property, Workload};

pub(crate) const GROUP: GroupId = GroupId("page_latch");
pub(super) const DESCEND: Workload = Workload("descend");
pub(super) const SCAN: Workload = Workload("scan");
/// Whether a writer gets plain memory, as it can only if no reader overlaps it.
pub(super) const PLAIN_PAGES: Property<bool> = Property::new("plain_pages");
/// Whether its shared mode is known to cost what std's `RwLock` does.
pub(super) const SHARES_AS_STD: Property<bool> = Property::new("shares_as_std");
/// See [`turns`](super::turns).
pub(super) const READS_A_WRITE: Property<f64> = Property::new("reads_a_write");
pub(super) const RESTARTS: Property<f64> = Property::new("restarts");
pub(super) const WRITERS_TAIL: Property<f64> = Property::new("write_p99_ns");
