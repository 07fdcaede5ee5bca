//! Describing the machine and the build.

use std::env::consts;
use std::fs;
use std::process::Command;

use super::Topology;
use crate::results::{Build, Machine};

pub(crate) fn describe_machine(topology: &Topology, threads: &[usize]) -> Machine {
    let release = fs::read_to_string("/proc/sys/kernel/osrelease").unwrap_or_default();
    Machine {
        cpu: cpu_name().unwrap_or_else(|| "unknown CPU".to_owned()),
        os: format!("{} {}", consts::OS, release).trim().to_owned(),
        arch: consts::ARCH.to_owned(),
        allowed_cpus: topology.allowed_cpus(),
        physical_cores: topology.physical_cores(),
        usable_cores: topology.usable_cores(),
        pinned: topology.is_pinned(),
        placements: threads.iter().map(|&threads| topology.team(threads).placement()).collect(),
    }
}

fn cpu_name() -> Option<String> {
    if cfg!(target_os = "macos") {
        let output =
            Command::new("sysctl").args(["-n", "machdep.cpu.brand_string"]).output().ok()?;
        return Some(String::from_utf8(output.stdout).ok()?.trim().to_owned());
    }
    let info = fs::read_to_string("/proc/cpuinfo").ok()?;
    let line = info.lines().find(|line| line.starts_with("model name"))?;
    Some(line.split_once(':')?.1.trim().to_owned())
}

/// The bytes that can still be had, where the system tells: within a container's limit too.
pub(crate) fn available_memory() -> Option<u64> {
    let info = fs::read_to_string("/proc/meminfo").ok()?;
    let line = info.lines().find_map(|line| line.strip_prefix("MemAvailable:"))?;
    let free = line.split_whitespace().next()?.parse::<u64>().ok()? * 1024;
    let limit =
        |file| fs::read_to_string(format!("/sys/fs/cgroup/{file}")).ok()?.trim().parse().ok();
    ["memory.max", "memory/memory.limit_in_bytes"].into_iter().filter_map(limit).chain([free]).min()
}

pub(crate) fn describe_build() -> Build {
    let versions =
        [env!("BUILT_WITH_CRATES"), option_env!("BUILT_WITH_CXX_LIBRARIES").unwrap_or("")];
    let pairs =
        versions.iter().flat_map(|it| it.split(' ')).filter_map(|pair| pair.split_once('='));
    let crates = pairs.chain(option_env!("BUILT_WITH_CXX").map(|compiler| ("c++", compiler)));
    Build {
        framebench: env!("CARGO_PKG_VERSION").to_owned(),
        rustc: env!("BUILT_WITH_RUSTC").to_owned(),
        profile: if cfg!(debug_assertions) { "debug" } else { "release" }.to_owned(),
        rustflags: env!("BUILT_WITH_RUSTFLAGS").to_owned(),
        crates: crates.map(|(name, version)| (name.to_owned(), version.to_owned())).collect(),
    }
}
