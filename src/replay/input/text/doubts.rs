//! What is legal in a table's first rows, but probably unmeant. Each doubt names its flag.

use hashbrown::HashSet;

use super::columns::Columns;
use super::headings::{ADDRESS, OFFSET, PAGE, SECTOR, SIZE};
use super::offsets::{Offsets, are_bare_hex};
use super::preamble::are_mostly;
use super::row::show;
use super::value::{hexadecimal, integer, is_whole_number, real, unglue};
use crate::replay::input::Options;
use crate::replay::input::options::Radix;

const SECTOR_BYTES: u64 = 512;
const USUAL_PAGE_BYTES: u64 = 4096;

/// The doubt about a column whose values are taken as pages, each for itself.
pub(super) fn on_pages(columns: &Columns, column: usize, values: &[&[u8]]) -> Option<String> {
    let (first, number) = (show(values[0]), column + 1);
    if are_addresses(columns.heading(column), values) {
        let sectors = may_count_sectors(columns.heading(column), values).then(|| {
            format!(" if they count bytes, and {}", as_sectors(columns, column, USUAL_PAGE_BYTES))
        });
        return Some(format!(
            "values like {first} look like addresses or offsets, and each counts as a page of its \
             own; pass --page-size 4096 to divide them into pages{}",
            sectors.unwrap_or_default()
        ));
    }
    if values.iter().all(|value| matches!(value, [b'[', .., b']'])) {
        return Some(format!(
            "values like {first} look like lists, and each counts as one page; if they list pages, \
             give each page a row, or pass --format sequence for a file of nothing else"
        ));
    }
    if have_operations(values) {
        return Some(format!(
            "values like {first} seem to hold an operation, which makes a page that is read and \
             written count twice; pass --op-column {number} to split it off"
        ));
    }
    let (mark, part) = glued_time(values)?;
    let fix = match columns.width() {
        1 => format!("pass --delimiter '{mark}' --column {part}"),
        _ => format!("split the column at `{mark}`, and name the page's part with --column"),
    };
    Some(format!("values like {first} seem to hold a time, which makes each a new page; {fix}"))
}

/// The doubt about names among too many numbers to be plain, and too few to refuse the names.
pub(super) fn on_names(columns: &Columns, column: usize) -> Option<String> {
    let (numbers, names): (Vec<_>, Vec<_>) =
        columns.values(column).into_iter().partition(|value| is_whole_number(value));
    let name = names.iter().find(|name| hexadecimal(name).is_none())?;
    (numbers.len() >= names.len()).then(|| {
        let (column, name) = (columns.describe(column), show(name));
        format!(
            "{column} mixes numbers with names like {name}; if none is a slip, pass --page-names"
        )
    })
}

/// The doubt about a column that is divided into pages, with the one that holds the sizes.
pub(super) fn on_offsets(
    columns: &Columns,
    offsets: &Offsets,
    pages: &[usize],
    sizes: Option<usize>,
    options: &Options,
) -> Option<String> {
    let page_size = options.page_size.or(sizes.map(|_| Default::default()))?.0.get();
    let numbers = |column| columns.values(column).into_iter().filter_map(integer);
    let (heading, name) = (columns.heading(offsets.column), columns.describe(offsets.column));
    let reaches_a_page = |&column: &usize| numbers(column).any(|number| number >= page_size);
    if offsets.radix == Radix::Decimal
        && !reaches_a_page(&offsets.column)
        && let Some(other) = pages.iter().copied().find(reaches_a_page)
    {
        let other = columns.describe(other);
        return Some(format!(
            "{name} is divided into pages, but {other} looks like the offset; \
             put that last in --column"
        ));
    }
    let is_whole_sectors = |column| numbers(column).all(|number| number % SECTOR_BYTES == 0);
    if page_size < SECTOR_BYTES
        || options.offset_unit.is_some()
        || offsets.radix == Radix::Hexadecimal
        || !may_count_sectors(heading, &columns.values(offsets.column))
    {
        return None;
    }
    let fix = match sizes {
        None if options.size_column.is_none() => as_sectors(columns, offsets.column, page_size),
        Some(sizes) if !is_whole_sectors(sizes) && !is_whole_sectors(offsets.column) => {
            let counts_sectors = numbers(sizes).all(|size| size % 8 == 0);
            return (counts_sectors || options.page_size.is_none()).then(|| {
                format!(
                    "offsets and sizes are taken as bytes; if both count sectors, pass --page-size \
                     {}, and if both count pages, --page-size 1",
                    page_size / SECTOR_BYTES
                )
            });
        }
        _ => format!("if it counts sectors, pass --offset-unit {SECTOR_BYTES}"),
    };
    Some(format!("{name} is taken as bytes, which --offset-unit 1 confirms; {fix}"))
}

/// A block device's offsets in bytes are whole sectors, and memory has addresses, mostly in hex.
fn may_count_sectors(heading: &[u8], values: &[&[u8]]) -> bool {
    let is_memory = ADDRESS.has(heading) || are_hex(values);
    let mut numbers = values.iter().copied().filter_map(integer);
    !is_memory && (SECTOR.has(heading) || numbers.any(|number| number % SECTOR_BYTES != 0))
}

/// The advice for a column of sectors, with the column that seems to hold their sizes: one that is
/// headed so, or else the next that holds only multiples of 8, as whole pages of sectors are.
fn as_sectors(columns: &Columns, column: usize, page_size: u64) -> String {
    let are_multiples = |column, of: u64| {
        columns.values(column).into_iter().all(|it| integer(it).is_some_and(|it| it % of == 0))
    };
    let is_sized =
        |&it: &usize| are_multiples(it, 8) && columns.values(it).iter().any(|it| it != b"0");
    let sizes = columns.headed(SIZE, &[]).or((column + 1..columns.width()).find(is_sized));
    let in_bytes = format!("--offset-unit {SECTOR_BYTES}");
    let Some(sizes) = sizes else { return format!("for sectors add {in_bytes}") };
    let in_sectors = format!("--page-size {}", page_size / SECTOR_BYTES);
    format!(
        "for sectors, with their sizes in {}, pass --size-column {} {}",
        columns.describe(sizes),
        sizes + 1,
        if are_multiples(sizes, SECTOR_BYTES) { in_bytes } else { in_sectors }
    )
}

fn are_hex(values: &[&[u8]]) -> bool {
    are_bare_hex(values) || values[0].to_ascii_lowercase().starts_with(b"0x")
}

/// pandas heads columns that have no name with their numbers.
pub(super) fn on_first_row(columns: &Columns, options: &Options) -> Option<String> {
    let first = columns.requests().first().filter(|_| columns.start == 0 && !options.no_header)?;
    (first.filled() > 2 && first.fields().map(integer).eq((0..first.filled() as u64).map(Some)))
        .then(|| format!("{} counts as a request; if it is a header, pass --header", first.show()))
}

/// The doubt about a column that seems to count repeats, and that no flag names.
pub(super) fn on_repeats(columns: &Columns, column: usize) -> String {
    let (name, number) = (columns.describe(column), column + 1);
    format!(
        "each row counts once, whatever {name} holds; if it says how often the row happened, pass \
         --repeat-column {number}, and if for how many pages, --size-column {number} --page-size 1"
    )
}

fn are_addresses(heading: &[u8], values: &[&[u8]]) -> bool {
    let is_hex = are_hex(values);
    let parse = if is_hex { hexadecimal } else { integer };
    if PAGE.has(heading) || !are_mostly(values.iter().copied(), |value| parse(value).is_some()) {
        return false;
    }
    let numbers: HashSet<u64> = values.iter().copied().filter_map(parse).collect();
    let pages: HashSet<u64> = numbers.iter().map(|number| number / USUAL_PAGE_BYTES).collect();
    let (share_pages, largest) = (pages.len() < numbers.len(), *numbers.iter().max().unwrap_or(&0));
    let are_aligned = |bytes| numbers.len() > 3 && numbers.iter().all(|it| it % bytes == 0);
    // A hash is as wide as its type, and shares its page with no other.
    let by_values = match is_hex {
        true => largest >= USUAL_PAGE_BYTES && (largest >> 48 == 0 || share_pages),
        false => {
            let is_far_up = largest >> 32 > 0 || (largest >= USUAL_PAGE_BYTES && are_aligned(4));
            are_aligned(SECTOR_BYTES) || (share_pages && is_far_up)
        }
    };
    by_values || ADDRESS.has(heading) || OFFSET.has(heading)
}

fn have_operations(values: &[&[u8]]) -> bool {
    let writes = values.iter().map(|value| unglue(value).map(|(is_write, _)| is_write));
    let kinds: Option<HashSet<bool>> = writes.collect();
    kinds.is_some_and(|kinds| kinds.len() == 2 || matches!(values[0][0], b'R' | b'W'))
}

/// The mark between a time that never falls and a page, and the page's part, from 1.
fn glued_time(values: &[&[u8]]) -> Option<(char, usize)> {
    let is_time = |times: &[&[u8]]| {
        let rank = |time| (real(time).unwrap_or(0.0), time);
        times.iter().all(|time| time.first().is_some_and(u8::is_ascii_digit))
            && times.is_sorted_by_key(|&time| rank(time))
            // A busy second outlasts the sample, but a file's number is short.
            && (times.first() != times.last() || times[0].len() >= "00:00:00".len())
    };
    let is_page = |pages: &[&[u8]]| HashSet::<_>::from_iter(pages).len() > 2;
    let marks = b":@-_/=#~+>".iter().copied().filter(|mark| values[0].contains(mark));
    marks.flat_map(|mark| [(mark, true), (mark, false)]).find_map(|(mark, page_is_last)| {
        let split = values.iter().map(|value| match page_is_last {
            true => memchr::memrchr(mark, value).map(|at| (&value[..at], &value[at + 1..])),
            false => memchr::memchr(mark, value).map(|at| (&value[at + 1..], &value[..at])),
        });
        let (times, pages): (Vec<_>, Vec<_>) = split.collect::<Option<_>>()?;
        let part = if page_is_last { values[0].split(|&byte| byte == mark).count() } else { 1 };
        (is_time(&times) && is_page(&pages)).then_some((mark.into(), part))
    })
}
