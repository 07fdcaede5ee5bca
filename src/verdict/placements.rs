//! Sorting samples by how far apart their cores were.
//!
//! A hypervisor moves virtual cores between physical ones every few seconds, and a cache line then
//! takes five times as long to pass, or a fifth. Both states are real, and mixing them gives a rate
//! that neither has.

use super::interval::{median, sorted};
use crate::results::{Arrangement, Measurement, Placement};

/// Two latencies belong to different placements if one is this many times the other.
const APART: f64 = 1.7;
/// A placement has at least this share of the samples, and this many.
const RAREST: f64 = 0.03;
const FEWEST: usize = 4;

/// How far apart the cores of a threaded sample were.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Distance {
    /// Where the run alternates between two teams.
    pub arrangement: Option<Arrangement>,
    /// The core-to-core latency on either side of the sample.
    pub before_ns: f64,
    pub after_ns: f64,
}

impl Distance {
    pub(super) fn ns(self) -> f64 {
        (self.before_ns * self.after_ns).sqrt()
    }

    fn is_steady(self) -> bool {
        factor_between(self.before_ns, self.after_ns) < APART
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Located {
    /// The sample was taken in this placement, or in the only one.
    In(Option<Placement>),
    /// The placement changed during the sample, or was one too rare to tell anything of.
    Nowhere,
}

/// The placements that the teams on one set of CPUs met.
pub(super) struct Placements {
    /// The usual latency of each, ascending.
    centres: Vec<f64>,
}

impl Placements {
    pub(super) fn of(seen: impl Iterator<Item = Distance>) -> Self {
        let mut rest = sorted(seen.filter(|it| it.is_steady()).map(Distance::ns));
        let fewest = FEWEST.max((RAREST * rest.len() as f64) as usize);
        let mut centres = Vec::new();
        while centres.len() < 3
            && let Some(crowd) =
                densest(&rest).filter(|it| centres.is_empty() || it.len() >= fewest)
            && let Some(centre) = median(crowd.iter().copied())
        {
            centres.push(centre);
            rest.retain(|&ns| factor_between(ns, centre) >= APART);
        }
        Self { centres: sorted(centres) }
    }

    pub(super) fn locate(&self, distance: Option<Distance>) -> Located {
        let Some(it) = distance else {
            return if self.centres.len() > 1 { Located::Nowhere } else { Located::In(None) };
        };
        let (before, after) = (self.nearest(it.before_ns), self.nearest(it.after_ns));
        match (it.arrangement, before.filter(|_| before == after)) {
            _ if !it.is_steady() => Located::Nowhere,
            (Some(Arrangement::Compact), _) => Located::In(Some(Placement::Near)),
            (Some(Arrangement::Spread), _) => Located::In(Some(Placement::Far)),
            (None, None) => Located::Nowhere,
            (None, Some(_)) if self.centres.len() == 1 => Located::In(None),
            (None, Some(0)) => Located::In(Some(Placement::Near)),
            (None, Some(at)) if at + 1 == self.centres.len() => Located::In(Some(Placement::Far)),
            (None, Some(_)) => Located::In(Some(Placement::Middle)),
        }
    }

    fn nearest(&self, ns: f64) -> Option<usize> {
        let distances = self.centres.iter().map(|&centre| factor_between(ns, centre)).enumerate();
        distances.filter(|it| it.1 < APART).min_by(|a, b| a.1.total_cmp(&b.1)).map(|it| it.0)
    }
}

/// Whether the cores were as far apart for both, as far as is known.
pub(super) fn are_alike(one: &Measurement, other: &Measurement) -> bool {
    let latencies = one.core_to_core_ns.zip(other.core_to_core_ns);
    latencies.is_none_or(|(one, other)| factor_between(one, other) < APART)
}

/// The larger over the smaller.
pub(super) fn factor_between(one: f64, other: f64) -> f64 {
    (one / other).max(other / one)
}

/// The longest stretch of `sorted` that could be one placement.
fn densest(sorted: &[f64]) -> Option<&[f64]> {
    let from = |at: usize| &sorted[at..sorted.partition_point(|&ns| ns <= APART * sorted[at])];
    (0..sorted.len()).map(from).max_by_key(|stretch| stretch.len())
}
