//! The one list of generators and range reducers.

use crate::random::{Mt19937, Pcg32, Simd, SplitMix32};
use crate::results::Origin;
use crate::suite::Contender;

pub(crate) fn contenders() -> Vec<Contender> {
    vec![
        super::floor::contender(),
        Contender::victims::<Simd>("simd", "Lanes of MWC64X in vector registers")
            .origin(Origin::Framebench),
        Contender::generator::<SplitMix32>("splitmix32", "SplitMix").origin(Origin::Crate),
        Contender::generator::<Pcg32>("pcg32", "PCG").origin(Origin::Crate),
        Contender::generator::<Mt19937>("mt19937", "Mersenne Twister").origin(Origin::Framebench),
    ]
}
