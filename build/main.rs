//! Records how the benchmarks were built, and compiles the C++ drivers when asked to.

#[cfg(feature = "cpp-originals")]
mod cpp;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// The crates whose version can change a figure.
const MEASURED: &str = "concurrent-queue criterion crossbeam crossbeam-channel crossbeam-deque \
    crossbeam-epoch crossbeam-queue crossbeam-utils dashmap fastrand flume hashbrown papaya \
    parking_lot quick_cache rand rand_chacha rand_pcg rand_xoshiro scc";

fn main() {
    println!("cargo::rerun-if-changed=build");
    let rustflags = variable("CARGO_ENCODED_RUSTFLAGS").replace('\x1f', " ");
    println!("cargo::rustc-env=BUILT_WITH_RUSTFLAGS={rustflags}");
    println!("cargo::rustc-env=BUILT_WITH_RUSTC={}", rustc_version().unwrap_or_default().trim());
    println!("cargo::rustc-env=BUILT_WITH_CRATES={}", crate_versions().unwrap_or_default());
    #[cfg(feature = "cpp-originals")]
    cpp::build();
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_default()
}

fn rustc_version() -> Option<String> {
    String::from_utf8(Command::new(variable("RUSTC")).arg("-V").output().ok()?.stdout).ok()
}

/// `name=version` pairs, from the lock file of the workspace being built if the target folder lies
/// within it, else from our own.
fn crate_versions() -> Option<String> {
    let out = PathBuf::from(variable("OUT_DIR"));
    let own = variable("CARGO_MANIFEST_DIR");
    let (path, lock) = out.ancestors().chain([Path::new(&own)]).find_map(|folder| {
        let path = folder.join("Cargo.lock");
        let lock = fs::read_to_string(&path).ok()?;
        lock.contains("name = \"framebench\"").then_some((path, lock))
    })?;
    println!("cargo::rerun-if-changed={}", path.display());

    let quoted = |line: &'_ str| line.split('"').nth(1).map(str::to_owned);
    // A lock file names a dependency's version only where it holds several of that crate.
    let ours = lock.split("[[package]]").find(|it| it.contains("name = \"framebench\""))?;
    let pairs = lock.split("[[package]]").filter_map(|package| {
        let mut fields = package.lines().filter_map(quoted);
        let (name, version) = (fields.next()?, fields.next()?);
        let other_version = ours.contains(&format!("\"{name} "))
            && !ours.contains(&format!("\"{name} {version}\""));
        let measured = MEASURED.split_whitespace().any(|it| it == name);
        (measured && !other_version).then(|| format!("{name}={version}"))
    });
    Some(pairs.collect::<Vec<_>>().join(" "))
}
