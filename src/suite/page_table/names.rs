//! The ids of the group and of its workloads, constraints and properties.

use crate::results::{Constraint, GroupId, Property, Workload};

pub(crate) const GROUP: GroupId = GroupId("page_table");

pub(super) const LOOKUP: Workload = Workload("lookup");
pub(super) const CHAINED: Workload = Workload("chained");
pub(super) const WIDE_KEYS: Workload = Workload("wide-keys");

pub(super) const NARROW_PAGES: Constraint = Constraint("narrow-pages");
pub(super) const DENSE_PAGES: Constraint = Constraint("dense-pages");

pub(super) const LOOKUP_WRITES: Property<bool> = Property::new("lookup_writes");
/// The keys that a table takes, in words.
pub(super) const KEYS: Property<&str> = Property::new("keys");
