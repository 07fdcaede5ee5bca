//! Timing: settings, thread teams, placement and the machine probe. Knows no contender.

mod busy_work;
mod sink;
mod trial;

pub(crate) use busy_work::BusyWork;
pub(crate) use sink::consume;
pub(crate) use trial::{Fault, Trial, Worker};
