//! The rows of ARC, SPC and MSR traces: how they are recognised, and what each asks for.

use anyhow::anyhow;

use super::preamble::{MAX_ROWS, is_prose};
use super::row::{Row, show};
use super::sample::Sample;
use super::value::{PAGE_HEADINGS, integer, is_heading, is_numeric, operation};
use crate::replay::input::{Format, Options, Separator};

const SPC_BLOCK_BYTES: u64 = 512;

/// A row's request: in pages for ARC, and in bytes for the others.
pub(super) struct Extent<'a> {
    pub host: &'a [u8],
    pub disk: u64,
    pub start: u64,
    pub length: u64,
    pub is_write: bool,
}

fn field_names(format: Format) -> &'static [&'static str] {
    match format {
        Format::Spc => &["ASU", "LBA", "Size", "Opcode", "Timestamp"],
        Format::Msr => {
            &["Timestamp", "Hostname", "DiskNumber", "Type", "Offset", "Size", "ResponseTime"]
        }
        _ => &["first", "count"],
    }
}

pub(super) struct Parser {
    pub format: Format,
    /// Where each of the format's fields stands in a row.
    columns: Vec<usize>,
    /// Whether a header names every field, and so settles their order.
    is_named: bool,
    /// The index of the first row that is a request.
    pub start: usize,
}

impl Parser {
    pub fn new(sample: &Sample, format: Format) -> Self {
        let names = field_names(format);
        let named = sample.rows.iter().take(MAX_ROWS).enumerate().find_map(|(index, row)| {
            let find = |name: &&str| {
                row.fields().position(|field| is_heading(field, &[&name.to_lowercase()]))
            };
            let columns = names.iter().map(find).collect::<Option<_>>()?;
            let is_header = sample.rows[..index].iter().all(is_prose);
            is_header.then_some(Self { format, columns, is_named: true, start: index + 1 })
        });
        named.unwrap_or_else(|| {
            let columns = (0..names.len()).collect();
            let plain = Self { format, columns, is_named: false, start: 0 };
            let is_preamble = |row: &&Row| is_prose(row) && plain.parse(row).is_err();
            Self {
                start: sample.rows.iter().take(MAX_ROWS).take_while(is_preamble).count(),
                ..plain
            }
        })
    }

    pub fn parse<'a>(&self, row: &'a Row) -> anyhow::Result<Extent<'a>> {
        let (format, names) = (self.format, field_names(self.format));
        let wrong = |fault: String| {
            let names = names.join(", ");
            anyhow!("{fault}; a line of {format} holds {names}: mend it, or name another --format")
        };
        if self.columns.iter().any(|&column| column >= row.len()) {
            return Err(wrong(format!("{} has too few fields", row.show())));
        }
        let field = |index: usize| row.field(self.columns[index]);
        let bad = |index: usize, kind| {
            wrong(format!("{} {} is {kind}", names[index], show(field(index))))
        };
        let number =
            |index| integer(field(index)).ok_or_else(|| bad(index, "no whole number below 2^64"));
        let is_write = || operation(field(3)).ok_or_else(|| bad(3, "no read or write"));
        Ok(match format {
            Format::Spc => Extent {
                host: b"",
                disk: number(0)?,
                start: (number(1)?.checked_mul(SPC_BLOCK_BYTES))
                    .ok_or_else(|| bad(1, "beyond 2^64 bytes"))?,
                length: number(2)?,
                is_write: is_write()?,
            },
            Format::Msr => Extent {
                host: field(1),
                disk: number(2)?,
                start: number(4)?,
                length: number(5)?,
                is_write: is_write()?,
            },
            _ => Extent {
                host: b"",
                disk: 0,
                start: number(0)?,
                length: number(1)?,
                is_write: false,
            },
        })
    }

    /// Whether the first request fits, and no header says that the columns are others.
    fn fits(&self, sample: &Sample, options: &Options) -> bool {
        let (above, rows) = sample.rows.split_at(self.start);
        let Some(first) = rows.first().filter(|row| self.parse(row).is_ok()) else { return false };
        let header = above.last().filter(|header| header.filled() >= first.filled().min(5));
        let has_heading = |column, headings: &[&str]| {
            header.is_none_or(|header| is_heading(header.field(column), headings))
        };
        match self.format {
            Format::Msr => first.filled() <= 7 && has_heading(4, &["offset", "byteoffset"]),
            Format::Spc => is_numeric(first.field(4)) && has_heading(0, &["asu", "asuid"]),
            _ => first.filled() == 4 && (options.named_lis || is_arc(sample, header, rows)),
        }
    }
}

pub(super) fn detect(sample: &Sample, options: &Options) -> Option<Format> {
    [Format::Msr, Format::Spc, Format::Arc].into_iter().find(|&format| {
        let parser = Parser::new(sample, format);
        parser.is_named || parser.fits(sample, options)
    })
}

/// Many tables have four columns that start with two numbers, so it takes more to be ARC.
fn is_arc(sample: &Sample, header: Option<&Row>, rows: &[Row]) -> bool {
    if header.is_some_and(|header| is_heading(header.field(1), &["count", "blocks", "length"])) {
        return true;
    }
    let names_pages = |row: &Row| row.fields().any(|field| is_heading(field, &PAGE_HEADINGS));
    let has_operation = rows[0].fields().any(|field| operation(field).is_some());
    // As it is in the published traces.
    let third_is_zero = rows.iter().all(|row| row.field(2) == b"0" || row.len() < 3);
    let looks_right = match sample.separator {
        Separator::Blanks => third_is_zero || header.is_none(),
        Separator::Byte(b'\t') => third_is_zero,
        _ => false,
    };
    looks_right && !has_operation && !header.is_some_and(names_pages)
}
