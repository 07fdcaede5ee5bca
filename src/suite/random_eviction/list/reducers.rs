//! The contenders of the workload `range`.

use crate::suite::Contender;
use crate::suite::random_eviction::bias::Bias;
use crate::suite::random_eviction::crates::{RandUniform, RandomRange};
use crate::suite::random_eviction::shorthand::{reducer, usage};

pub(super) fn contenders() -> [Contender; 7] {
    let one_word = Bias::Surplus { outputs: 1 << 32 };
    let two_words = Bias::Surplus { outputs: 1 << 64 };
    let rounded = Bias::Rounded { first: 0, bits: 32 };
    let survey = "O'Neill's survey of range reduction";
    [
        reducer!("multiply-shift", MultiplyShift, "The upper half of a product", one_word)
            .source(survey)
            .thesis(&["2.2.12"]),
        reducer!("modulo", Modulo, "The remainder of a division", one_word)
            .source(survey)
            .caveat("It reads a generator's lowest bits, which are often its worst."),
        reducer!("lemire", Lemire, "Multiply-and-shift that rejects surplus words", Bias::None)
            .source("Lemire"),
        reducer!("bitmask", Bitmask, "The low bits, drawn again until in range", Bias::None)
            .source(survey)
            .caveat("Just above a power of two it rejects half of its words, unpredictably."),
        reducer!("float-multiply", FloatMultiply, "A fraction times the frames", rounded)
            .source(survey),
        Contender::reducer::<RandomRange>(
            "rand-random-range",
            "rand's random_range: Canon's method, with a second word when in doubt",
            two_words,
        )
        .in_crate("rand")
        .code(usage! {
            use rand::prelude::*; let mut rng = SmallRng::seed_from_u64(seed + worker);
            let victim = rng.random_range(0..frames);
        }),
        Contender::reducer::<RandUniform>(
            "rand-uniform",
            "rand's Uniform, made once: Lemire's method",
            Bias::None,
        )
        .in_crate("rand")
        .code(usage! {
            use rand::prelude::*; let victims = rand::distr::Uniform::new(0, frames).unwrap();
            let mut rng = SmallRng::seed_from_u64(seed + worker); let victim = rng.sample(victims);
        }),
    ]
}
