//! The names that several of the group's files need.

use crate::results::{GroupId, Property, Workload};

pub(crate) const GROUP: GroupId = GroupId("eviction_policy");
pub(super) const ZIPF: Workload = Workload("zipf");
pub(super) const HOT_SCAN: Workload = Workload("hot-scan");
pub(super) const LATEST: Workload = Workload("latest");
pub(super) const TRACE: Workload = Workload("trace");
pub(super) const HIT: Workload = Workload("hit");
pub(super) const WORKLOADS: &[Workload] = &[ZIPF, HOT_SCAN, LATEST, TRACE, HIT];
pub(super) const ON_A_HIT: Property<String> = Property::new("on_a_hit");
