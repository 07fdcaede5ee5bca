//! The names that several of the group's files need.

use super::Order;
use crate::results::{GroupId, Property, Workload};

pub(crate) const GROUP: GroupId = GroupId("free_list");
pub(crate) const EVICT: Workload = Workload("evict");
pub(crate) const RECYCLE: Workload = Workload("recycle");
pub(crate) const HANDOFF: Workload = Workload("handoff");
pub(crate) const TURNS: Workload = Workload("turns");
pub(crate) const PREEMPTED: Workload = Workload("preempted");
pub(crate) const ORDER: Property<Order> = Property::new("order");
pub(crate) const BOUNDED: Property<bool> = Property::new("bounded");
pub(crate) const POP_CAN_MISS: Property<bool> = Property::new("pop_can_miss");
pub(crate) const BATCHES: Property<bool> = Property::new("batches");
/// The share of the pool that a list holds while an evictor keeps its `approx_len` at 1%.
pub(crate) const IDLE_SHARE: Property<f64> = Property::new("idle_share");
/// In `preempted`: the slowest pop of a sample's median waking.
pub(crate) const MEDIAN_WAKING: Property<f64> = Property::new("median_waking_ns");
