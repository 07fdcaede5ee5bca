//! What every listed source of victims must do.

use std::thread;

use super::{pool, range_too_small};
use crate::measure::{Options, Settings, Topology};
use crate::random::{Generator, SplitMix32, VictimSource};
use crate::results::FLOOR;
use crate::suite::random_eviction::{AnySource, DRAW, FILL, GeneratorFactory, contenders};
use crate::suite::{Contender, Params};
use crate::{FrameCount, FrameId};

fn ranked() -> impl Iterator<Item = Contender> {
    contenders().into_iter().filter(|contender| contender.info.id != FLOOR)
}

fn make(contender: &Contender, seed: u64, frames: u64) -> Box<dyn AnySource> {
    let factory: GeneratorFactory = contender.factory().unwrap();
    (factory.make)(seed, pool(frames))
}

fn take(source: &mut dyn AnySource, count: usize) -> Vec<FrameId> {
    let mut victims = vec![FrameId::new(u32::MAX); count];
    source.fill(&mut victims);
    victims
}

/// How often each frame is among the victims.
fn tally(contender: &Contender, seed: u64, frames: u64, draws: u64) -> Result<Vec<u32>, String> {
    let mut counts = vec![0; frames as usize];
    for victim in take(&mut *make(contender, seed, frames), draws as usize) {
        *counts
            .get_mut(victim.index())
            .ok_or_else(|| format!("frame {victim} is out of range"))? += 1;
    }
    Ok(counts)
}

fn check_spread(contender: &Contender, frames: u64) -> Result<(), String> {
    // Chance leaves one of 53,467 frames out once in half a million tries.
    let per_frame = if frames > 1024 { 24 } else { 100 };
    let counts = tally(contender, 42, frames, frames * per_frame)?;
    if let Some(frame) = counts.iter().position(|&count| count == 0) {
        return Err(format!("frame {frame} is never chosen"));
    }
    let (mean, freedom) = (per_frame as f64, (frames - 1) as f64);
    let chi_square: f64 = counts.iter().map(|&it| (f64::from(it) - mean).powi(2) / mean).sum();
    let tolerance = 6.0 * (2.0 * freedom).sqrt();
    // Going round a whole short period spreads more evenly than chance does.
    let wraps = range_too_small(&contender.info, (frames * per_frame) as u32);
    if chi_square > freedom + tolerance || (chi_square < freedom - tolerance && !wraps) {
        return Err(format!("chi-square is {chi_square:.0} with {freedom} degrees of freedom"));
    }
    Ok(())
}

#[test]
fn victims_are_in_range_cover_the_pool_and_are_uniform() {
    for contender in ranked() {
        for frames in [1, 1000, 1024, 53_467] {
            let id = &contender.info.id;
            assert_eq!(check_spread(&contender, frames), Ok(()), "{id} at {frames} frames");
        }
    }
}

/// Has 31 bits, and claims 32.
struct Halved(SplitMix32);

impl Generator for Halved {
    type Output = u32;

    fn new(seed: u64) -> Self {
        Self(SplitMix32::new(seed))
    }

    fn next_output(&mut self) -> u32 {
        self.0.next_output() >> 1
    }
}

/// Takes 12 bits modulo the frames.
struct Lopsided(SplitMix32, FrameCount);

impl VictimSource for Lopsided {
    fn new(seed: u64, frames: FrameCount) -> Self {
        Self(SplitMix32::new(seed), frames)
    }

    fn draw(&mut self) -> FrameId {
        FrameId::new((self.0.next_output() >> 20) % self.1.get())
    }
}

#[test]
fn the_check_catches_a_wrong_range_and_a_bias() {
    let halved = check_spread(&Contender::generator::<Halved>("halved", ""), 1000);
    assert_eq!(halved, Err("frame 500 is never chosen".to_owned()));
    let lopsided = check_spread(&Contender::victims::<Lopsided>("lopsided", ""), 1000);
    assert!(lopsided.unwrap_err().starts_with("chi-square"));
}

/// Right in `fill`, and one too high in `draw`.
struct Overshooting(FrameCount);

impl VictimSource for Overshooting {
    fn new(_seed: u64, frames: FrameCount) -> Self {
        Self(frames)
    }

    fn draw(&mut self) -> FrameId {
        FrameId::new(self.0.get())
    }

    fn fill(&mut self, out: &mut [FrameId]) {
        out.fill(FrameId::new(0));
    }
}

#[test]
fn a_instance_checks_the_method_that_it_timed() {
    let factory = Contender::victims::<Overshooting>("overshooting", "").factory;
    let check = |workload| {
        let topology = Topology::unpinned(1);
        let settings = Settings::new(Options::default(), &topology).unwrap();
        let params =
            Params { frames: pool(10), ..Params::new(workload, &topology.team(1), &settings) };
        factory.prepare(params).unwrap().worker(0).check()
    };
    assert_eq!(check(FILL), Ok(()));
    assert_eq!(check(DRAW), Err("gave frame 10, outside a pool of 10".to_owned()));
}

#[test]
fn the_largest_pool_is_reached_at_both_ends() {
    let frames = FrameCount::MAX.get();
    for contender in ranked() {
        let victims = take(&mut *make(&contender, 42, frames.into()), 4000);
        let (low, high) =
            (victims.iter().min().unwrap().get(), victims.iter().max().unwrap().get());
        assert!(low < frames / 100, "{}", contender.info.id);
        assert!((frames / 100 * 99..frames).contains(&high), "{}", contender.info.id);
    }
}

#[test]
fn fills_of_any_length_and_single_draws_walk_one_stream() {
    for contender in ranked().filter(|contender| contender.info.id != "thread-rng") {
        let mut expected = vec![FrameId::default(); 5000];
        make(&contender, 7, 53_467).draw_into(&mut expected);
        let (mut source, mut at) = (make(&contender, 7, 53_467), 0);
        for length in [0, 1, 1, 7, 8, 31, 32, 33, 255, 256, 1024, 3] {
            let victims = take(&mut *source, length);
            assert_eq!(victims, expected[at..][..length], "{}", contender.info.id);
            source.draw_singly(length as u64);
            at += 2 * length;
        }
    }
}

#[test]
fn any_seed_works_on_a_small_stack() {
    // The ends, and the multiples of each modulus and word size that a seed is reduced by.
    let edges =
        [0, 1, 714_025, 2_147_483_399, 2_147_483_563, (1 << 31) - 1, 1 << 31, (1 << 31) + 1];
    let seeds = edges.into_iter().chain([(1 << 32) - 1, 1 << 32, 1 << 63, u64::MAX]);
    let contenders: Vec<_> = ranked().collect();
    let check = move || {
        for seed in seeds {
            for contender in &contenders {
                let counts = tally(contender, seed, 100, 4000).unwrap();
                assert!(!counts.contains(&0), "{} sticks with seed {seed}", contender.info.id);
            }
        }
    };
    thread::Builder::new().stack_size(64 << 10).spawn(check).unwrap().join().unwrap();
}
