//! The one list of generators and range reducers.

use crate::suite::Contender;

pub(crate) fn contenders() -> Vec<Contender> {
    vec![]
}
