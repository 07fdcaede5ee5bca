//! The policies that serve whole batches, against their definitions taken step by step, on traces
//! long enough to compact a log many times.

use std::collections::VecDeque;

use super::*;
use crate::replay::policy::{Residents, Stepwise};
use crate::replay::{Pattern, Workload};

type Queue = VecDeque<PageId>;

fn take(queue: &mut Queue, page: PageId) -> bool {
    queue.iter().position(|&it| it == page).map(|index| queue.remove(index)).is_some()
}

#[derive(Default)]
struct PlainLru(Queue);

impl Stepwise for PlainLru {
    fn hit(&mut self, page: PageId) {
        take(&mut self.0, page);
        self.admit(page);
    }

    fn admit(&mut self, page: PageId) {
        self.0.push_back(page);
    }

    fn replace(&mut self, page: PageId, _: &mut Residents) -> PageId {
        self.admit(page);
        self.0.pop_front().unwrap()
    }
}

/// Second chance: a queue of pages with their use bits.
struct PlainClock(VecDeque<(PageId, bool)>, bool);

impl Stepwise for PlainClock {
    fn hit(&mut self, page: PageId) {
        self.0.iter_mut().find(|it| it.0 == page).unwrap().1 = true;
    }

    fn admit(&mut self, page: PageId) {
        self.0.push_back((page, self.1));
    }

    fn replace(&mut self, page: PageId, _: &mut Residents) -> PageId {
        while std::mem::take(&mut self.0[0].1) {
            self.0.rotate_left(1);
        }
        self.admit(page);
        self.0.pop_front().unwrap().0
    }
}

/// ARC, with the paper's names.
#[derive(Default)]
struct PlainArc {
    t: [Queue; 2],
    b: [Queue; 2],
    p: f64,
}

impl PlainArc {
    fn demote(&mut self, was_in_b2: bool) -> PageId {
        let t1 = self.t[0].len() as f64;
        let takes_t1 = t1 > 0.0 && (t1 > self.p || (was_in_b2 && t1 == self.p));
        let list = usize::from(!takes_t1 && !self.t[1].is_empty());
        let victim = self.t[list].pop_front().unwrap();
        self.b[list].push_back(victim);
        victim
    }
}

impl Stepwise for PlainArc {
    fn hit(&mut self, page: PageId) {
        assert!(take(&mut self.t[0], page) || take(&mut self.t[1], page));
        self.t[1].push_back(page);
    }

    fn admit(&mut self, page: PageId) {
        self.t[0].push_back(page);
    }

    fn replace(&mut self, page: PageId, _: &mut Residents) -> PageId {
        let (c, b) = (self.t[0].len() + self.t[1].len(), [self.b[0].len(), self.b[1].len()]);
        if let Some(list) = (0..2).find(|&list| take(&mut self.b[list], page)) {
            let delta = (b[1 - list] as f64 / b[list] as f64).max(1.0);
            self.p = (self.p + [delta, -delta][list]).clamp(0.0, c as f64);
            let victim = self.demote(list == 1);
            self.t[1].push_back(page);
            return victim;
        }
        let victim = if self.t[0].len() == c {
            self.t[0].pop_front().unwrap()
        } else {
            if self.t[0].len() + b[0] == c {
                self.b[0].pop_front();
            } else if b[0] + b[1] == c {
                self.b[1].pop_front();
            }
            self.demote(false)
        };
        self.admit(page);
        victim
    }
}

#[test]
fn batches_count_as_single_steps_do() {
    let phases = [(Pattern::Zipf, 0.0), (Pattern::Looping, 0.0), (Pattern::HotScan, 0.3)];
    let phase = |(pattern, writes)| Workload::new(pattern, 400, writes).unwrap().requests(7);
    let requests: Vec<_> =
        phases.repeat(2).into_iter().flat_map(|it| phase(it).take(25_000)).collect();
    let trace = trace(&requests);
    for frames in [1, 2, 63, 64, 65, 128, 200, 500] {
        let shape = Shape { pages: 400, frames };
        for (policy, expected) in [
            ("lru", simulate(PlainLru::default(), shape, &requests)),
            ("clock", simulate(PlainClock(VecDeque::new(), false), shape, &requests)),
            ("clock-referenced", simulate(PlainClock(VecDeque::new(), true), shape, &requests)),
            ("arc", simulate(PlainArc::default(), shape, &requests)),
        ] {
            assert_eq!(replay(&trace, policy, frames as u64), expected, "{policy}, {frames}");
        }
    }
}
