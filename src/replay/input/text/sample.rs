//! The first rows of a text, and what they show of its separator and width.

use std::cmp::Reverse;

use super::lines::Lines;
use super::row::{Row, trim};
use crate::replay::input::{Format, Options, Separator};

const MAX_ROWS: usize = 200;
/// In order of preference: `1;0,5` holds a decimal comma.
const SEPARATORS: [u8; 4] = *b"\t;,|";

pub(super) struct Sample {
    pub rows: Vec<Row>,
    /// The last `#` line before the first row.
    pub comment: Option<Row>,
    pub separator: Separator,
    pub width: Width,
}

impl Sample {
    pub fn take(lines: &mut Lines, options: &Options) -> anyhow::Result<Self> {
        let (mut rows, mut row) = (Vec::new(), Row::default());
        let (mut comment, mut declared) = (None, None);
        while rows.len() < MAX_ROWS && lines.next(&mut row)? {
            if rows.is_empty() {
                comment = lines.comment.take();
                if let Some(separator) = excel_separator(&row.text) {
                    declared = Some(separator);
                    continue;
                }
            }
            rows.push(row.clone());
        }
        let whole_lines = options.format == Some(Format::Text) && options.page_names;
        let given = options.delimiter.or(declared).or(whole_lines.then_some(Separator::Nothing));
        let separator = given.unwrap_or_else(|| detect_separator(&mut rows));
        rows.iter_mut().chain(&mut comment).for_each(|row| row.split(separator));
        Ok(Self { width: Width::of(&rows), rows, comment, separator })
    }
}

/// Excel's `sep=;` line.
fn excel_separator(text: &[u8]) -> Option<Separator> {
    let text = text.strip_prefix(b"\"").unwrap_or(text);
    let (key, [separator, rest @ ..]) = text.split_at_checked(4)? else { return None };
    let is_all = trim(rest).iter().all(|byte| byte == separator || *byte == b'"');
    let is_mark = separator.is_ascii_punctuation() || *separator == b'\t';
    (key.eq_ignore_ascii_case(b"sep=") && is_mark && is_all).then_some(Separator::Byte(*separator))
}

/// Of the separators that split most rows, the one that splits the most rows alike.
fn detect_separator(rows: &mut [Row]) -> Separator {
    let candidates = SEPARATORS.map(Separator::Byte).into_iter().filter_map(|separator| {
        rows.iter_mut().for_each(|row| row.split(separator));
        // A tab that only indents separates nothing.
        let is_indented =
            |row: &Row| separator == Separator::Byte(b'\t') && row.field(0).is_empty();
        let split = rows.iter().filter(|row| row.len() > 1).count();
        let last = usize::from(rows.last()?.len() > 1);
        let fields = Width::of(rows).fields;
        let alike = rows.iter().filter(|row| row.len() == fields).count();
        let separates = 2 * split + last > rows.len() && !rows.iter().all(is_indented);
        separates.then_some((separator, alike))
    });
    let best = candidates.min_by_key(|&(_, alike)| Reverse(alike));
    best.map_or(Separator::Blanks, |(separator, _)| separator)
}

/// How many fields the rows of a table have.
#[derive(Clone, Copy, Debug)]
pub(super) struct Width {
    /// In most rows.
    pub fields: usize,
    /// The same, without the columns at the end that are empty throughout.
    pub filled: usize,
}

impl Width {
    fn of(rows: &[Row]) -> Self {
        let alike = |fields| rows.iter().filter(move |row| row.len() == fields);
        // On a tie the later rows win, since titles come first.
        let fields = rows.iter().map(Row::len).max_by_key(|&len| alike(len).count()).unwrap_or(0);
        Self { fields, filled: alike(fields).map(Row::filled).max().unwrap_or(0) }
    }

    /// Whether the row differs from the others by empty fields at its end at most.
    pub fn fits(self, row: &Row) -> bool {
        row.len() == self.fields || (row.len() >= self.filled && row.filled() <= self.fields)
    }
}
