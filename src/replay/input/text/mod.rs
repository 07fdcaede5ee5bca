//! The text formats. The first rows decide how a file is read, and every row is then held to that.

mod blocks;
mod columns;
mod doubts;
mod drawing;
mod evidence;
mod extent;
mod headings;
mod layout;
mod lines;
mod naming;
mod offsets;
mod preamble;
mod remarks;
mod row;
mod runs;
mod sample;
mod sequence;
mod table;
mod unread;
mod value;
mod writes;

use anyhow::{Context, bail, ensure};

pub(super) use evidence::never_falls;
pub(super) use row::show;
pub(super) use value::{JSON_LIST, JSON_OBJECT, NO_VALUE};

use super::{Format, Notes, Options, Stream, notes};
use crate::replay::page_table::BATCH;
use crate::replay::trace::Builder;
use blocks::Blocks;
use evidence::Finding;
use layout::Layout;
use lines::Lines;
use row::Row;
use sample::Sample;
use sequence::Sequence;
use table::Table;

pub(super) fn read(
    stream: Stream,
    is_transcoded: bool,
    options: &Options,
    builder: &mut Builder,
) -> anyhow::Result<Notes> {
    let mut lines = Lines::new(stream, is_transcoded);
    lines.skip(options.skip_lines)?;
    let mut sample = Sample::take(&mut lines, options)?;
    let cut = remarks::cut(&mut sample, options);
    ensure!(!sample.rows.is_empty(), "it holds no requests");

    let finding = evidence::find(&sample, options);
    let guess = finding.is_guess.then(|| notes::guess(finding.format));
    let mut notes = match (read_as(finding, &sample, &mut lines, options, builder), &guess) {
        (Err(error), Some(guess)) => bail!("{error:#} ({guess})"),
        (notes, _) => notes?,
    };
    notes.warnings.splice(..0, guess);
    notes.remarks.extend(cut);
    if let comments @ 1.. = lines.comments {
        notes.remarks.push(format!("lines that start with `#`, and are no requests: {comments}"));
    }
    Ok(notes)
}

fn read_as(
    finding: Finding,
    sample: &Sample,
    lines: &mut Lines,
    options: &Options,
    builder: &mut Builder,
) -> anyhow::Result<Notes> {
    let (mut layout, start) = layout_of(sample, finding, options)?;
    for (index, row) in sample.rows.iter().enumerate().skip(start) {
        layout.push(row, builder).with_context(|| {
            let skip =
                (index == start && !options.header).then(|| lines_to_skip(sample, index, options));
            match skip.flatten() {
                Some(skip) => format!(
                    "line {} (if the requests start below line {skip}, pass --skip-lines {skip})",
                    row.line
                ),
                None => format!("line {}", row.line),
            }
        })?;
    }
    read_rest(lines, sample, &mut *layout, builder)?;

    let mut notes = layout.finish(builder)?;
    let skipped = |row: &Row| format!("line {} is a title or header: {}", row.line, row.show());
    notes.remarks.extend(sample.rows[..start].iter().map(skipped));
    Ok(notes)
}

fn read_rest(
    lines: &mut Lines,
    sample: &Sample,
    layout: &mut dyn Layout,
    builder: &mut Builder,
) -> anyhow::Result<()> {
    let (mut row, mut numbers, is_plain) = (Row::default(), Vec::new(), layout.is_plain_list());
    loop {
        if is_plain {
            numbers.clear();
            numbers.extend(std::iter::from_fn(|| lines.plain_number()).take(BATCH));
            if !numbers.is_empty() {
                builder.push_reads(&numbers)?;
                continue;
            }
        }
        if !lines.next(&mut row)? {
            return Ok(());
        }
        row.split(sample.separator);
        row.cut_remark(sample.remarks_from);
        layout.push(&row, builder).with_context(|| format!("line {}", row.line))?;
    }
}

/// The layout, and the index of the first row that is a request.
fn layout_of(
    sample: &Sample,
    finding: Finding,
    options: &Options,
) -> anyhow::Result<(Box<dyn Layout>, usize)> {
    fn boxed((layout, start): (impl Layout + 'static, usize)) -> (Box<dyn Layout>, usize) {
        (Box::new(layout), start)
    }
    options.check_against(finding.format)?;
    Ok(match finding.format {
        Format::Text | Format::Csv => {
            boxed(Table::new(sample, finding.format, finding.lookalike, options)?)
        }
        Format::Sequence => boxed(Sequence::new(sample, options)?),
        format => boxed(Blocks::new(sample, format, options)),
    })
}

/// The least `--skip-lines` that gets past a faulty row and lets the rest of the sample be read.
/// The flag is tried first, since it also skips a header that the other flags may need.
fn lines_to_skip(sample: &Sample, faulty: usize, options: &Options) -> Option<u64> {
    let reads_below = |&last: &usize| {
        let attempt = || {
            let rest = Sample::of(sample.rows[last + 1..].to_vec(), None, options.delimiter);
            let (mut layout, start) = layout_of(&rest, evidence::find(&rest, options), options)?;
            let mut builder = Builder::new()?;
            rest.rows[start..].iter().try_for_each(|row| layout.push(row, &mut builder))
        };
        attempt().is_ok()
    };
    let mut candidates = (faulty..sample.rows.len().saturating_sub(2)).take(preamble::MAX_ROWS);
    candidates.find(reads_below).map(|last| sample.rows[last].line)
}
