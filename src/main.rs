//! The `framebench` command.

fn main() -> std::process::ExitCode {
    framebench::main()
}
