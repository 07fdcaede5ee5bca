//! The names that several of the group's files need.

use crate::results::{GroupId, Property, Workload};

pub(crate) const GROUP: GroupId = GroupId("random_eviction");
pub(crate) const DRAW: Workload = Workload("draw");
pub(crate) const FILL: Workload = Workload("fill");
pub(crate) const RANGE: Workload = Workload("range");
pub(crate) const YEAR: Property<u16> = Property::new("year");
/// The largest pool whose every frame it can name, if that is below the largest pool of all.
pub(crate) const MAX_FRAMES: Property<u32> = Property::new("max_frames");
/// At the run's pool size, how much likelier the likeliest frame is than the least likely: 0 is
/// unbiased, 1 twice as likely.
pub(crate) const WORST_BIAS: Property<f64> = Property::new("worst_bias");
