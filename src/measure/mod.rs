//! Timing: settings, thread teams, placement and the machine probe. Knows no contender.

mod busy_work;
mod instance;
mod latency;
mod machine;
mod placement;
mod probe;
mod settings;
mod sink;
mod stopwatch;
mod team;
mod throughput;
mod timings;

pub(crate) use busy_work::BusyWork;
pub(crate) use instance::{Instance, Window, Worker};
pub(crate) use machine::{available_memory, blind_spots, describe_build, describe_machine};
pub(crate) use placement::Topology;
#[cfg(test)]
pub(crate) use placement::tests::server;
pub(crate) use probe::Prober;
pub(crate) use settings::{DEFAULT_FRAMES, DEFAULT_SEED, MAX_THREADS, Options, Settings};
pub(crate) use sink::consume;
pub(crate) use stopwatch::{Ticks, time_call};
pub(crate) use team::{Fault, Halt, Job, Team};
pub(crate) use throughput::Sample;
pub(crate) use timings::{Calls, Timer, Timings};
