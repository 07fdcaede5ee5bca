//! The group `free_list` alone: `cargo bench --bench free_list`.

use framebench::suite::{Group, Suite};

fn main() -> std::process::ExitCode {
    Suite::standard().only(Group::FreeList).bench()
}
