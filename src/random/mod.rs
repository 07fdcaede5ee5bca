//! Random generators, and the ways to turn their output into a victim frame.

mod source;

pub use source::VictimSource;
