//! The first rows of a text, and what they show of its separator and width.

use std::cmp::Reverse;

use anyhow::bail;

use super::lines::Lines;
use super::row::{Row, trim};
use crate::replay::input::{Format, Options, Separator};

pub(super) const MAX_ROWS: usize = 200;
/// Long rows make a sample of fewer.
const MAX_BYTES: usize = 1 << 21;
const MAX_COLUMNS: usize = 1 << 16;
/// The separators in order of preference: `1;0,5` holds a decimal comma.
const SEPARATORS: [u8; 4] = *b"\t;,|";

pub(super) struct Sample {
    pub rows: Vec<Row>,
    /// The last `#` line before the first row.
    pub comment: Option<Row>,
    pub separator: Separator,
    pub width: Width,
    /// The index of the row that a rule underlines.
    pub underlined: Option<usize>,
    /// The column in which a row may start a remark.
    pub remarks_from: Option<usize>,
}

impl Sample {
    pub fn take(lines: &mut Lines, options: &Options) -> anyhow::Result<Self> {
        let (mut rows, mut row) = (Vec::new(), Row::default());
        let (mut comment, mut declared) = (None, None);
        let mut bytes = 0;
        while rows.len() < MAX_ROWS && bytes < MAX_BYTES && lines.next(&mut row)? {
            if rows.is_empty() {
                comment = lines.comment.take();
                if let Some(separator) = excel_separator(&row.text) {
                    declared = Some(separator);
                    continue;
                }
            }
            bytes += row.text.len();
            rows.push(row.clone());
        }
        let whole_lines = options.format == Some(Format::Text) && options.page_names;
        let given = options.delimiter.or(declared).or(whole_lines.then_some(Separator::Nothing));
        let is_boxed = 2 * rows.iter().filter(|row| row.is_boxed()).count() > rows.len();
        let bars = (lines.drawing.has_rule && is_boxed).then_some(Separator::Bars);
        let underlined = lines.drawing.rows_above_rule.map(|rows| rows as usize - 1);
        let sample = Self { underlined, ..Self::of(rows, comment, given.or(bars)) };
        // One long line may be a reference string.
        let mut wide = sample.rows.iter().filter(|row| row.len() > MAX_COLUMNS);
        if let (Some(row), Some(_)) = (wide.next(), wide.next())
            && options.format != Some(Format::Sequence)
        {
            bail!(
                "line {}: {} columns are over the limit of {MAX_COLUMNS}; put one request on each \
                 line, or pass --format sequence if every field is a page",
                row.line,
                row.len()
            );
        }
        Ok(sample)
    }

    pub fn of(mut rows: Vec<Row>, mut comment: Option<Row>, given: Option<Separator>) -> Self {
        let separator = given.unwrap_or_else(|| detect_separator(&mut rows));
        rows.iter_mut().chain(&mut comment).for_each(|row| row.split(separator));
        Self {
            width: Width::of(&rows),
            rows,
            comment,
            separator,
            underlined: None,
            remarks_from: None,
        }
    }

    /// Whether something other than spaces and tabs separates the fields.
    pub fn is_punctuated(&self) -> bool {
        !matches!(self.separator, Separator::Blanks | Separator::Byte(b'\t'))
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
    /// The number of fields in most rows.
    pub fields: usize,
    /// `fields`, without the columns at the end that are empty throughout.
    pub filled: usize,
}

impl Width {
    pub fn of(rows: &[Row]) -> Self {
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
