//! Your own generator beside ours:
//! `cargo run --release --example own_generator -- run random_eviction`.

use framebench::random::Generator;
use framebench::suite::{Contender, Suite};

/// A congruential generator with Knuth's MMIX multiplier, of which only the high half is any good.
struct Mmix(u64);

impl Generator for Mmix {
    type Output = u32;
    fn new(seed: u64) -> Self {
        Self(seed)
    }
    fn next_output(&mut self) -> u32 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 32) as u32
    }
}

fn main() -> std::process::ExitCode {
    let mine = Contender::generator::<Mmix>("my-mmix", "The high half of a 64-bit LCG");
    Suite::standard().with(mine.usage("Mmix::new(seed)")).main()
}
