//! The one list of generators and range reducers.

mod modern;
mod reducers;
mod thesis;

use super::entry::{Entry, Outputs};
use crate::FrameCount;
use crate::suite::Contender;

// The report gives each family a colour, so they are broader than the thesis's sections.
const CHAOTIC: &str = "Chaotic";
const CIPHER: &str = "Cipher";
const CONGRUENTIAL: &str = "Congruential";
const FIBONACCI: &str = "Lagged Fibonacci";
const HASHED_WEYL: &str = "Hashed Weyl";
const PCG: &str = "PCG";
const RANLUX: &str = "RANLUX";
const SHIFT_REGISTER: &str = "Shift register";
const SIMD: &str = "SIMD";
const TWISTER: &str = "Twister and WELL";
const XORSHIFT: &str = "Xorshift";

const LINEAR: &str =
    "Its bits are linear, which statistical batteries detect and eviction does not.";
const LINEAR_LOW_BITS: &str =
    "Its lowest bits are linear, so reduce it by multiplying, not by modulo.";

fn entries() -> impl Iterator<Item = Entry> {
    modern::entries().chain(thesis::entries()).chain(reducers::entries())
}

pub(crate) fn contenders() -> Vec<Contender> {
    entries().map(|entry| entry.contender).chain([super::floor::contender()]).collect()
}

/// Each listed generator's id and native outputs.
pub(crate) fn native_outputs() -> impl Iterator<Item = (String, Outputs)> {
    entries().filter_map(|entry| Some((entry.contender.info.id, entry.outputs?)))
}

/// How much likelier a listed generator or reducer is to choose its likeliest frame than its least
/// likely, given perfectly uniform outputs. There is no such figure where it never chooses some.
pub(crate) fn worst_bias(contender: &Contender, frames: FrameCount) -> Option<f64> {
    let wanted = &contender.info;
    let entry = entries().find(|entry| {
        let listed = &entry.contender.info;
        (listed.group, &listed.id, listed.origin) == (wanted.group, &wanted.id, wanted.origin)
    })?;
    entry.bias.worst(frames)
}
