//! The generators that the thesis did not measure.

use super::families::{CIPHER, HASHED_WEYL, LINEAR_LOW_BITS, PCG, SIMD, XORSHIFT};
use crate::random::{Native, Simd};
use crate::suite::Contender;
use crate::suite::random_eviction::Outputs;
use crate::suite::random_eviction::bias::Bias;
use crate::suite::random_eviction::crates::{PerThread, Standard, Wyrand};
use crate::suite::random_eviction::shorthand::{published, rand_usage, theirs, usage};

#[rustfmt::skip]
pub(super) fn contenders() -> impl Iterator<Item = Contender> {
    [
        published((SIMD, 2025, "framebench; biski64 by Cota"), None, [simd()]),
        published((HASHED_WEYL, 2019, "Wang Yi"), None, [wyrand()]),
        published((PCG, 2014, "O'Neill"), None, [
            theirs!("pcg64-mcg", rand_pcg::Pcg64Mcg, next_u64,
                "A 128-bit multiplicative generator whose halves are XORed and rotated"),
        ]),
        published((XORSHIFT, 2018, "Blackman and Vigna"), None, [
            theirs!("xoshiro256-plus", rand_xoshiro::Xoshiro256Plus, next_u64,
                "xoshiro on four 64-bit words, with the + scrambler").caveat(LINEAR_LOW_BITS),
            theirs!("xoshiro256-starstar", rand_xoshiro::Xoshiro256StarStar, next_u64,
                "xoshiro on four 64-bit words, with the ** scrambler"),
            theirs!("xoshiro512-plus", rand_xoshiro::Xoshiro512Plus, next_u64,
                "xoshiro on eight 64-bit words, with the + scrambler").caveat(LINEAR_LOW_BITS),
            theirs!("xoshiro512-starstar", rand_xoshiro::Xoshiro512StarStar, next_u64,
                "xoshiro on eight 64-bit words, with the ** scrambler"),
            theirs!("xoroshiro128-starstar", rand_xoshiro::Xoroshiro128StarStar, next_u64,
                "xoroshiro on two 64-bit words, with the ** scrambler"),
        ]),
        published((XORSHIFT, 2019, "Blackman and Vigna"), None, [
            theirs!("xoshiro128-plusplus", rand_xoshiro::Xoshiro128PlusPlus, next_u32,
                "xoshiro on four 32-bit words, with the ++ scrambler"),
            theirs!("xoshiro256-plusplus", rand_xoshiro::Xoshiro256PlusPlus, next_u64,
                "xoshiro on four 64-bit words, with the ++ scrambler"),
            theirs!("xoshiro512-plusplus", rand_xoshiro::Xoshiro512PlusPlus, next_u64,
                "xoshiro on eight 64-bit words, with the ++ scrambler"),
            theirs!("xoroshiro128-plusplus", rand_xoshiro::Xoroshiro128PlusPlus, next_u64,
                "xoroshiro on two 64-bit words, with the ++ scrambler"),
            theirs!("small-rng", rand::rngs::SmallRng, next_u64,
                "rand's SmallRng: xoshiro256++ on 64-bit machines")
                .caveat("Its stream may differ between platforms and releases of rand."),
        ]),
        published((CIPHER, 2008, "Bernstein"), None, [
            Contender::listed::<Standard>("std-rng", "rand's StdRng: ChaCha with 12 rounds")
                .in_crate("rand")
                .code(rand_usage!(next_u32, rand::rngs::StdRng::seed_from_u64(seed + worker)))
                .caveat("Its stream may differ between releases of rand."),
            Contender::listed::<PerThread>("thread-rng", "rand's thread generator: StdRng, reseeded by the system")
                .in_crate("rand")
                .state_per_thread()
                .code(rand_usage!(next_u32, rand::rng()))
                .caveat("It takes no seed, so a run cannot be repeated."),
        ]),
    ]
    .into_iter()
    .flatten()
}

fn simd() -> Contender {
    let description = "16 lanes of biski64, stepped and brought into range in vector registers";
    let start = |seed| -> Box<dyn FnMut() -> Native> {
        let mut outputs = Simd::outputs(seed);
        Box::new(move || Native::U32(outputs.next().expect("the outputs never end")))
    };
    let outputs = Some(Outputs { start, fill_their_type: true });
    Contender::victims::<Simd>("simd", description)
        .with_state(Simd::STATE_BYTES)
        .ours(outputs, Bias::Surplus { outputs: 1 << 32 })
        .caveat("It needs AVX2 to be fast, and its state takes 1.3 KiB of cache.")
        .code(usage! {
            use framebench::random::*; let mut victims = Simd::for_worker(seed, worker, frames);
            let victim = victims.draw();
        })
}

fn wyrand() -> Contender {
    let description = "A 64-bit Weyl sequence through one wide multiplication";
    Contender::listed::<Wyrand>("wyrand", description).in_crate("fastrand").code(usage! {
        let mut rng = fastrand::Rng::with_seed(seed + worker);
        let victim = (rng.u64(..) as u128 * frames as u128) >> 64;
    })
}
