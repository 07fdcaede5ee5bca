//! A run of words, some of them set apart.

use std::fmt;

use serde::Serialize;

use super::escape::printable;

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Text(pub(super) Vec<Span>);

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(super) struct Span {
    pub words: String,
    #[serde(flatten)]
    pub style: Style,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "style", content = "with", rename_all = "kebab-case")]
pub(super) enum Style {
    Plain,
    Faint,
    Strong,
    Code,
    Badge(Tone),
    Link(String),
    /// A page starts a new line in place of these words.
    Break,
}

/// Colours a badge or an alert. Its words must carry the meaning without the colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Tone {
    Good,
    Neutral,
    Warning,
    Bad,
}

/// Joins strings and other texts: `text!["Choose ", code(name), "."]`.
macro_rules! text {
    ($($part:expr),* $(,)?) => {
        $crate::report::kit::Text::join([$($crate::report::kit::Text::from($part)),*], "")
    };
}
pub(crate) use text;

impl Text {
    fn styled(words: &str, style: Style) -> Self {
        let span = (!words.is_empty()).then(|| Span { words: printable(words), style });
        Self(span.into_iter().collect())
    }

    /// The parts that are not empty, with `separator` between them.
    pub(crate) fn join(parts: impl IntoIterator<Item = Self>, separator: &str) -> Self {
        Self::separated(parts, separator.into())
    }

    /// Joins the parts with commas. If there are badges, a page gives each part a line, to show whose
    /// they are.
    pub(crate) fn list(parts: Vec<Self>) -> Self {
        let mut spans = parts.iter().flat_map(|it| &it.0);
        let has_badges = spans.any(|it| matches!(it.style, Style::Badge(_)));
        let style = if has_badges { Style::Break } else { Style::Plain };
        Self::separated(parts, Self::styled(", ", style))
    }

    fn separated(parts: impl IntoIterator<Item = Self>, separator: Self) -> Self {
        let mut spans = Vec::new();
        for part in parts.into_iter().filter(|part| !part.is_empty()) {
            if !spans.is_empty() {
                spans.extend_from_slice(&separator.0);
            }
            spans.extend(part.0);
        }
        Self(spans)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<S: AsRef<str>> From<S> for Text {
    fn from(words: S) -> Self {
        Self::styled(words.as_ref(), Style::Plain)
    }
}

/// The words alone, safe for a terminal.
impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|span| match span.style {
            Style::Badge(_) => write!(f, "[{}]", span.words),
            _ => f.write_str(&span.words),
        })
    }
}

pub(crate) fn code(words: impl AsRef<str>) -> Text {
    Text::styled(words.as_ref(), Style::Code)
}

pub(crate) fn strong(words: impl AsRef<str>) -> Text {
    Text::styled(words.as_ref(), Style::Strong)
}

pub(crate) fn faint(words: impl AsRef<str>) -> Text {
    Text::styled(words.as_ref(), Style::Faint)
}

pub(crate) fn badge(tone: Tone, words: impl AsRef<str>) -> Text {
    Text::styled(words.as_ref(), Style::Badge(tone))
}

/// A link to a file, given by its path from the page's folder with `/` between the parts.
pub(crate) fn link(words: impl AsRef<str>, path: &str) -> Text {
    Text::styled(words.as_ref(), Style::Link(super::escape::relative_url(path)))
}

/// A link to a section of the same page.
pub(crate) fn link_within(words: impl AsRef<str>, section: &str) -> Text {
    Text::styled(words.as_ref(), Style::Link(format!("#{}", super::escape::relative_url(section))))
}

/// Sets what stands between backticks as code. For our own sentences, not for a user's.
pub(crate) fn prose(sentence: impl AsRef<str>) -> Text {
    let parts = sentence.as_ref().split('`').enumerate();
    Text::join(parts.map(|(at, part)| if at % 2 == 1 { code(part) } else { part.into() }), "")
}
