//! A document as Markdown, for a code host to render.

use super::table::Content;
use super::text::Style;
use super::{Block, Card, Document, Table, Text, escape};

impl Document {
    /// Each chart is linked at its [`paths`](super::Chart::paths).
    pub(crate) fn to_markdown(&self) -> String {
        let mut parts =
            vec![format!("# {}", escape::markdown(&self.title)), inline(&self.subtitle)];
        parts.push(blocks(&self.opening));
        for section in &self.sections {
            parts.push(format!("## {}", escape::markdown(&section.title)));
            parts.push(blocks(&section.blocks));
        }
        paragraphs(parts) + "\n"
    }
}

fn paragraphs(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n\n")
}

fn lines(lines: impl Iterator<Item = String>) -> String {
    lines.collect::<Vec<_>>().join("\n")
}

fn blocks(blocks: &[Block]) -> String {
    paragraphs(blocks.iter().map(block))
}

fn block(block: &Block) -> String {
    match block {
        Block::Heading(text) => format!("### {}", inline(text)),
        Block::Paragraph(text) | Block::Note(text) => inline(text),
        Block::List(items) => list(items),
        Block::Facts(pairs) => facts(pairs),
        Block::Alert { title, items, .. } => {
            let body = paragraphs([format!("**{}**", inline(title)), list(items)]);
            lines(body.lines().map(|line| format!("> {line}").trim_end().to_owned()))
        }
        Block::Cards(cards) => paragraphs(cards.iter().map(card)),
        Block::Table(it) => table(it),
        Block::Chart(chart) => {
            let ([wide, narrow], title) = (chart.paths(), escape::markdown(chart.title()));
            let source = format!("<source media=\"(max-width: 700px)\" srcset=\"{narrow}\">");
            format!("<picture>{source}![{title}]({wide})</picture>")
        }
        Block::Folded { summary, blocks: inner } => {
            let summary = minijinja::HtmlEscape(&summary.to_string()).to_string();
            format!("<details><summary>{summary}</summary>\n\n{}\n\n</details>", blocks(inner))
        }
        Block::PageOnly(_) => String::new(),
    }
}

fn list(items: &[Text]) -> String {
    lines(items.iter().map(|item| format!("- {}", inline(item))))
}

fn facts(pairs: &[(Text, Text)]) -> String {
    lines(pairs.iter().map(|(name, value)| format!("- **{}:** {}", inline(name), inline(value))))
}

fn card(card: &Card) -> String {
    let heading = format!("### {}: {}", inline(&card.topic), inline(&card.choice));
    let cautions = card.cautions.iter().map(|it| format!("> **Caution:** {}", inline(it)));
    let usage = card.usage.iter().map(|usage| {
        let longest_run = usage.split(|c| c != '`').map(str::len).max().unwrap_or(0);
        let fence = "`".repeat(longest_run.max(2) + 1);
        format!("{fence}rust\n{}\n{fence}", lines(usage.lines().map(escape::printable)))
    });
    let summary = Text::join(["Details".into(), card.scope.clone()], " · ");
    let details =
        block(&Block::Folded { summary, blocks: vec![Block::Facts(card.details.clone())] });
    let lead = Text::join([card.answer.clone(), card.grounds.clone()], " ");
    let words = [heading, inline(&lead), inline(&card.advice), inline(&card.reason)];
    paragraphs(words.into_iter().chain(cautions).chain(usage).chain([details]))
}

fn table(table: &Table) -> String {
    let line = |cells: Vec<String>| format!("| {} |", cells.join(" | "));
    let rule = |holds| if holds == Content::Number { "--:" } else { "---" }.to_owned();
    let head = [
        line(table.columns.iter().map(|column| inline(&column.title)).collect()),
        line(table.columns.iter().map(|column| rule(column.holds)).collect()),
    ];
    let body = table.rows.iter().map(|row| row.cells.iter().map(|it| inline(&it.text)).collect());
    lines(head.into_iter().chain(body.map(line)))
}

fn inline(text: &Text) -> String {
    let spans = text.0.iter().map(|span| {
        let words = escape::markdown(&span.words);
        match &span.style {
            // Code spans know no escapes, so only what needs none goes in one.
            Style::Code if !span.words.contains(['`', '|', '\\', '<', '[']) => {
                format!("`{}`", span.words)
            }
            Style::Plain | Style::Faint | Style::Code | Style::Break => words,
            Style::Strong | Style::Badge(_) => format!("**{}**", words.trim()),
            Style::Link(url) => format!("[{words}]({url})"),
        }
    });
    spans.collect::<String>().trim().to_owned()
}
