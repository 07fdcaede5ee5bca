//! Placing the names of lines so that none covers another.

use std::ops::Range;

use super::canvas::{Caption, Pixel, Screen};

/// The length of the piece of line that stands before a name.
const SAMPLE: i32 = 20;
const LEGEND_ROW: i32 = 16;
const TAG_WIDTH: i32 = 16;
/// The most room that a name, and a name with its note, take from a wide plot.
const WIDEST_NAME: i32 = 260;
const WIDEST_CAPTION: i32 = 460;

/// The names of a chart's lines, from the top down. On a wide screen each stands at the end of its
/// line. On a narrow one a letter stands there, and the names are below the chart: in two columns
/// if they all fit.
pub(super) struct Names {
    screen: Screen,
    /// The rows of each name. On a wide screen it has one.
    names: Vec<Vec<Caption>>,
    in_first_column: usize,
}

pub(super) struct Label {
    /// Where the thread from the line's end stops.
    pub pointed_at: Pixel,
    /// The middle of the line's sample.
    pub key: Pixel,
    pub words: Vec<(Caption, Pixel)>,
}

impl Label {
    pub(super) fn sample(&self) -> [Pixel; 2] {
        [-SAMPLE / 2, SAMPLE / 2].map(|dx| (self.key.0 + dx, self.key.1))
    }
}

impl Names {
    /// Takes each name with its note.
    pub(super) fn new<'a>(screen: Screen, names: impl Iterator<Item = (&'a str, &'a str)>) -> Self {
        let room = |columns: i32| screen.width() / columns - TAG_WIDTH - SAMPLE - 4;
        let rows = |(name, note)| match screen {
            Screen::Wide => {
                let name = screen.fit(name, WIDEST_NAME);
                let note = screen.fit(note, WIDEST_CAPTION - screen.text_width(&name));
                vec![Caption { name, note }]
            }
            Screen::Narrow => screen.caption(name, note, room(1)),
        };
        let names: Vec<_> = names.map(rows).collect();
        let is_short =
            |rows: &Vec<Caption>| matches!(&rows[..], [it] if it.width(screen) <= room(2));
        let columns = if names.iter().all(is_short) { 2 } else { 1 };
        Self { screen, in_first_column: names.len().div_ceil(columns), names }
    }

    /// The gap between the labels at the lines' ends.
    pub(super) fn gap(&self) -> i32 {
        self.screen.pick(16, 12)
    }

    /// The room that the names take to the right of the plot.
    pub(super) fn width(&self) -> i32 {
        let widest = self.names.iter().flatten().map(|it| it.width(self.screen)).max().unwrap_or(0);
        self.reach() + self.screen.pick(SAMPLE + widest + 10, TAG_WIDTH + 4)
    }

    pub(super) fn legend_height(&self) -> i32 {
        self.screen.pick(0, self.height_of(0..self.in_first_column) + 8)
    }

    /// The label of the line that is `at` from the top, given its place on the plot's right edge.
    pub(super) fn label(&self, at: usize, edge: Pixel, legend_top: i32) -> Label {
        let pointed_at = (edge.0 + self.reach(), edge.1);
        let ((x, y), mut words) = match self.screen {
            Screen::Wide => (pointed_at, Vec::new()),
            Screen::Narrow => {
                let column = at / self.in_first_column;
                let x = 1 + column as i32 * self.screen.width() / 2;
                let y = legend_top + self.height_of(column * self.in_first_column..at) + 8;
                let tagged = |place| (Caption { name: tag(at), note: String::new() }, place);
                ((x + TAG_WIDTH, y), vec![tagged((pointed_at.0 + 2, edge.1)), tagged((x, y))])
            }
        };
        let places = (0..).map(|row| (x + SAMPLE + 3, y + LEGEND_ROW * row));
        words.extend(self.names[at].iter().cloned().zip(places));
        Label { pointed_at, key: (x + SAMPLE / 2, y), words }
    }

    fn reach(&self) -> i32 {
        self.screen.pick(48, 30)
    }

    fn height_of(&self, names: Range<usize>) -> i32 {
        LEGEND_ROW * self.names[names].iter().map(Vec::len).sum::<usize>() as i32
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
