//! Which format a text has, by the rules of [the evidence for any file](crate::replay::input::evidence).

use hashbrown::HashSet;

use super::extent::{Extent, Heading, Parser};
use super::row::Row;
use super::sample::Sample;
use super::sequence;
use super::value::real;
use crate::replay::input::{Format, Options};

/// The published SPC and MSR traces have up to 36 volumes, numbered from 0.
const FEW_VOLUMES: usize = 64;

/// The format of a text.
#[derive(Clone, Copy)]
pub(super) struct Finding {
    pub format: Format,
    /// Whether only the rows speak for it, and no flag, name or header.
    pub is_guess: bool,
    /// A format that the rows fit without evidence for it, which a refusal can suggest.
    pub lookalike: Option<Format>,
}

pub(super) fn find(sample: &Sample, options: &Options) -> Finding {
    let certain = |format| Finding { format, is_guess: false, lookalike: None };
    let guess = |format| Finding { is_guess: true, ..certain(format) };
    if let Some(format) = options.format.or(options.names_columns().then_some(Format::Csv)) {
        return certain(format);
    }
    let mut lookalike = None;
    for format in [Format::Fio, Format::Lackey, Format::Msr, Format::Spc, Format::Arc] {
        let parser = Parser::new(sample, format);
        let heading = parser.heading(sample);
        if heading == Heading::Its {
            return certain(format);
        }
        let rows = &sample.rows[parser.start..];
        let request = |row| Some((row, parser.fit(row)?));
        let requests: Vec<_> = rows.iter().filter_map(request).collect();
        if heading == Heading::Another {
            continue;
        }
        let is_as_wide = sample.width.filled >= parser.width() && !rows.is_empty();
        if options.is_named_as(format) && (is_as_wide || !requests.is_empty()) {
            return certain(format);
        }
        // The others are damaged, which the format's reader will say.
        if requests.is_empty() || 2 * requests.len() < rows.len() {
            continue;
        }
        let holds = match format {
            Format::Arc => !sample.is_punctuated() && is_arc(&requests),
            Format::Spc => has_few_volumes(&requests) && never_falls(column(&requests, 4)),
            Format::Msr => is_msr(&requests),
            // No other format has its letter, hex number, comma and size.
            format => format == Format::Lackey,
        };
        if holds {
            return guess(format);
        }
        lookalike = lookalike.or(Some(format));
    }
    let rows = &sample.rows[sequence::start(sample)..];
    if is_sequence(sample, rows) {
        return guess(Format::Sequence);
    }
    let is_long = |row| sequence::pages(row).count() > 5 || rows.len() == 1;
    if rows.first().is_some_and(|row| is_long(row) && sequence::is_of_one_kind(row)) {
        lookalike = lookalike.or(Some(Format::Sequence));
    }
    let format = if sample.width.filled > 1 { Format::Csv } else { Format::Text };
    Finding { lookalike, ..certain(format) }
}

/// The third field is 0, and the fourth is a running number or, as in OLTP, 0 too.
fn is_arc(requests: &[(&Row, Extent)]) -> bool {
    let is_zero = |index| column(requests, index).all(|value| value == Some(0.0));
    let numbered = requests.iter().map(|(row, _)| (row.line as f64, real(row.field(3))));
    // Between two of these rows there may be a blank line, or a damaged row with its own number.
    let is_running = nearly_always(numbered, |(line, one), (later_line, next)| {
        one.zip(next).is_some_and(|(one, next)| (1.0..=later_line - line).contains(&(next - one)))
    });
    is_zero(2) && (is_running || is_zero(3))
}

/// The times are those of Windows, or else they rise on a few volumes.
fn is_msr(requests: &[(&Row, Extent)]) -> bool {
    /// The years 1918 to 2235, in steps of 100 ns.
    const WINDOWS_TIMES: std::ops::Range<f64> = 1e17..2e17;
    column(requests, 0).all(|time| time.is_some_and(|time| WINDOWS_TIMES.contains(&time)))
        || (has_few_volumes(requests) && never_falls(column(requests, 0)))
}

fn column(requests: &[(&Row, Extent)], index: usize) -> impl Iterator<Item = Option<f64>> + Clone {
    requests.iter().map(move |(row, _)| real(row.field(index)))
}

/// One line, too long for a table's only row, or else the lines of a bracketed list.
fn is_sequence(sample: &Sample, rows: &[Row]) -> bool {
    let [row] = rows else { return rows.first().is_some_and(sequence::opens_a_list) };
    let pages: Vec<_> = sequence::pages(row).collect();
    let recurs = pages.iter().collect::<HashSet<_>>().len() < pages.len();
    let is_long = (pages.len() >= 5 && recurs) || (pages.len() >= 10 && real(pages[0]).is_some());
    let above = sample.rows.iter().rev().nth(1);
    let has_header = above.is_some_and(|above| above.filled() == pages.len());
    is_long && sequence::is_of_one_kind(row) && !has_header
}

fn has_few_volumes(requests: &[(&Row, Extent)]) -> bool {
    let volumes: HashSet<_> = requests.iter().map(|(_, it)| (it.host, it.disk)).collect();
    volumes.len() <= (requests.len() / 3).clamp(4, FEW_VOLUMES)
        && volumes.iter().all(|&(_, disk)| disk < FEW_VOLUMES as u64)
}

/// Some of the times may be unreadable, since nothing else uses them.
pub(in crate::replay::input) fn never_falls<T: PartialOrd + Copy>(
    times: impl Iterator<Item = Option<T>> + Clone,
) -> bool {
    2 * times.clone().flatten().count() > times.clone().count()
        && nearly_always(times.flatten(), |before, after| before <= after)
}

/// Whether neighbours stand in this relation, but for one in twenty: tracers reorder a little.
fn nearly_always<T: Copy>(values: impl Iterator<Item = T>, holds: impl Fn(T, T) -> bool) -> bool {
    let values: Vec<T> = values.collect();
    20 * values.windows(2).filter(|pair| !holds(pair[0], pair[1])).count() < values.len()
}
