//! Charts as SVG, for light and dark grounds and for wide and narrow screens.

mod axis;
mod bars;
mod canvas;
mod labels;
mod line;

use serde::Serialize;

pub(crate) use axis::Axis;
pub(crate) use bars::{Bar, BarChart, BarGroup};
pub(crate) use line::{LineChart, Series, Style};

use super::File;
use canvas::Screen;

pub(super) const STYLE: &str = include_str!("../assets/chart.css");
/// How many colours the style sheet has.
pub(crate) const COLOURS: usize = 12;

/// How a line or a bar stands among the others.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Role {
    #[default]
    Plain,
    /// Recommended: drawn bold.
    Leader,
    /// A limit that is not in the race, such as `floor` or an optimum: drawn grey.
    Limit,
}

/// A drawn chart.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Chart {
    name: String,
    title: String,
    wide: String,
    narrow: String,
}

impl Chart {
    /// Where a report keeps its charts.
    pub(crate) const FOLDER: &str = "charts";

    /// How the file of the chart with this name begins, which tells ours from a user's.
    pub(crate) fn signature(name: &str) -> String {
        format!("<svg data-framebench-chart=\"{name}\"")
    }

    fn new(name: &str, title: &str, draw: impl Fn(Screen) -> String) -> Self {
        let name = name.replace(|c: char| !c.is_ascii_alphanumeric() && c != '_', "-");
        Self { name, title: title.into(), wide: draw(Screen::Wide), narrow: draw(Screen::Narrow) }
    }

    pub(crate) fn title(&self) -> &str {
        &self.title
    }

    /// The pictures for a wide screen and for a phone, relative to the report's folder.
    pub(crate) fn paths(&self) -> [String; 2] {
        self.stems().map(|stem| path_of(&stem))
    }

    /// The chart as pictures of their own, at [`paths`](Self::paths).
    pub(crate) fn files(&self) -> [File; 2] {
        let [wide, narrow] = self.stems();
        [(wide, &self.wide), (narrow, &self.narrow)].map(|(stem, svg)| {
            let signed = svg.replacen("<svg", &Self::signature(&stem), 1);
            File::new(path_of(&stem), signed.replacen('>', &format!("><style>{STYLE}</style>"), 1))
        })
    }

    fn stems(&self) -> [String; 2] {
        [self.name.clone(), format!("{}-narrow", self.name)]
    }
}

fn path_of(stem: &str) -> String {
    format!("{}/{stem}.svg", Chart::FOLDER)
}
