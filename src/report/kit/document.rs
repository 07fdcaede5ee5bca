//! The structure of a page, whatever it is rendered as.

use serde::Serialize;

use super::{Chart, Table, Text, Tone};

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Document {
    pub title: String,
    pub subtitle: Text,
    /// What comes before the first section: the answer, and any reason to doubt it.
    pub opening: Vec<Block>,
    pub sections: Vec<Section>,
}

impl Document {
    /// Every chart, for writing beside the Markdown.
    pub(crate) fn charts(&self) -> Vec<&Chart> {
        fn within(block: &Block) -> Vec<&Chart> {
            match block {
                Block::Chart(chart) => vec![chart],
                Block::Folded { blocks, .. } => blocks.iter().flat_map(within).collect(),
                _ => Vec::new(),
            }
        }
        let in_sections = self.sections.iter().flat_map(|section| &section.blocks);
        self.opening.iter().chain(in_sections).flat_map(within).collect()
    }
}

/// A part of the page with an entry in its menu.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Section {
    /// The anchor, unique on the page.
    pub id: String,
    pub title: String,
    pub blocks: Vec<Block>,
}

impl Section {
    pub(crate) fn new(id: &str, title: &str, blocks: Vec<Block>) -> Self {
        Self { id: id.to_owned(), title: title.to_owned(), blocks }
    }
}

#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", content = "it", rename_all = "kebab-case")]
pub(crate) enum Block {
    Heading(Text),
    Paragraph(Text),
    /// Small print, such as how to read the table above it.
    Note(Text),
    List(Vec<Text>),
    /// Names and their values.
    Facts(Vec<(Text, Text)>),
    /// A box that cannot be missed.
    Alert {
        tone: Tone,
        title: Text,
        items: Vec<Text>,
    },
    /// Recommendations, side by side.
    Cards(Vec<Card>),
    Table(Table),
    Chart(Chart),
    /// Shown on request.
    Folded {
        summary: Text,
        blocks: Vec<Block>,
    },
    /// Left out of Markdown and the terminal.
    PageOnly(Vec<Block>),
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Card {
    /// What is being chosen.
    pub topic: Text,
    /// The conditions under which the card holds.
    pub scope: Text,
    /// What to do.
    pub choice: Text,
    /// Whether the choice matters, in one sentence, and what that rests on.
    pub answer: Text,
    pub grounds: Text,
    /// What else to do with the choice.
    pub advice: Text,
    /// Why the choice goes before its equals.
    pub reason: Text,
    pub cautions: Vec<Text>,
    /// The lines of Rust that use the choice.
    pub usage: Option<String>,
    /// Shown on request.
    pub details: Vec<(Text, Text)>,
}
