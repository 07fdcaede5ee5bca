//! Placing the names of lines so that none covers another.

use super::canvas::{Pixel, Screen};

/// The length of the piece of line that stands before a name.
const SAMPLE: i32 = 20;
const LEGEND_ROW: i32 = 16;
const TAG_WIDTH: i32 = 14;

/// The names of a chart's lines, from the top down. On a wide screen each stands at the end of its
/// line. On a narrow one a letter stands there, and the names are in two columns below the chart.
pub(super) struct Names {
    screen: Screen,
    names: Vec<String>,
}

pub(super) struct Label {
    /// Where the thread from the line's end stops.
    pub pointed_at: Pixel,
    /// The middle of the line's sample.
    pub key: Pixel,
    pub words: Vec<(String, Pixel)>,
}

impl Label {
    pub(super) fn sample(&self) -> [Pixel; 2] {
        [-SAMPLE / 2, SAMPLE / 2].map(|dx| (self.key.0 + dx, self.key.1))
    }
}

impl Names {
    pub(super) fn new<'a>(screen: Screen, names: impl Iterator<Item = &'a str>) -> Self {
        let room = screen.pick(260, screen.width() / 2 - TAG_WIDTH - SAMPLE - 3);
        Self { screen, names: names.map(|name| screen.fit(name, room)).collect() }
    }

    /// Between the labels at the lines' ends.
    pub(super) fn gap(&self) -> i32 {
        self.screen.pick(15, 11)
    }

    /// The room that they take to the right of the plot.
    pub(super) fn width(&self) -> i32 {
        let widest = self.names.iter().map(|name| self.screen.text_width(name)).max().unwrap_or(0);
        self.reach() + self.screen.pick(SAMPLE + widest * 9 / 8 + 10, TAG_WIDTH + 4)
    }

    pub(super) fn legend_height(&self) -> i32 {
        self.screen.pick(0, LEGEND_ROW * self.legend_rows() + 8)
    }

    /// For the line that is `at` from the top, given its place on the plot's right edge.
    pub(super) fn label(&self, at: usize, edge: Pixel, legend_top: i32) -> Label {
        let pointed_at = (edge.0 + self.reach(), edge.1);
        let name = self.names[at].clone();
        let sampled = |(x, y): Pixel| ((x + SAMPLE / 2, y), (name, (x + SAMPLE + 3, y)));
        if self.screen == Screen::Wide {
            let (key, name) = sampled(pointed_at);
            return Label { pointed_at, key, words: vec![name] };
        }
        let (column, row) = (at as i32 / self.legend_rows(), at as i32 % self.legend_rows());
        let (x, y) = (1 + column * self.screen.width() / 2, legend_top + LEGEND_ROW * row + 8);
        let (key, name) = sampled((x + TAG_WIDTH, y));
        let tagged = |place: Pixel| (tag(at), place);
        let words = vec![tagged((pointed_at.0 + 2, edge.1)), tagged((x, y)), name];
        Label { pointed_at, key, words }
    }

    fn reach(&self) -> i32 {
        self.screen.pick(56, 30)
    }

    fn legend_rows(&self) -> i32 {
        self.names.len().div_ceil(2) as i32
    }
}

/// `a` to `z`, then `aa`: a number would read as a rank.
fn tag(at: usize) -> String {
    let before = (at / 26).checked_sub(1).map(tag).unwrap_or_default();
    format!("{before}{}", char::from(b'a' + (at % 26) as u8))
}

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
