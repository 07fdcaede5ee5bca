//! The thesis's three groups: what `cargo bench` runs.

use framebench::suite::Suite;

fn main() -> std::process::ExitCode {
    Suite::standard().bench()
}
