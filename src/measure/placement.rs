//! Which CPU each thread of a team runs on.

use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::{fs, thread};

use super::{Team, os};

/// A logical CPU that the process may use.
#[derive(Clone, Copy, Debug)]
struct Cpu {
    id: usize,
    socket: i64,
    /// The lowest id among the CPUs that share its physical core.
    core: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Topology {
    /// The allowed CPUs, in the order in which they are filled.
    order: Vec<usize>,
    physical_cores: usize,
    /// How many of them a CPU quota lets us keep busy.
    usable: usize,
    pinned: bool,
}

impl Topology {
    pub(crate) fn detect() -> Self {
        // std takes both the affinity mask and a control group's quota into account.
        let usable = thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let pinnable = os::allowed_cpus().filter(|allowed| {
            // Tried on a thread of its own, so that ours keeps its mask.
            let pin_first = || allowed.first().is_some_and(|&cpu| os::pin(cpu));
            thread::scope(|scope| scope.spawn(pin_first).join().unwrap_or(false))
        });
        match pinnable {
            Some(allowed) => Self::of(allowed.into_iter().map(Cpu::from_sysfs).collect(), usable),
            None => Self::unpinned(usable),
        }
    }

    /// One CPU of each core, socket by socket, and only then their siblings.
    fn of(mut cpus: Vec<Cpu>, quota: usize) -> Self {
        cpus.sort_by_key(|cpu| (cpu.socket, cpu.id));
        let mut taken = HashMap::<usize, usize>::new();
        let mut ranked: Vec<_> = cpus
            .iter()
            .map(|cpu| (*taken.entry(cpu.core).and_modify(|rank| *rank += 1).or_default(), cpu.id))
            .collect();
        ranked.sort_by_key(|&(sibling_rank, _)| sibling_rank);
        Self {
            order: ranked.into_iter().map(|(_, id)| id).collect(),
            physical_cores: taken.len(),
            usable: quota.min(cpus.len()),
            pinned: true,
        }
    }

    pub(crate) fn unpinned(cores: usize) -> Self {
        Self { order: (0..cores).collect(), physical_cores: cores, usable: cores, pinned: false }
    }

    pub(crate) fn allowed_cpus(&self) -> usize {
        self.order.len()
    }

    pub(crate) fn physical_cores(&self) -> usize {
        self.physical_cores
    }

    pub(crate) fn usable_cores(&self) -> usize {
        self.usable
    }

    pub(crate) fn is_pinned(&self) -> bool {
        self.pinned
    }

    /// 1, the powers of two up to the usable cores, their count, and twice that.
    pub(crate) fn default_threads(&self) -> Vec<usize> {
        let powers = std::iter::successors(Some(1), |count| Some(count * 2));
        powers
            .take_while(|&count| count < self.usable)
            .chain([self.usable, 2 * self.usable])
            .collect()
    }

    /// Under a quota, extra threads share the usable CPUs. Spread over more, they would all run at
    /// once and then all be throttled, which is another experiment.
    pub(crate) fn team(&self, threads: usize) -> Team {
        let cpus = self.order[..self.usable].iter().copied().cycle().take(threads);
        let cpus = if self.pinned { cpus.collect() } else { Vec::new() };
        Team::new(threads, cpus, threads.div_ceil(self.usable))
    }
}

impl Cpu {
    /// Where the system does not tell, the CPU counts as a core of its own.
    fn from_sysfs(id: usize) -> Self {
        fn first_number<T: std::str::FromStr>(id: usize, file: &str) -> Option<T> {
            let path = format!("/sys/devices/system/cpu/cpu{id}/topology/{file}");
            fs::read_to_string(path).ok()?.trim().split([',', '-']).next()?.parse().ok()
        }
        Self {
            id,
            socket: first_number(id, "physical_package_id").unwrap_or(0),
            core: first_number(id, "thread_siblings_list").unwrap_or(id),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn machine(
        ids: impl IntoIterator<Item = usize>,
        core: fn(usize) -> usize,
        quota: usize,
    ) -> Topology {
        Topology::of(
            ids.into_iter().map(|id| Cpu { id, socket: 0, core: core(id) }).collect(),
            quota,
        )
    }

    fn cpus(topology: &Topology, threads: usize) -> Vec<usize> {
        topology.team(threads).placement().cpus
    }

    #[test]
    fn cores_fill_before_adjacent_siblings() {
        let topology = machine(0..8, |id| id & !1, 8);
        assert_eq!(cpus(&topology, 8), [0, 2, 4, 6, 1, 3, 5, 7]);
        assert_eq!(topology.physical_cores(), 4);
    }

    #[test]
    fn cores_fill_before_distant_siblings() {
        assert_eq!(cpus(&machine(0..8, |id| id % 4, 8), 6), [0, 1, 2, 3, 4, 5]);
    }

    #[test]
    fn only_allowed_cpus_are_used() {
        let topology = machine([2, 5], |id| id % 4, 8);
        assert_eq!(cpus(&topology, 4), [2, 5, 2, 5]);
        assert_eq!(topology.default_threads(), [1, 2, 4]);
        assert!(!topology.team(2).is_oversubscribed());
        assert!(topology.team(3).is_oversubscribed());
    }

    #[test]
    fn one_socket_fills_before_the_next_and_both_before_siblings() {
        // Numbered as some firmware does, with the sockets taking turns.
        let cpu = |id| Cpu { id, socket: id as i64 % 2, core: id % 128 };
        let topology = Topology::of((0..256).map(cpu).collect(), 256);
        let order = cpus(&topology, 256);
        assert!(order[..64].iter().copied().eq((0..128).step_by(2)));
        assert!(order[64..128].iter().copied().eq((1..128).step_by(2)));
        assert!(order[128..].iter().all(|&id| id >= 128));
        assert_eq!(topology.default_threads(), [1, 2, 4, 8, 16, 32, 64, 128, 256, 512]);
    }

    #[test]
    fn a_quota_limits_the_usable_cores() {
        let topology = machine(0..16, |id| id & !1, 3);
        assert_eq!(topology.default_threads(), [1, 2, 3, 6]);
        assert_eq!(cpus(&topology, 6), [0, 2, 4, 0, 2, 4]);
        assert!(topology.team(4).is_oversubscribed());
    }

    #[test]
    fn without_pinning_no_cpu_is_claimed() {
        assert_eq!(cpus(&Topology::unpinned(1), 2), [0usize; 0]);
        assert_eq!(Topology::unpinned(1).default_threads(), [1, 2]);
    }

    #[test]
    fn threads_run_where_the_placement_says() {
        let team = Topology::detect().team(3);
        let masks = team.supervise(|crew| crew.run(|_, _| Ok(os::allowed_cpus()))).unwrap();
        let expected = team.placement().cpus.into_iter().map(|cpu| vec![cpu]);
        assert!(masks.into_iter().flatten().eq(expected));
    }
}
