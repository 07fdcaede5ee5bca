//! Which CPU each thread of a team runs on.

use std::collections::{BTreeSet, HashMap};
use std::hash::Hash;
use std::thread;

use super::Team;
use crate::os::{Cpu, Native, System};
use crate::results::{Affinity, Arrangement};

/// Cores whose speeds lie within this factor are of one kind: some only boost a little higher.
const ONE_KIND: f64 = 1.15;

#[derive(Clone, Debug)]
pub(crate) struct Topology {
    /// The allowed CPUs, in the order in which each arrangement fills them. In both, all physical
    /// cores come before any sibling, and the fastest kind of core first.
    compact: Vec<RankedCpu>,
    spread: Vec<RankedCpu>,
    physical_cores: usize,
    /// How many CPUs a quota lets us keep busy.
    usable: usize,
    pinned: bool,
}

#[derive(Clone, Copy, Debug)]
struct RankedCpu {
    cpu: Cpu,
    /// 0 for the fastest kind of core.
    kind: usize,
    /// 0 for the first allowed CPU of its core.
    sibling: usize,
}

/// A socket, a node in it, and a last-level cache in that.
type Domain = (i64, usize, usize);

impl RankedCpu {
    fn cache(&self) -> Domain {
        (self.cpu.socket, self.cpu.node, self.cpu.cache)
    }
}

impl Topology {
    pub(crate) fn detect() -> Self {
        Self::detect_on::<Native>()
    }

    pub(super) fn detect_on<S: System>() -> Self {
        let quota = S::cpu_quota();
        let pinnable = S::allowed_cpus().filter(|allowed| {
            // Tried on a thread of its own, so that ours keeps its mask.
            let pin_first = || allowed.first().is_some_and(|cpu| S::pin(cpu.id));
            thread::scope(|scope| scope.spawn(pin_first).join().unwrap_or(false))
        });
        match pinnable {
            Some(allowed) => Self::of(allowed, quota),
            None => {
                let physical_cores = S::physical_cores().unwrap_or(quota).min(quota);
                Self { physical_cores, ..Self::unpinned(quota) }
            }
        }
    }

    pub(crate) fn of(mut cpus: Vec<Cpu>, quota: usize) -> Self {
        cpus.sort_by_key(|cpu| cpu.id);
        let mut speeds: Vec<u32> = cpus.iter().map(|cpu| cpu.speed).collect();
        speeds.sort_unstable_by(|a, b| b.cmp(a));
        speeds.dedup_by(|slower, faster| f64::from(*faster) <= ONE_KIND * f64::from(*slower));
        let mut sibling = numbering();
        let ranked = |cpu: Cpu| RankedCpu {
            kind: speeds.iter().rposition(|&fastest| fastest >= cpu.speed).unwrap_or(0),
            sibling: sibling(cpu.core),
            cpu,
        };
        let mut compact: Vec<RankedCpu> = cpus.into_iter().map(ranked).collect();
        compact.sort_by_key(|it| (it.sibling, it.kind, it.cache()));
        Self {
            spread: spread(&compact),
            physical_cores: compact.iter().filter(|it| it.sibling == 0).count(),
            usable: quota.min(compact.len()),
            compact,
            pinned: true,
        }
    }

    pub(crate) fn unpinned(cores: usize) -> Self {
        let cpus = (0..cores).map(|id| Cpu { id, core: id, ..Cpu::default() });
        Self { pinned: false, ..Self::of(cpus.collect(), cores) }
    }

    pub(crate) fn allowed_cpus(&self) -> usize {
        self.compact.len()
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

    /// Every CPU that a team can be pinned to.
    pub(super) fn cpus_in_use(&self) -> Vec<usize> {
        self.arranged(self.usable, Arrangement::Compact).cpus
    }

    /// 1, the powers of two below the physical cores, the cores of one last-level cache, of one
    /// socket and of the fastest kind, all physical cores, all CPUs, and twice that.
    pub(crate) fn default_threads(&self) -> Vec<usize> {
        let cores = self.physical_cores.min(self.usable);
        let first = &self.compact[0];
        let like_first = |is_alike: &dyn Fn(&RankedCpu) -> bool| {
            self.compact[..cores].iter().take_while(|&it| is_alike(it)).count()
        };
        let powers = std::iter::successors(Some(1), |count| Some(count * 2));
        let counts = powers.take_while(|&count| count < cores).chain([
            like_first(&|it| it.cache() == first.cache()),
            like_first(&|it| it.cpu.socket == first.cpu.socket),
            like_first(&|it| it.kind == first.kind),
            cores,
            self.usable,
            2 * self.usable,
        ]);
        counts.collect::<BTreeSet<_>>().into_iter().collect()
    }

    pub(crate) fn team(&self, threads: usize) -> Team {
        self.team_of(self.arranged(threads, Arrangement::Compact))
    }

    /// The team in the arrangement asked for. If none is, in both where the second covers more of
    /// the machine.
    pub(crate) fn teams(&self, threads: usize, asked: Option<Arrangement>) -> Vec<Team> {
        let both = [Arrangement::Compact, Arrangement::Spread];
        let [compact, spread] =
            both.map(|it| Affinity { arrangement: Some(it), ..self.arranged(threads, it) });
        // Where each core has a last cache of its own, the caches alone never differ.
        let covered = |it: &Affinity| (it.sockets, it.nodes, it.caches);
        let affinities = match asked {
            None if covered(&spread) > covered(&compact) => vec![compact, spread],
            _ => vec![self.arranged(threads, asked.unwrap_or(Arrangement::Compact))],
        };
        affinities.into_iter().map(|affinity| self.team_of(affinity)).collect()
    }

    fn team_of(&self, affinity: Affinity) -> Team {
        let per_core = affinity.threads.div_ceil(self.usable);
        Team::new(affinity, per_core)
    }

    /// Under a quota, extra threads share the usable CPUs. Spread over more, they would all run at
    /// once and then all be throttled, which is another experiment.
    fn arranged(&self, threads: usize, arrangement: Arrangement) -> Affinity {
        let order = match arrangement {
            Arrangement::Compact => &self.compact,
            Arrangement::Spread => &self.spread,
        };
        let chosen = &order[..if self.pinned { self.usable.min(threads) } else { 0 }];
        Affinity {
            threads,
            cpus: chosen.iter().map(|it| it.cpu.id).cycle().take(threads).collect(),
            oversubscribed: threads > self.usable,
            arrangement: None,
            mixed_cores: chosen.iter().any(|it| it.kind != chosen[0].kind),
            caches: chosen.iter().map(RankedCpu::cache).collect::<BTreeSet<_>>().len(),
            nodes: chosen.iter().map(|it| it.cpu.node).collect::<BTreeSet<_>>().len(),
            sockets: chosen.iter().map(|it| it.cpu.socket).collect::<BTreeSet<_>>().len(),
        }
    }
}

/// Gives 0, 1, 2... for each key.
fn numbering<K: Hash + Eq>() -> impl FnMut(K) -> usize {
    let mut taken = HashMap::new();
    move |key| *taken.entry(key).and_modify(|count| *count += 1).or_insert(0)
}

/// Deals the CPUs out in turn among a node's caches, then a socket's nodes, then the sockets.
fn spread(compact: &[RankedCpu]) -> Vec<RankedCpu> {
    let levels: [fn(&RankedCpu) -> Domain; 3] =
        [RankedCpu::cache, |it| (it.cpu.socket, it.cpu.node, 0), |it| (it.cpu.socket, 0, 0)];
    levels.into_iter().fold(compact.to_vec(), |order, domain| {
        let mut turn = numbering();
        let place =
            |it: RankedCpu| ((it.sibling, it.kind, turn((it.sibling, it.kind, domain(&it)))), it);
        let mut placed: Vec<_> = order.into_iter().map(place).collect();
        placed.sort_by_key(|&(place, _)| place);
        placed.into_iter().map(|(_, it)| it).collect()
    })
}

#[cfg(test)]
pub(crate) mod tests;
