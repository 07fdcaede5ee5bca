//! The group `random_eviction` alone: `cargo bench --bench random_eviction`.

use framebench::suite::{Group, Suite};

fn main() -> std::process::ExitCode {
    Suite::standard().only(Group::RandomEviction).bench()
}
