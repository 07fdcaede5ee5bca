//! The one list of generators and range reducers.

mod families;
mod modern;
mod reducers;
mod thesis;

use super::{GeneratorFactory, Outputs};
use crate::suite::Contender;

pub(crate) fn contenders() -> Vec<Contender> {
    let listed = modern::contenders().chain(thesis::contenders()).chain(reducers::contenders());
    listed.chain([super::floor::contender()]).collect()
}

/// Each listed generator's id and native outputs.
pub(crate) fn native_outputs() -> impl Iterator<Item = (String, Outputs)> {
    contenders()
        .into_iter()
        .filter_map(|it| Some((it.info.id.clone(), it.factory::<GeneratorFactory>()?.outputs?)))
}
