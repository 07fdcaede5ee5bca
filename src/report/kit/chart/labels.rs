//! Placing the labels at the ends of lines so that none covers another.

/// Heights at least `gap` apart, within `top..=bottom` if they fit, and as near as can be to
/// `wanted`, which is in rising order. Labels that would collide form a block around their mean.
pub(super) fn spread(wanted: &[i32], gap: i32, top: i32, bottom: i32) -> Vec<i32> {
    // With the gaps taken out, the heights need only keep their order. A block is (sum, count).
    let mut blocks: Vec<(i64, i64)> = Vec::new();
    for (&height, at) in wanted.iter().zip(0..) {
        let (mut sum, mut count) = (i64::from(height - at * gap), 1);
        while let Some(before) = blocks.pop_if(|before| before.0 * count > sum * before.1) {
            (sum, count) = (sum + before.0, count + before.1);
        }
        blocks.push((sum, count));
    }
    let lowest_start = bottom - gap * (wanted.len() as i32 - 1);
    let starts = blocks.into_iter().flat_map(|(sum, count)| {
        std::iter::repeat_n(((sum / count) as i32).min(lowest_start).max(top), count as usize)
    });
    starts.zip(0..).map(|(start, at)| start + at * gap).collect()
}

#[cfg(test)]
mod tests {
    use super::spread;

    #[test]
    fn only_crowded_labels_move() {
        assert_eq!(spread(&[10, 100, 100, 100, 200], 10, 0, 300), [10, 90, 100, 110, 200]);
    }

    #[test]
    fn labels_never_overlap_or_leave_the_chart() {
        let mut random = fastrand::Rng::with_seed(1);
        for count in 1..=45 {
            let mut wanted: Vec<i32> = (0..count).map(|_| random.i32(0..=25).pow(2)).collect();
            wanted.sort_unstable();
            let placed = spread(&wanted, 14, 0, 625);
            assert!(placed.windows(2).all(|pair| pair[1] - pair[0] >= 14), "{placed:?}");
            assert!(placed[0] >= 0 && placed[count - 1] <= 625, "{placed:?}");
        }
    }
}
