//! The one list of free lists.

use super::floor;
use crate::suite::Contender;

pub(crate) fn contenders() -> Vec<Contender> {
    vec![floor::contender()]
}
