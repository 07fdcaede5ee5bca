//! The names that several of the group's files need.

use super::Sweep;
use crate::results::{GroupId, Property, Workload};

pub(crate) const GROUP: GroupId = GroupId("loop_eviction");
pub(crate) const SWEEPING: Workload = Workload("sweep");
pub(crate) const SWEEP: Property<Sweep> = Property::new("sweep");
