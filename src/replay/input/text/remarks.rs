//! Rows that end in a remark, as in Dinero's `0 1a00 first use`.

use super::headings::is_named;
use super::preamble::{MAX_ROWS, is_mostly};
use super::row::Row;
use super::sample::{Sample, Width};
use super::value::{hexadecimal, is_word};
use crate::replay::input::{Column, Options};

/// Takes the remarks off the rows of a table whose page's column was given, and says if it did.
///
/// A remark follows the last column that was given or holds data. No other text may stand before
/// it, since a separator within that text would shift the page to another column.
pub(super) fn cut(sample: &mut Sample, options: &Options) -> Option<String> {
    let (rows, width) = (&mut sample.rows, sample.width);
    options.columns.first()?;
    let index = |column: &Column| match column {
        Column::Index(index) => Some(*index),
        Column::Name(name) => rows
            .iter()
            .take(MAX_ROWS)
            .find_map(|row| row.fields().position(|it| is_named(it, name))),
    };
    let given: Vec<_> = options.given_columns().map(index).collect::<Option<_>>()?;
    let is_read = |column: &usize| given.contains(column) || is_mostly(rows, *column, is_data);
    let start = (0..width.filled).take_while(is_read).count();
    if (start..width.filled).chain(given.iter().copied()).any(|it| it >= start && is_read(&it)) {
        return None;
    }
    let is_request = |row: &Row| row.fields().take(start).any(is_data);
    let is_ragged = rows.iter().any(|row| is_request(row) && !width.fits(row));
    sample.remarks_from = (is_ragged || start == width.filled).then_some(start);
    let first = rows.iter().position(is_request).filter(|_| is_ragged)?;
    // The header loses its heading for the remarks too.
    rows[first.saturating_sub(1)..].iter_mut().for_each(|row| row.cut_remark(Some(start)));
    sample.width = Width::of(rows);
    Some(format!("not read: the words after column {start}, which are taken for remarks"))
}

fn is_data(field: &[u8]) -> bool {
    let is_address = hexadecimal(field).is_some() && field.iter().any(u8::is_ascii_digit);
    is_address || !is_word(field)
}
