//! The one list of counters.

use crate::suite::Contender;

pub(crate) fn contenders() -> Vec<Contender> {
    vec![]
}
