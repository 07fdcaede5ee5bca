//! Horizontal bars from zero, in named groups, every bar with its figure.
//!
//! Long names and notes take further rows instead of being cut.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{Area, Canvas, Caption, Drawn, INK, Screen, TITLE_HEIGHT, write};
use super::{COLOURS, Chart, Role};

const ROW: i32 = 17;
/// More rows than this stand in two columns on a wide screen.
const ONE_COLUMN: usize = 48;
const LARGEST: f64 = 1e30;
/// The scale makes room for a whisker up to this multiple of its bar.
const LONGEST_WHISKER: f64 = 1.25;
const MARGIN: i32 = 8;

pub(crate) struct BarChart {
    pub title: String,
    /// Writes a bar's figure: see [`number`](crate::report::kit::number).
    pub format: fn(f64) -> String,
    /// Drawn in this order, as are the bars within each.
    pub groups: Vec<BarGroup>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct BarGroup {
    /// Empty for no heading.
    pub name: String,
    pub bars: Vec<Bar>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Bar {
    pub name: String,
    pub role: Role,
    pub value: f64,
    /// Drawn as a whisker.
    pub interval: Option<(f64, f64)>,
    /// Stands after the figure.
    pub note: String,
    /// Drawn pale: measured, but not to be chosen.
    pub ruled_out: bool,
    /// Decides the bar's colour, as that of a [line](super::Style). The default is its group's.
    pub look: Option<usize>,
}

/// Where the parts of a row lie, from the left edge of its column.
struct Layout {
    screen: Screen,
    column_width: i32,
    /// Each name and note stand above their bar, which then has the whole width.
    names_above: bool,
    zero: i32,
    pixels_per_unit: f64,
}

/// The text of one bar.
struct Words {
    above: Vec<Caption>,
    /// The figure, with the note if it fits there.
    after: Caption,
    below: Vec<Caption>,
}

impl Layout {
    /// The width for a bar and what stands after it.
    fn room(&self) -> i32 {
        self.column_width - self.zero - 14
    }

    fn length(&self, value: f64) -> i32 {
        ((value * self.pixels_per_unit) as i32).max(1)
    }
}

impl Bar {
    fn reach(&self) -> f64 {
        let high = self.interval.map_or(self.value, |it| it.1);
        high.min(LONGEST_WHISKER * self.value).max(self.value)
    }
}

impl Words {
    fn height(&self) -> i32 {
        let gap = if self.above.is_empty() { 0 } else { 4 };
        ROW * (self.above.len() + 1 + self.below.len()) as i32 + gap
    }
}

impl BarChart {
    /// `name` is the stem of the chart's file, and unique in the report.
    pub(crate) fn draw(self, name: &str) -> Chart {
        Chart::new(name, &self.title, |screen| self.svg(screen))
    }

    fn svg(&self, screen: Screen) -> String {
        let columns = self.columns(screen);
        let layout = self.layout(screen, screen.width() / columns.len() as i32);
        let height_of = |group: &BarGroup| {
            let bars: i32 = group.bars.iter().map(|bar| self.words(&layout, bar).height()).sum();
            bars + ROW * i32::from(!group.name.is_empty()) + 6
        };
        let tallest = columns.iter().map(|it| it.iter().map(height_of).sum()).max().unwrap_or(0);
        let mut canvas = Canvas::new(screen, TITLE_HEIGHT + tallest + 4, &self.title);

        let mut looks = 0..;
        for (groups, left) in columns.into_iter().zip([0, layout.column_width]) {
            let mut top = TITLE_HEIGHT;
            for group in groups {
                let is_limit = group.bars.iter().all(|bar| bar.role == Role::Limit);
                let look = if is_limit { None } else { looks.next() };
                self.group(&mut canvas, &layout, group, look, (left, top));
                top += height_of(group);
            }
        }
        canvas.finish()
    }

    fn bars(&self) -> impl Iterator<Item = &Bar> {
        self.groups.iter().flat_map(|group| &group.bars)
    }

    fn columns(&self, screen: Screen) -> Vec<&[BarGroup]> {
        let height = |it: &BarGroup| it.bars.len() + usize::from(!it.name.is_empty());
        let rows = |groups: &[BarGroup]| groups.iter().map(height).sum::<usize>();
        let halves = (1..self.groups.len()).map(|at| self.groups.split_at(at));
        match halves.min_by_key(|(left, right)| rows(left).max(rows(right))) {
            Some((left, right)) if screen == Screen::Wide && rows(&self.groups) > ONE_COLUMN => {
                vec![left, right]
            }
            _ => vec![&self.groups],
        }
    }

    /// Names stand beside their bars if they all fit there, and on a narrow screen the notes too.
    fn layout(&self, screen: Screen, column_width: i32) -> Layout {
        let names = self.bars().map(|bar| screen.text_width(&bar.name)).max().unwrap_or(0);
        // With room to spare for bold type.
        let zero = names * 9 / 8 + 10;
        let beside = Layout { screen, column_width, names_above: false, zero, pixels_per_unit: 0. };
        let beside = self.scaled(beside);
        let spills = |bar| screen == Screen::Narrow && !self.words(&beside, bar).below.is_empty();
        if zero <= column_width / 2 && !self.bars().any(spills) {
            return beside;
        }
        self.scaled(Layout { names_above: true, zero: MARGIN, ..beside })
    }

    /// The scale is the largest at which every bar in the race leaves room for its figure, and for
    /// its note unless that would take most of the room.
    fn scaled(&self, layout: Layout) -> Layout {
        let (screen, room) = (layout.screen, layout.room());
        let fits = |bar: &Bar| {
            let whole = self.figure(bar, &bar.note).width(screen);
            let has_note = !layout.names_above && whole <= room * 3 / 5;
            let taken = if has_note { whole } else { self.figure(bar, "").width(screen) };
            let free = f64::from((room - taken).max(room / 3));
            (1. / LARGEST..LARGEST).contains(&bar.value).then(|| free / bar.reach())
        };
        let tightest = |of_limits: bool| {
            let chosen = self.bars().filter(|bar| (bar.role == Role::Limit) == of_limits);
            chosen.filter_map(fits).reduce(f64::min)
        };
        // A limit far above the rest is cut off instead of squeezing them.
        let pixels_per_unit = match (tightest(false), tightest(true)) {
            (Some(race), Some(limit)) if limit > 0.6 * race => race.min(limit),
            (race, limit) => race.or(limit).unwrap_or(0.),
        };
        Layout { pixels_per_unit, ..layout }
    }

    fn figure(&self, bar: &Bar, note: &str) -> Caption {
        Caption { name: (self.format)(bar.value), note: note.into() }
    }

    fn words(&self, layout: &Layout, bar: &Bar) -> Words {
        let (screen, room) = (layout.screen, layout.room());
        let name = screen.fit(&(self.format)(bar.value), room / 2);
        let after = Caption { name, note: String::new() };
        let bare = Words { above: Vec::new(), after, below: Vec::new() };
        let whole = self.figure(bar, &bar.note);
        if layout.names_above {
            Words { above: screen.caption(&bar.name, &bar.note, room), ..bare }
        } else if bar.note.is_empty() {
            bare
        } else if whole.width(screen) <= room - layout.length(bar.reach()).min(room) {
            Words { after: whole, ..bare }
        } else {
            Words { below: screen.caption("", &bar.note, room), ..bare }
        }
    }

    fn group(
        &self,
        canvas: &mut Canvas,
        layout: &Layout,
        group: &BarGroup,
        look: Option<usize>,
        (left, mut top): (i32, i32),
    ) {
        let colour = |bar: Option<&Bar>| match bar.and_then(|it| it.look).or(look) {
            Some(look) => format!("c{}", look % COLOURS),
            None => "dim".into(),
        };
        if !group.name.is_empty() {
            let (name, y) =
                (layout.screen.fit(&group.name, layout.column_width - 30), top + ROW / 2);
            canvas.layer(&format!("{} tinted bold", colour(group.bars.first())), |area| {
                let rule =
                    [left + layout.screen.text_width(&name) + 22, left + layout.column_width - 12];
                area.draw(&PathElement::new(rule.map(|x| (x, y)), INK.mix(0.3)))?;
                write(area, &name, (left + MARGIN, y), HPos::Left)
            });
            top += ROW;
        }
        for bar in &group.bars {
            let mut class = match bar.role {
                Role::Plain => colour(Some(bar)),
                Role::Leader => format!("{} bold", colour(Some(bar))),
                Role::Limit => "dim".into(),
            };
            class.extend(bar.ruled_out.then_some(" ruled-out"));
            let (words, zero) = (self.words(layout, bar), left + layout.zero);
            let middle = |row: usize| top + ROW * row as i32 + ROW / 2;
            let (own_row, y) = (words.above.len(), middle(words.above.len()));
            let longest = layout.room() - words.after.width(layout.screen);
            let end = canvas.layer(&format!("whiskered {class}"), |area| {
                draw_bar(area, layout, bar, longest, (zero, y))
            });
            canvas.caption(&class, &words.after, (end + 5, y));
            let rows = words.above.iter().zip(0..).chain(words.below.iter().zip(own_row + 1..));
            rows.for_each(|(caption, row)| canvas.caption(&class, caption, (zero, middle(row))));
            top += words.height();
        }
    }
}

/// Draws a bar of at most `longest` pixels, and gives the x at which it or its whisker ends.
fn draw_bar(
    area: &Area,
    layout: &Layout,
    bar: &Bar,
    longest: i32,
    (zero, y): (i32, i32),
) -> Drawn<i32> {
    let x = |value: f64| zero + layout.length(value).min(longest);
    let is_cut = |value: f64| layout.length(value) > longest + 1;
    if !layout.names_above {
        write(area, &bar.name, (zero - 6, y), HPos::Right)?;
    }
    let fill = INK.mix(if bar.ruled_out || bar.role == Role::Limit { 0.3 } else { 0.75 }).filled();
    let mut end = x(bar.value);
    if is_cut(bar.value) {
        let arrow = [(zero, y - 6), (end - 8, y - 6), (end, y), (end - 8, y + 6), (zero, y + 6)];
        area.draw(&Polygon::new(arrow, fill))?;
    } else {
        area.draw(&Rectangle::new([(zero, y - 6), (end, y + 6)], fill))?;
    }
    if let Some((low, high)) = bar.interval.filter(|&(low, high)| x(high) - x(low) > 2) {
        // One that is cut off ends in an arrowhead, which no one takes for its true end.
        let (tip, back) = (x(high), x(high) - if is_cut(high) { 4 } else { 0 });
        let whisker = [(x(low), y), (tip, y), (back, y - 3), (tip, y), (back, y + 3)];
        area.draw(&PathElement::new(whisker, INK))?;
        end = end.max(x(high));
    }
    Ok(end)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_names_notes_and_titles_are_whole_on_both_screens() {
        let name = "A map behind one mutex, with the deque and the hand behind two more mutexes";
        let note = "740 ns more per request than with all of the recommended parts, at 2 threads";
        let title = "Time per request with one common design choice put back at a time";
        let bar = Bar { name: name.into(), note: note.into(), value: 825., ..Bar::default() };
        let groups = vec![BarGroup { bars: vec![bar], ..BarGroup::default() }];
        let chart = BarChart { title: title.into(), format: |it| format!("{it} ns"), groups };
        for screen in [Screen::Wide, Screen::Narrow] {
            let svg = chart.svg(screen);
            let texts = svg.split('<').filter_map(|it| Some(it.split_once('>')?.1.trim()));
            let texts: Vec<_> = texts.filter(|it| !it.is_empty()).collect();
            assert!(texts.iter().all(|it| screen.text_width(it) < screen.width() - MARGIN));
            let text = texts.join(" ");
            assert!([name, note, title, "825 ns"].iter().all(|it| text.contains(it)), "{text}");
        }
    }
}
