//! Placement on made-up machines.

use super::*;

fn machine(
    ids: impl IntoIterator<Item = usize>,
    core: fn(usize) -> usize,
    quota: usize,
) -> Topology {
    Topology::of(
        ids.into_iter().map(|id| Cpu { id, core: core(id), ..Cpu::default() }).collect(),
        quota,
    )
}

fn cpus(topology: &Topology, threads: usize) -> Vec<usize> {
    topology.team(threads).affinity().cpus.clone()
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
    let cpu = |id| Cpu { id, socket: id as i64 % 2, core: id % 128, ..Cpu::default() };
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
    let masks = team.supervise(|team| team.run(|_, _| Ok(Native::allowed_cpus()))).unwrap();
    let ids: Vec<_> = masks.into_iter().flatten().flatten().map(|cpu| cpu.id).collect();
    assert_eq!(ids, team.affinity().cpus);
    assert_eq!(ids.len(), if cfg!(any(target_os = "linux", windows)) { 3 } else { 0 });
}

/// Sockets of cores with siblings, with 8 cores to a last-level cache and a node to a socket.
pub(crate) fn server(sockets: usize, cores_a_socket: usize) -> Topology {
    let cores = sockets * cores_a_socket;
    let cpu = |id| {
        let (core, socket) = (id % cores, id % cores / cores_a_socket);
        Cpu { id, core, socket: socket as i64, node: socket, cache: core / 8 * 8, speed: 1 }
    };
    Topology::of((0..2 * cores).map(cpu).collect(), usize::MAX)
}

fn placements(topology: &Topology, threads: usize) -> Vec<Affinity> {
    topology.teams(threads, None).iter().map(|team| team.affinity().clone()).collect()
}

#[test]
fn a_large_server_runs_one_cache_one_socket_and_all_cores() {
    let topology = server(2, 96);
    assert_eq!(topology.default_threads(), [1, 2, 4, 8, 16, 32, 64, 96, 128, 192, 384, 768]);
    let covered = |threads| -> Vec<_> {
        placements(&topology, threads).iter().map(|it| (it.caches, it.nodes)).collect()
    };
    assert_eq!(covered(1), [(1, 1)]);
    assert_eq!(covered(8), [(1, 1), (8, 2)]);
    assert_eq!(covered(96), [(12, 1), (24, 2)]);
    assert_eq!(covered(192), [(24, 2)]);
    assert_eq!(placements(&topology, 4)[1].cpus, [0, 96, 8, 104]);
    assert!(placements(&topology, 192)[0].cpus.iter().all(|&id| id < 192));
}

#[test]
fn an_arrangement_that_is_asked_for_runs_alone() {
    let cpus = |asked| -> Vec<_> {
        server(2, 96).teams(2, Some(asked)).iter().map(|it| it.affinity().cpus.clone()).collect()
    };
    assert_eq!(cpus(Arrangement::Compact), [[0, 1]]);
    assert_eq!(cpus(Arrangement::Spread), [[0, 96]]);
}

#[test]
fn fast_cores_come_first_and_a_team_with_slow_ones_is_marked() {
    // 16 slow cores, then 8 fast ones, of which two boost a little higher.
    let speed = |id| [400, 400, 1000 + 30 * u32::from(id >= 22)][id / 8];
    let cpu = |id| Cpu { id, core: id, speed: speed(id), ..Cpu::default() };
    let topology = Topology::of((0..24).map(cpu).collect(), 24);
    assert_eq!(cpus(&topology, 1), [16]);
    assert!(cpus(&topology, 8).into_iter().eq(16..24));
    assert_eq!(topology.default_threads(), [1, 2, 4, 8, 16, 24, 48]);
    assert_eq!([8, 9].map(|it| placements(&topology, it)[0].mixed_cores), [false, true]);
}

#[test]
fn an_allowed_set_across_two_nodes_fills_one_or_straddles_both() {
    let cpu = |id| Cpu { id, core: id, node: id % 2, cache: id % 2, ..Cpu::default() };
    let topology = Topology::of([4, 5, 6, 7, 8, 9].map(cpu).into(), 6);
    let [compact, spread] = &placements(&topology, 3)[..] else { panic!("one arrangement") };
    assert_eq!((&compact.cpus[..], compact.nodes), (&[4, 6, 8][..], 1));
    assert_eq!((&spread.cpus[..], spread.nodes), (&[4, 5, 6][..], 2));
    assert_eq!(topology.default_threads(), [1, 2, 3, 4, 6, 12]);
}

#[test]
fn private_last_caches_leave_sockets_and_nodes_to_spread_over() {
    let covered = |cores_a_socket: usize, cores_a_node: usize, threads| -> Vec<_> {
        let cpu = |id| {
            let (socket, node) = ((id / cores_a_socket) as i64, id / cores_a_node);
            Cpu { id, core: id, cache: id, socket, node, speed: 1 }
        };
        let teams = Topology::of((0..16).map(cpu).collect(), 16).teams(threads, None);
        teams.iter().map(|team| (team.affinity().sockets, team.affinity().nodes)).collect()
    };
    assert_eq!(covered(2, 2, 4), [(2, 2), (4, 4)]);
    assert_eq!(covered(8, 16, 8), [(1, 1), (2, 1)]);
    assert_eq!(covered(16, 4, 2), [(1, 1), (1, 2)]);
    assert_eq!(covered(2, 2, 16), [(8, 8)]);
    assert_eq!(covered(16, 16, 8), [(1, 1)]);
}
