//! The group `pool` alone: `cargo bench --bench pool`.

use framebench::suite::{Group, Suite};

fn main() -> std::process::ExitCode {
    Suite::standard().only(Group::Pool).bench()
}
