//! What handles do to a CPU's run, in every interleaving. More is with the other counters' tests.

use std::sync::Arc;

use super::*;
use crate::counter::CounterHandle;
use crate::os::cpu;

/// Two threads advance and drop their handles, on one CPU and on two. Whichever is last must give
/// back what the CPUs hold.
#[test]
fn no_frame_stays_with_a_cpu_when_the_handles_are_gone() {
    for other_cpu in [0, 1] {
        let mut model = loom::model::Builder::new();
        model.preemption_bound.get_or_insert(2);
        model.check(move || {
            let counter = Arc::new(Batched::on_cpus(FrameCount::new(96).unwrap(), 2));
            let two = |mut handle: OwnedBatchedHandle| [(); 2].map(|()| handle.advance().get());
            let (own, other) = (counter.owned_handle(), counter.owned_handle());
            let other = loom::thread::spawn(move || {
                cpu::simulate(other_cpu);
                two(other)
            });
            let mut visited = [two(own), other.join().unwrap()].concat();
            let mut last = counter.handle();
            visited.extend((4..20).map(|_| last.advance().get()));
            visited.sort_unstable();
            assert_eq!(visited, Vec::from_iter(0..20));
        });
    }
}
