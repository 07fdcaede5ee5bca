//! Finds where the requests start, below any title and header.

use anyhow::bail;

use super::headings::{self, Headings};
use super::row::Row;
use super::sample::Sample;
use super::value::{integer, is_missing, is_numeric, is_word, operation};
use crate::replay::input::Options;

/// The most rows that titles and a header can take.
pub(super) const MAX_ROWS: usize = 10;

/// Whether a row reads as words, and not as a request that is damaged.
pub(super) fn is_prose(row: &Row) -> bool {
    let words = row.fields().filter(|field| is_word(field));
    2 * words.count() + usize::from(!is_numeric(row.field(0))) > row.filled()
}

/// Whether values are of one kind, but for a stray that deserves an error.
pub(super) fn are_mostly<'a>(
    values: impl ExactSizeIterator<Item = &'a [u8]>,
    is_kind: impl Fn(&[u8]) -> bool,
) -> bool {
    let count = values.len();
    let strays = values.filter(|value| !is_kind(value)).count();
    strays < count && (strays <= 1 || 4 * strays < count)
}

pub(super) fn is_mostly(rows: &[Row], column: usize, is_kind: impl Fn(&[u8]) -> bool) -> bool {
    are_mostly(rows.iter().map(|row| row.field(column)), is_kind)
}

/// The number of rows before a table's first request.
pub(super) fn length(sample: &Sample, options: &Options) -> anyhow::Result<usize> {
    let Sample { rows, width, .. } = sample;
    // A spreadsheet pads a title with empty fields.
    let is_title = |row: &&Row| !width.fits(row) || (width.filled > 1 && row.filled() == 1);
    let titles = rows.iter().take(MAX_ROWS).take_while(is_title).take_while(|row| is_prose(row));
    let titles = titles.count();
    let body = &rows[titles..];
    if options.no_header || body.is_empty() {
        return Ok(titles);
    }
    if is_marked_as_header(body, sample.underlined == Some(titles)) {
        return Ok(titles + 1);
    }
    let all_names = options.page_names && width.filled == 1;
    let by_kind = if all_names { None } else { first_of_a_kind(body, width.filled) };
    let headers = match by_kind {
        // What stands under a header is a request, however it looks.
        Some(first) => after_heading(&body[..first], headings::PAGE).unwrap_or(first),
        // Among names, only a word like `page` marks a header. A title may stand above it.
        None => [headings::PAGE, headings::VAGUE]
            .into_iter()
            .find_map(|headings| after_heading(&body[..body.len().min(2)], headings))
            .unwrap_or(0),
    };
    if options.header {
        return Ok(titles + headers.max(1));
    }
    let (above, below) = body.split_at(headers);
    let doubtful = match by_kind {
        None if headers == 0 => body.first().filter(|_| first_stands_out(body)),
        _ => above.iter().find(|row| headers > 2 || could_be_a_page(row)),
    };
    let recurs = |row: &Row| below.iter().any(|later| later.text == row.text);
    // In `parts,l` above `parts,2`, the `l` is a slip and no heading.
    let shares_a_name = |row: &Row| {
        let recurs = |(column, name): (usize, &[u8])| {
            let mut others = below.iter().filter(|later| later.text != row.text);
            !name.is_empty() && others.any(|later| later.field(column) == name)
        };
        !row.fields().any(headings::is_known) && row.fields().enumerate().any(recurs)
    };
    if let [.., last] = above
        && shares_a_name(last)
    {
        return Ok(titles + headers - 1);
    }
    if doubtful.is_some_and(|row| headers > 0 && recurs(row)) {
        return Ok(titles);
    }
    if let Some(row) = doubtful {
        bail!(
            "line {}: {} could be a header or a request; pass --header if it is a header, \
             or --no-header --page-names if it is a request",
            row.line,
            row.show()
        );
    }
    Ok(titles + headers)
}

/// Whether a rule underlines the first row, or it is the `,0,1` that pandas puts above an index and
/// columns without names.
fn is_marked_as_header(rows: &[Row], is_underlined: bool) -> bool {
    let [first, others @ ..] = rows else { return false };
    let is_title =
        others.first().is_some_and(|next| next.fields().any(|it| headings::PAGE.has(it)));
    let is_request = !is_prose(first) || others.iter().any(|row| row.text == first.text);
    let mut numbered = first.fields().skip(1).zip(0..);
    (is_underlined && !is_title && !is_request)
        || (first.field(0).is_empty()
            && numbered.all(|(field, number)| integer(field) == Some(number))
            && others.iter().all(|row| !row.field(0).is_empty()))
}

/// The first row in which a column of numbers, or of reads and writes, has begun.
fn first_of_a_kind(rows: &[Row], columns: usize) -> Option<usize> {
    let kinds: [fn(&[u8]) -> bool; 2] = [is_numeric, |field| operation(field).is_some()];
    let start = |column, is_kind: fn(&[u8]) -> bool| {
        let first = rows.iter().take(MAX_ROWS).position(|row| is_kind(row.field(column)))?;
        is_mostly(&rows[first..], column, is_kind).then_some(first)
    };
    (0..columns).flat_map(|column| kinds.map(|is_kind| start(column, is_kind))).flatten().min()
}

fn after_heading(rows: &[Row], headings: Headings) -> Option<usize> {
    let is_header = |row: &Row| row.fields().any(|field| headings.has(field));
    rows.iter().rposition(is_header).map(|index| index + 1)
}

/// A lone letter, a hex number, a mistyped number or a missing one.
fn could_be_a_page(row: &Row) -> bool {
    let field = row.field(0);
    let is_word = field.first().is_some_and(|first| !first.is_ascii_digit()) && field.len() > 1;
    row.filled() == 1 && (!is_word || is_missing(field) || field.iter().all(u8::is_ascii_hexdigit))
}

/// Whether the first of some names is a word unlike the others, which are like each other.
fn first_stands_out(rows: &[Row]) -> bool {
    let [first, others @ ..] = rows else { return false };
    let has_digit = |field: &[u8]| field.iter().any(u8::is_ascii_digit);
    let stands_out = |(column, word): (usize, &[u8])| {
        let below = || others.iter().map(|row| row.field(column));
        let length = others[0].field(column).len();
        let is_hex = word.iter().all(u8::is_ascii_hexdigit);
        (!has_digit(word) && !is_hex && below().all(has_digit))
            || (word.len() > length + 1 && below().all(|field| field.len() == length))
    };
    others.len() > 1 && first.fields().enumerate().any(stands_out)
}
