//! A textbook's reference string, such as `7, 0, 1, 2, 0`: every field is a page.

use anyhow::ensure;

use super::layout::Layout;
use super::preamble::{MAX_ROWS, is_prose};
use super::row::{Row, trim};
use super::sample::{self, Sample};
use super::table::Table;
use super::value::{is_numeric, is_whole_number};
use crate::replay::input::{Format, Notes, Options, Separator};
use crate::replay::trace::Builder;

/// The pages on a row, without a label before them, brackets around them or a full stop.
pub(super) fn pages(row: &Row) -> impl Iterator<Item = &[u8]> {
    let text = without_label(row);
    let text = match text {
        [b'"', quoted @ .., b'"'] if !quoted.contains(&b'"') => quoted,
        bare => bare,
    };
    let text = text.strip_suffix(b".").unwrap_or(text);
    let text = if let [b'[' | b'(' | b'{', rest @ ..] = text { rest } else { text };
    let text = if let [rest @ .., b']' | b')' | b'}'] = text { rest } else { text };
    let fields = text.split(|byte| b",;| \t".contains(byte)).map(|field| match trim(field) {
        [b'"', quoted @ .., b'"'] | [b'\'', quoted @ .., b'\''] => quoted,
        bare => bare,
    });
    fields.filter(|field| !field.is_empty())
}

fn without_label(row: &Row) -> &[u8] {
    let text = trim(&row.text);
    let label = text.iter().take_while(|byte| byte.is_ascii_alphabetic() || b" _".contains(byte));
    match text.split_at(label.count()) {
        ([_, _, ..], [b':' | b'=', rest @ ..])
            if rest.first().is_none_or(|it| b" [".contains(it)) =>
        {
            trim(rest)
        }
        _ => text,
    }
}

/// Whether the row's pages are all numbers, or all plain words. A table's row mixes kinds.
pub(super) fn is_of_one_kind(row: &Row) -> bool {
    let is_word = |page: &[u8]| !is_numeric(page) && page.iter().all(u8::is_ascii_alphanumeric);
    pages(row).all(is_whole_number) || pages(row).all(is_word)
}

/// Whether the row starts a JSON array or a Python list that goes on below.
pub(super) fn opens_a_list(row: &Row) -> bool {
    let text = without_label(row);
    text.starts_with(b"[") && !text.contains(&b']') && is_of_one_kind(row)
}

/// The index of the first row below the titles, which are words where the pages are not.
pub(super) fn start(sample: &Sample) -> usize {
    let has_word = |row: &Row| pages(row).any(|page| page.len() > 3 && !is_whole_number(page));
    let titles = sample.rows.iter().take(MAX_ROWS).take_while(|row| is_prose(row) && has_word(row));
    let titles = titles.count();
    if sample.rows.get(titles).is_none_or(has_word) { 0 } else { titles }
}

/// Reads the pages as if each had a line of its own.
pub(super) struct Sequence {
    list: Table,
    /// The last one read.
    page: Row,
}

impl Sequence {
    /// The reader, and the index of the first row that holds pages.
    pub fn new(sample: &Sample, options: &Options) -> anyhow::Result<(Self, usize)> {
        let start = if options.no_header { 0 } else { start(sample).max(options.header.into()) };
        let rows = sample.rows[start..].iter();
        let lines = rows.flat_map(|row| pages(row).map(|page| Row::new(row.line, page)));
        let list =
            Sample::of(lines.take(sample::MAX_ROWS).collect(), None, Some(Separator::Nothing));
        ensure!(!list.rows.is_empty(), "it holds no requests");
        let options = Options { header: false, no_header: true, ..options.clone() };
        let (list, _) = Table::new(&list, Format::Sequence, None, &options)?;
        Ok((Self { list, page: Row::default() }, start))
    }
}

impl Layout for Sequence {
    fn push(&mut self, row: &Row, builder: &mut Builder) -> anyhow::Result<()> {
        ensure!(
            self.page.text.is_empty() || without_label(row) == trim(&row.text),
            "{} is labelled as something other than the pages above it; remove it",
            row.show()
        );
        pages(row).try_for_each(|page| {
            ensure!(
                !page.iter().any(|byte| b"[]{}".contains(byte)),
                "{} holds a list within a list; put one request on each line",
                row.show()
            );
            page.clone_into(&mut self.page.text);
            self.page.split(Separator::Nothing);
            self.list.push(&self.page, builder)
        })
    }

    fn finish(&mut self, builder: &mut Builder) -> anyhow::Result<Notes> {
        self.list.finish(builder)
    }
}
