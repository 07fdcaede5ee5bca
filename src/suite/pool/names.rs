//! The names that several of the group's files need.

use crate::results::{GroupId, Workload};

pub(crate) const GROUP: GroupId = GroupId("pool");
pub(super) const HABITS: Workload = Workload("habits");
