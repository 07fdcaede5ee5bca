//! The text formats. The first rows decide how a file is read, and every row is then held to that.

mod blocks;
mod columns;
mod extent;
mod lines;
mod preamble;
mod row;
mod sample;
mod table;
mod value;

use anyhow::{Context, ensure};
use encoding_rs::Encoding;
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::{Format, Options, Stream};
use crate::replay::trace::Builder;
use blocks::Blocks;
use lines::Lines;
use row::Row;
use sample::Sample;
use table::Table;

/// A way to turn rows into requests.
trait Layout {
    fn push(&mut self, row: &Row, builder: &mut Builder) -> anyhow::Result<()>;

    /// How it read the rows, for the user to check.
    fn notes(&self) -> Vec<String>;
}

pub(super) fn read(
    mut stream: Stream,
    encoding: Option<&'static Encoding>,
    options: &Options,
    builder: &mut Builder,
) -> anyhow::Result<Vec<String>> {
    if encoding.is_some() {
        stream = Box::new(DecodeReaderBytesBuilder::new().encoding(encoding).build(stream));
    }
    let mut lines = Lines::new(stream, encoding.is_some());
    lines.skip(options.skip_lines)?;
    let sample = Sample::take(&mut lines, options)?;
    ensure!(!sample.rows.is_empty(), "it holds no requests");

    let format = format_of(&sample, options)?;
    let (mut layout, start) = layout_of(&sample, format, options)?;
    let (preamble, requests) = sample.rows.split_at(start);
    let first_line = requests.first().map(|row| row.line);
    let mut push = |row: &Row, builder: &mut Builder| {
        layout.push(row, builder).with_context(|| match row.line {
            line if Some(line) == first_line => {
                format!("line {line} (if it is no request, pass --skip-lines {line})")
            }
            line => format!("line {line}"),
        })
    };
    requests.iter().try_for_each(|row| push(row, builder))?;
    let mut row = Row::default();
    loop {
        if format == Format::Text
            && let Some(number) = lines.plain_number()
        {
            let page = builder.pages.by_number(number);
            builder.push(page, false)?;
            continue;
        }
        if !lines.next(&mut row)? {
            break;
        }
        row.split(sample.separator);
        push(&row, builder)?;
    }

    let mut notes = layout.notes();
    let skipped = |row: &Row| format!("line {} is a title or header: {}", row.line, row.show());
    notes.extend(preamble.iter().map(skipped));
    Ok(notes)
}

fn format_of(sample: &Sample, options: &Options) -> anyhow::Result<Format> {
    let names_columns = !options.columns.is_empty() || options.op_column.is_some();
    let format = options.format.or(names_columns.then_some(Format::Csv));
    let format = format.or_else(|| extent::detect(sample, options));
    let format = format.unwrap_or(if sample.width.filled > 1 { Format::Csv } else { Format::Text });
    options.check_against(format)?;
    Ok(format)
}

/// The layout, and the index of the first row that is a request.
fn layout_of(
    sample: &Sample,
    format: Format,
    options: &Options,
) -> anyhow::Result<(Box<dyn Layout>, usize)> {
    Ok(if let Format::Text | Format::Csv = format {
        let (table, start) = Table::new(sample, format, options)?;
        (Box::new(table), start)
    } else {
        let (blocks, start) = Blocks::new(sample, format, options);
        (Box::new(blocks), start)
    })
}
