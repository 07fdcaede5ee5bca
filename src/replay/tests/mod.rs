//! The policies against worked examples, plain models and the laws that they must obey.

mod examples;
mod laws;
mod models;

use std::num::NonZeroUsize;

use super::{Counts, Job, PageId, PolicyName, Replay, Request, Trace, Victims};
use crate::random::{Simd, VictimSource};
use crate::{FrameCount, FrameId};

/// Page numbers, with a `w` after those that are written: `"1 2w 1"`.
fn requests(text: &str) -> Vec<Request> {
    let request = |word: &str| {
        Request::new(PageId::new(word.trim_end_matches('w').parse().unwrap()), word.ends_with('w'))
    };
    text.split_whitespace().map(request).collect()
}

/// Every policy, and a variant of each kind.
fn policies() -> Vec<String> {
    let variants = ["loop:3", "loop:3:spread", "clock-clean:flush", "lru-c:flush"];
    let plain = PolicyName::ALL.map(|policy| policy.to_string());
    plain.into_iter().chain(variants.map(String::from)).collect()
}

fn victims(job: &Job) -> Victims {
    let mut source = Simd::new(job.seed, job.frames);
    Box::new(move |victims: &mut [FrameId]| source.fill(victims))
}

fn trace(requests: &[Request]) -> Trace {
    Trace::collect(requests.iter().copied()).unwrap()
}

fn replay(trace: &Trace, policy: &str, frames: u64) -> Counts {
    let frames = FrameCount::new(frames).unwrap();
    let job = Job { policy: policy.parse().unwrap(), frames, seed: 1 };
    let replay = Replay { trace, threads: NonZeroUsize::MIN, victims: &victims, progress: &|_| {} };
    replay.run(&[job]).unwrap()[0].counts
}
