mod contract;
mod known_answers;

use std::collections::BTreeSet;

use super::{MAX_FRAMES, RANGE, WORST_BIAS, YEAR, contenders};
use crate::FrameCount;
use crate::results::{ContenderInfo, FAMILY, FLOOR, STATE_BYTES};
use crate::suite::Contender;

fn pool(frames: u64) -> FrameCount {
    FrameCount::new(frames).unwrap()
}

fn range_too_small(info: &ContenderInfo, frames: u32) -> bool {
    info.get(MAX_FRAMES).is_some_and(|most| most < frames)
}

fn listed(id: &str) -> Contender {
    contenders().into_iter().find(|contender| contender.info.id == id).expect(id)
}

#[test]
fn every_entry_is_complete() {
    let infos: Vec<_> = contenders().into_iter().map(|contender| contender.info).collect();
    assert_eq!(infos.iter().map(|info| &info.id).collect::<BTreeSet<_>>().len(), infos.len());
    assert!(infos.iter().filter_map(|info| info.get(FAMILY)).collect::<BTreeSet<_>>().len() <= 12);
    for info in infos.iter().filter(|info| info.id != FLOOR) {
        assert!(!info.description.is_empty() && !info.source.is_empty(), "{info:?}");
        assert!(info.usage.as_ref().is_some_and(|line| !line.contains('\n')), "{info:?}");
        if info.workloads != [RANGE] {
            assert!(info.get(YEAR).is_some() && info.get(STATE_BYTES).is_some(), "{info:?}");
        }
    }
}

#[test]
fn usage_reads_as_written() {
    assert_eq!(
        listed("well512").info.usage.unwrap(),
        "use framebench::random::*; let mut victims = Victims::<Well512>::for_worker(seed, worker, frames); \
         let victim = victims.draw();"
    );
    assert_eq!(
        listed("small-rng").info.usage.unwrap(),
        "use rand::prelude::*; let mut rng = rand::rngs::SmallRng::seed_from_u64(seed + worker); \
         let victim = (rng.next_u64() as u128 * frames as u128) >> 64;"
    );
}

#[test]
fn state_on_the_heap_is_counted() {
    for (id, least) in
        [("lagged-fibonacci-44497", 44_497 * 8), ("pcg32-k16384", 65_536), ("simd", 1024)]
    {
        assert!(listed(id).info.get(STATE_BYTES).unwrap() > least, "{id}");
    }
}

#[test]
fn a_range_too_small_for_the_pool_is_marked() {
    let too_small = |frames| -> Vec<_> {
        let infos = contenders().into_iter().map(|contender| contender.info);
        infos.filter(|info| range_too_small(info, frames)).map(|info| info.id).collect()
    };
    assert!(too_small(714_025).is_empty());
    assert_eq!(too_small(1_000_000), ["kreutzer1986"]);
    assert_eq!(too_small(1 << 24), ["kreutzer1986", "ranmar"]);
    assert_eq!(too_small(1 << 28).len(), 8);
}

#[test]
fn worst_bias_follows_the_outputs_that_each_frame_gets() {
    let bias = |id, frames| {
        let Contender { mut info, factory } = listed(id);
        factory.weigh(&mut info, pool(frames));
        info.get(WORST_BIAS)
    };
    for id in ["multiply-shift", "modulo", "float-multiply", "splitmix32", "simd"] {
        assert_eq!(bias(id, 53_467), Some(1.0 / 80_329.0), "{id}");
        assert_eq!(bias(id, 1024), Some(0.0), "{id}");
    }
    for id in ["lemire", "bitmask", "rand-uniform"] {
        assert_eq!(bias(id, 53_467), Some(0.0), "{id}");
    }
    assert_eq!(bias("rand-random-range", 53_467), Some(1.0 / (u64::MAX / 53_467) as f64));
    assert_eq!(bias("kreutzer1986", 53_467), Some(1.0 / 13.0));
    assert_eq!(bias("kreutzer1986", 1_000_000), None);
    assert_eq!(bias("ranmar", 1 << 23), Some(1.0));
    assert_eq!(bias(FLOOR, 53_467), None);
}
