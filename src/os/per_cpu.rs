//! One value for each CPU.

use std::ops::Index;
use std::sync::Arc;

use super::cpu;

/// A clone shares the values: a handle keeps one, which saves a cold call the load that would find
/// them.
pub(crate) struct PerCpu<T>(Arc<[Apart<T>]>);

/// A cache line of its own is not enough: a miss makes the processor prefetch the lines nearby, and
/// so take them from the CPU that writes them.
#[repr(align(1024))]
struct Apart<T>(T);

impl<T> PerCpu<T> {
    pub(crate) fn new(cpus: usize, make: impl Fn(usize) -> T) -> Self {
        Self((0..cpus).map(|cpu| Apart(make(cpu))).collect())
    }

    #[inline]
    pub(crate) fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.iter().map(|value| &value.0)
    }

    /// The value of the caller's CPU. Threads move and are preempted, so others may be using it.
    #[inline]
    pub(crate) fn local(&self) -> &T {
        &self[self.local_index()]
    }

    #[inline]
    pub(crate) fn local_index(&self) -> usize {
        let cpu = cpu::current_or_thread();
        if cpu < self.0.len() {
            return cpu;
        }
        // Where the system does not tell the CPU, threads are numbered without end.
        std::hint::cold_path();
        cpu % self.0.len()
    }
}

impl<T> Clone for PerCpu<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<T> Index<usize> for PerCpu<T> {
    type Output = T;

    #[inline]
    fn index(&self, cpu: usize) -> &T {
        &self.0[cpu].0
    }
}
