//! The group `loop_eviction` alone: `cargo bench --bench loop_eviction`.

use framebench::suite::{Group, Suite};

fn main() -> std::process::ExitCode {
    Suite::standard().only(Group::LoopEviction).bench()
}
