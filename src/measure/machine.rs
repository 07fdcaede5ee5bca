//! Describing the machine and the build.

use std::env::consts;

use super::{Team, Topology};
use crate::os::{Native, System};
use crate::results::{Build, Machine};

pub(crate) fn describe_machine(topology: &Topology, teams: &[Team]) -> Machine {
    describe::<Native>(topology, teams)
}

fn describe<S: System>(topology: &Topology, teams: &[Team]) -> Machine {
    Machine {
        cpu: S::cpu_name().unwrap_or_else(|| "unknown CPU".to_owned()),
        os: format!("{} {}", consts::OS, S::release().unwrap_or_default()).trim().to_owned(),
        arch: consts::ARCH.to_owned(),
        allowed_cpus: topology.allowed_cpus(),
        physical_cores: topology.physical_cores(),
        usable_cores: topology.usable_cores(),
        pinned: topology.is_pinned(),
        affinities: teams.iter().map(|team| team.affinity().clone()).collect(),
    }
}

/// What this system keeps a run from doing or seeing, as sentences for the report.
pub(crate) fn blind_spots(topology: &Topology) -> Vec<&'static str> {
    blind_spots_of::<Native>(topology)
}

fn blind_spots_of<S: System>(topology: &Topology) -> Vec<&'static str> {
    let times = S::cpu_times(&topology.cpus_in_use());
    let notes = [
        (!topology.is_pinned(), "Threads cannot be pinned on this system, so they ran unpinned."),
        (
            times.is_none(),
            "This system does not report the CPU time that other processes or a hypervisor used.",
        ),
        (
            times.is_some_and(|times| times.stolen.is_none()),
            "This system does not report steal time, the CPU time that a hypervisor withheld.",
        ),
        (
            S::available_memory().is_none(),
            "This system does not report its free memory, so the pool size was not checked against it.",
        ),
        (
            S::heap_in_use().is_none(),
            "This system's allocator does not report its memory use, so bytes per frame were not \
             measured.",
        ),
    ];
    notes.into_iter().filter_map(|(applies, note)| applies.then_some(note)).collect()
}

/// The bytes that can still be had beside a team of so many threads, where the system tells: within
/// a container's limit and `ulimit` too.
pub(crate) fn available_memory(threads: usize) -> Option<u64> {
    /// The team's supervisor, and the thread that makes its instance.
    const ATTENDANTS: usize = 2;
    let threads = if threads == 0 { 0 } else { threads + ATTENDANTS };
    Native::available_memory().into_iter().chain(Native::memory_under_ulimit(threads)).min()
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::os::Portable;

    #[test]
    fn the_portable_path_runs_a_team_and_says_what_it_cannot_do() {
        let topology = Topology::detect_on::<Portable>();
        let ran = topology.team(3).supervise(|team| team.run(|thread, _| Ok(thread)));
        assert_eq!(ran, Ok(vec![0, 1, 2]));

        let machine = describe::<Portable>(&topology, &[topology.team(3)]);
        assert!(!machine.pinned && machine.affinities[0].cpus.is_empty());
        assert!((1..=machine.usable_cores).contains(&machine.physical_cores));
        assert!(machine.os.len() > consts::OS.len(), "{}", machine.os);
        assert!(Portable::available_memory().is_some_and(|bytes| bytes > 1 << 20));

        let notes = blind_spots_of::<Portable>(&topology);
        let topics = ["pinned", "other processes", "allocator"];
        assert_eq!(notes.len(), topics.len());
        assert!(notes.iter().zip(topics).all(|(note, topic)| note.contains(topic)), "{notes:?}");
    }
}
