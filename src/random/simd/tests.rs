use super::lanes::{LANES, ROW};
use super::*;

const SEEDS: [u64; 4] = [0, 1, 42, u64::MAX];

fn pool(frames: u64) -> FrameCount {
    FrameCount::new(frames).unwrap()
}

/// The stream by its definition: the portable outputs, each multiplied and shifted.
fn expected(seed: u64, frames: FrameCount) -> impl Iterator<Item = FrameId> {
    let frames = u64::from(frames.get());
    Simd::outputs(seed).map(move |output| FrameId::new(((u64::from(output) * frames) >> 32) as u32))
}

#[test]
fn each_lane_is_the_published_generator() {
    let lanes = Lanes::new(42, pool(1));
    let outputs: Vec<u32> = Simd::outputs(42).take(1000 * ROW).collect();
    for lane in 0..LANES {
        let (mut fast_loop, mut mix, mut loop_mix) =
            (lanes.weyl, lanes.mix[lane], lanes.loop_mix[lane]);
        for row in outputs.chunks(ROW) {
            let pair = &row[lane / 2 * 4..];
            let output = u64::from(pair[lane % 2]) | u64::from(pair[lane % 2 + 2]) << 32;
            assert_eq!(output, mix.wrapping_add(loop_mix), "lane {lane}");
            let next_mix = mix.rotate_left(16).wrapping_add(loop_mix.rotate_left(40));
            (mix, loop_mix) = (next_mix, fast_loop ^ mix);
            fast_loop = fast_loop.wrapping_add(0x9999_9999_9999_9999);
        }
    }
}

#[test]
fn the_vector_and_portable_paths_give_one_stream() {
    for (seed, frames) in SEEDS.into_iter().zip([1, 1000, 53_467, 1 << 28].map(pool)) {
        let (mut chosen, mut portable) = (Lanes::new(seed, frames), Lanes::new(seed, frames));
        let mut expected = expected(seed, frames);
        for rows in [1, 0, 8, 63, 200, 3] {
            let mut out = vec![[FrameId::default(); ROW]; rows];
            let victims: Vec<_> = expected.by_ref().take(rows * ROW).collect();
            portable.fill_portably(&mut out);
            assert_eq!(out.as_flattened(), victims);
            out.fill([FrameId::new(u32::MAX); ROW]);
            chosen.fill(&mut out);
            assert_eq!(out.as_flattened(), victims);
        }
    }
}

#[test]
fn any_mix_of_draws_fills_and_clones_gives_one_stream() {
    let frames = pool(53_467);
    for seed in SEEDS {
        let (mut simd, mut expected) = (Simd::new(seed, frames), expected(seed, frames));
        // Soon past the wrap of the count.
        simd.taken = BUFFERED.wrapping_neg().wrapping_mul(8);
        simd.origin = simd.batch.origin(simd.taken - BUFFERED);
        for choice in spread_choices(seed) {
            let length = (choice >> 8) as usize % [4, 40, 700][(choice >> 4) as usize % 3];
            let mut out = vec![FrameId::new(u32::MAX); length];
            match choice % 5 {
                0 | 1 => out.fill_with(|| simd.draw()),
                2 | 3 => simd.fill(&mut out),
                _ => {
                    let copy = simd.clone();
                    simd.batch.buffer.fill(FrameId::new(u32::MAX));
                    simd = copy;
                    continue;
                }
            }
            assert!(out.into_iter().eq(expected.by_ref().take(length)), "seed {seed}");
        }
    }
}

fn spread_choices(seed: u64) -> [u64; 3000] {
    crate::random::splitmix::spread(seed)
}

/// How far the joint distribution of two columns' top three bits is from uniform: chi-square, with
/// 63 degrees of freedom.
fn dependence(first: &[u32], second: &[u32]) -> f64 {
    let mut cells = [0u32; 64];
    for (a, b) in first.iter().zip(second) {
        cells[(a >> 29 << 3 | b >> 29) as usize] += 1;
    }
    let mean = first.len().min(second.len()) as f64 / 64.0;
    cells.iter().map(|&count| (f64::from(count) - mean).powi(2) / mean).sum()
}

#[test]
fn lanes_are_uncorrelated_within_a_seed_and_across_neighbouring_seeds() {
    // Independent columns exceed this less than once in 10^8 tries.
    const LIMIT: f64 = 150.0;
    let mut columns = vec![Vec::new(); 2 * ROW];
    for (seed, columns) in (0..).zip(columns.chunks_mut(ROW)) {
        for (index, output) in Simd::outputs(seed).take(4096 * ROW).enumerate() {
            columns[index % ROW].push(output);
        }
    }
    assert!(dependence(&columns[0], &columns[0]) > LIMIT);
    for (i, first) in columns.iter().enumerate() {
        for (j, second) in columns.iter().enumerate() {
            for lag in usize::from(i <= j)..3 {
                let chi_square = dependence(first, &second[lag..]);
                assert!(chi_square < LIMIT, "columns {i} and {j}, {lag} apart: {chi_square}");
            }
        }
    }
}
