//! Blocks as plain text.

use comfy_table::{CellAlignment, ColumnConstraint, Width, presets};

use super::table::Content;
use super::{Block, Table, Text};

const SENTENCE_WIDTH: u16 = 50;

/// The blocks with a blank line between them. Cards, charts and what is folded are left out.
pub(crate) fn render(blocks: &[Block]) -> String {
    let parts = blocks.iter().map(block).filter(|part| !part.is_empty());
    parts.collect::<Vec<_>>().join("\n")
}

fn block(block: &Block) -> String {
    let list = |items: &[Text]| items.iter().map(|it| format!("  - {it}\n")).collect::<String>();
    match block {
        Block::Heading(text) | Block::Paragraph(text) | Block::Note(text) => format!("{text}\n"),
        Block::List(items) => list(items),
        Block::Facts(facts) => facts.iter().map(|(name, it)| format!("{name}: {it}\n")).collect(),
        Block::Alert { title, items, .. } => format!("{title}\n{}", list(items)),
        Block::Table(it) => table(it),
        Block::Cards(_) | Block::Chart(_) | Block::Folded { .. } | Block::PageOnly(_) => {
            String::new()
        }
    }
}

fn table(table: &Table) -> String {
    let mut text = comfy_table::Table::new();
    text.load_style(presets::NOTHING);
    text.set_header(table.columns.iter().map(|column| &column.title));
    text.add_rows(table.rows.iter().map(|row| row.cells.iter().map(|cell| &cell.text)));
    for (shown, column) in text.column_iter_mut().zip(&table.columns) {
        shown.set_padding((0, 2));
        match column.holds {
            Content::Label => {}
            Content::Number => shown.set_cell_alignment(CellAlignment::Right),
            Content::Sentence => {
                shown.set_constraint(ColumnConstraint::UpperBoundary(Width::Fixed(SENTENCE_WIDTH)));
            }
        }
    }
    text.trim_fmt() + "\n"
}
