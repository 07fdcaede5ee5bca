//! Random generators, and the ways to turn their output into a victim frame.

mod adapter;
mod block;
mod generator;
mod named;
mod pcg;
mod simd;
mod source;
mod splitmix;
mod twister;
mod victims;
mod word;

pub use adapter::{Rng32, Rng64};
pub(crate) use generator::distinct_outputs;
pub use generator::{Generator, Output};
pub use pcg::*;
pub use simd::Simd;
pub use source::VictimSource;
pub use splitmix::SplitMix32;
pub use twister::*;
pub use victims::Victims;
