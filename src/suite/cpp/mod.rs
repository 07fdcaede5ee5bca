//! The C++ originals.

use crate::suite::Contender;

pub(crate) fn contenders() -> Vec<Contender> {
    Vec::new()
}
