//! Line charts. Every line is named at its end, and has its own mix of colour, dash and marker.

use plotters::coord::CoordTranslate;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::axis::Scale;
use super::canvas::{Area, Canvas, Drawn, INK, Pixel, Screen, TITLE_HEIGHT, font, write};
use super::labels::Names;
use super::{Axis, COLOURS, Chart, Role, labels};

/// The numbers of dashes and markers share no factor, so 45 lines differ even without their colours.
const DASHES: usize = 5;
const MARKERS: usize = 9;
/// The most markers on one line. More would hide it.
const MOST_MARKS: usize = 24;
const X_AXIS_HEIGHT: i32 = 44;
/// Below the title comes the name of the y axis.
const TOP: i32 = TITLE_HEIGHT + 18;

pub(crate) struct LineChart {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
    /// Shades all that lies to the right of this x, under this name.
    pub shade_beyond: Option<(f64, String)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Series {
    pub name: String,
    pub role: Role,
    /// The points may come in any order. Those that the axes cannot show are left out.
    pub points: Vec<(f64, f64)>,
}

/// How a series is drawn and labelled, apart from its role.
#[derive(Clone, Debug, Default)]
pub(crate) struct Style {
    /// Decides the colour, the dash and the marker. Looks that are [`COLOURS`] apart share a colour.
    pub look: usize,
    /// Stands after the name.
    pub note: String,
    /// Drawn pale: measured, but not to be chosen.
    pub ruled_out: bool,
}

type Plane = Cartesian2d<Scale, Scale>;

impl LineChart {
    /// `name` is the stem of the chart's file, and unique in the report.
    /// A series' place in the list decides its look.
    pub(crate) fn draw(self, name: &str) -> Chart {
        let by_place = (0..self.series.len()).map(|look| Style { look, ..Style::default() });
        self.draw_styled(name, &by_place.collect::<Vec<_>>())
    }

    /// `styles` has one style for each series.
    pub(crate) fn draw_styled(mut self, name: &str, styles: &[Style]) -> Chart {
        for series in &mut self.series {
            series.points.retain(|&(x, y)| self.x.can_show(x) && self.y.can_show(y));
            series.points.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        Chart::new(name, &self.title, |screen| self.svg(screen, styles))
    }

    fn svg(&self, screen: Screen, styles: &[Style]) -> String {
        let last = |series: &Series| series.points[series.points.len() - 1];
        let mut lines: Vec<(&Style, &Series)> = styles.iter().zip(&self.series).collect();
        lines.retain(|(_, series)| !series.points.is_empty());
        lines.sort_by(|a, b| last(b.1).1.total_cmp(&last(a.1).1));
        let names = Names::new(screen, lines.iter().map(|(style, it)| (&*it.name, &*style.note)));

        let plot_height = (names.gap() * lines.len() as i32).max(screen.pick(380, 300));
        let (right, below) = (screen.width() - names.width(), TOP + plot_height + X_AXIS_HEIGHT);
        let mut canvas = Canvas::new(screen, below + names.legend_height(), &self.title);
        let plane = canvas.layer("dim", |area| self.axes(area, screen, right, plot_height));
        canvas.layer("dim", |area| self.shade(area, screen, &plane));

        let ends: Vec<i32> = lines.iter().map(|line| plane.translate(&last(line.1)).1).collect();
        let heights = labels::spread(&ends, names.gap(), TOP, TOP + plot_height);
        // The highest are drawn last, and so lie on top.
        for (at, (style, series)) in lines.into_iter().enumerate().rev() {
            let look = style.look;
            let (colour, dash) = match series.role {
                Role::Limit => ("dim".into(), "limit".into()),
                Role::Leader => (format!("c{} bold", look % COLOURS), String::new()),
                Role::Plain => (format!("c{}", look % COLOURS), format!("d{}", look % DASHES)),
            };
            let pixels: Vec<Pixel> = series.points.iter().map(|it| plane.translate(it)).collect();
            let label = names.label(at, (right, heights[at]), below);
            let class = if style.ruled_out { format!("{colour} ruled-out") } else { colour };
            canvas.series(&class, &self.tooltip(series), |canvas| {
                canvas.layer(&format!("line {dash}"), |area| {
                    area.draw(&PathElement::new(pixels.clone(), INK))?;
                    area.draw(&PathElement::new(label.sample(), INK))
                });
                canvas.layer("tinted", |area| {
                    let pointer = [pixels[pixels.len() - 1], (right, ends[at]), label.pointed_at];
                    area.draw(&PathElement::new(pointer, INK.mix(0.45)))?;
                    let marked = pixels.iter().step_by(pixels.len().div_ceil(MOST_MARKS));
                    marked.chain([&label.key]).try_for_each(|&at| marker(area, look, at))
                });
                label.words.iter().for_each(|(words, at)| canvas.caption("tinted", words, *at));
            });
        }
        canvas.finish()
    }

    fn axes(&self, area: &Area, screen: Screen, right: i32, plot_height: i32) -> Drawn<Plane> {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let y = self.y.scale(points().map(|point| point.1), plot_height as usize / 36);
        let widest = |axis: &Axis, values: &mut dyn Iterator<Item = f64>| {
            values.map(|it| screen.text_width(&(axis.format)(it))).max().unwrap_or(0).min(80)
        };
        let left = widest(&self.y, &mut y.ticks.iter().copied()) + 12;
        let tick_width = widest(&self.x, &mut points().map(|point| point.0)) + 10;
        let most_ticks = ((right - left) / tick_width).clamp(2, 12) as usize;
        let x = self.x.scale(points().map(|point| point.0), most_ticks);

        let mut chart = ChartBuilder::on(area)
            .margin_top(TOP)
            .margin_bottom(area.dim_in_pixel().1 as i32 - TOP - plot_height - X_AXIS_HEIGHT)
            .margin_right(screen.width() - right)
            .x_label_area_size(X_AXIS_HEIGHT)
            .y_label_area_size(left)
            .build_cartesian_2d(x, y)?;
        chart
            .configure_mesh()
            .bold_line_style(INK.mix(0.16))
            .axis_style(INK.mix(0.5))
            .set_all_tick_mark_size(3)
            .label_style(font())
            .x_label_formatter(&|&value| (self.x.format)(value))
            .y_label_formatter(&|&value| (self.y.format)(value))
            .draw()?;
        write(area, &self.y.title, (8, TITLE_HEIGHT + 1), HPos::Left)?;
        let below = (left.midpoint(right), TOP + plot_height + X_AXIS_HEIGHT - 12);
        write(area, &self.x.title, below, HPos::Center)?;
        Ok(chart.as_coord_spec().clone())
    }

    fn shade(&self, area: &Area, screen: Screen, plane: &Plane) -> Drawn {
        let shade = self.shade_beyond.as_ref().filter(|it| self.x.can_show(it.0));
        let Some((from, name)) = shade else { return Ok(()) };
        let (x, y) = (plane.get_x_range(), plane.get_y_range());
        let corners = [plane.translate(&(*from, y.end)), plane.translate(&(x.end, y.start))];
        area.draw(&Rectangle::new(corners, INK.mix(0.13).filled()))?;
        // The name starts over the shade where it is too long to end there.
        let start = corners[0].0.max(corners[1].0 - screen.text_width(name));
        write(area, name, (start, TOP - 7), HPos::Left)
    }

    fn tooltip(&self, series: &Series) -> String {
        let point =
            |&(x, y): &(f64, f64)| format!("{} at {}", (self.y.format)(y), (self.x.format)(x));
        let points: Vec<String> = series.points.iter().take(16).map(point).collect();
        format!("{}: {}", series.name, points.join(", "))
    }
}

/// Five shapes filled, and four of them hollow.
fn marker(area: &Area, look: usize, (x, y): Pixel) -> Drawn {
    let is_filled = look % MARKERS < 5;
    let style = ShapeStyle { filled: is_filled, ..INK.into() };
    let corners: &[Pixel] = match look % MARKERS % 5 {
        0 => return area.draw(&Circle::new((x, y), 3, style)),
        1 => &[(-3, -3), (3, -3), (3, 3), (-3, 3)],
        2 => &[(0, -4), (4, 3), (-4, 3)],
        3 => &[(0, -4), (4, 0), (0, 4), (-4, 0)],
        _ => &[(0, 4), (4, -3), (-4, -3)],
    };
    let outline = corners.iter().chain(&corners[..1]).map(|(dx, dy)| (x + dx, y + dy));
    match is_filled {
        true => area.draw(&Polygon::new(outline.take(corners.len()).collect::<Vec<_>>(), INK)),
        false => area.draw(&PathElement::new(outline.collect::<Vec<_>>(), INK)),
    }
}
