//! The `framebench` command.

fn main() -> std::process::ExitCode {
    framebench::suite::Suite::standard().main()
}
