//! The formats whose rows stand for runs of pages: ARC, SPC and MSR.

use std::ops::RangeInclusive;

use anyhow::{Context, anyhow, ensure};
use hashbrown::HashMap;

use super::Layout;
use super::preamble::{MAX_ROWS, is_prose};
use super::row::{Row, show};
use super::sample::Sample;
use super::value::{PAGE_HEADINGS, integer, is_heading, is_numeric, operation};
use crate::replay::input::{Format, Options, PageSize, Separator};
use crate::replay::trace::Builder;

/// The most pages that one row may ask for.
const MAX_RUN: u64 = 1 << 20;
const SPC_BLOCK_BYTES: u64 = 512;

/// A row's request: in pages for ARC, and in bytes for the others.
struct Extent<'a> {
    host: &'a [u8],
    disk: u64,
    start: u64,
    length: u64,
    is_write: bool,
}

fn parse(format: Format, row: &Row) -> anyhow::Result<Extent<'_>> {
    let (fields, shape) = match format {
        Format::Spc => (5, "ASU,LBA,Size,Opcode,Timestamp"),
        Format::Msr => (7, "Timestamp,Hostname,DiskNumber,Type,Offset,Size,ResponseTime"),
        _ => (2, "first count _ _"),
    };
    let wrong = |fault: String| {
        anyhow!("{fault}; a line of {format} is `{shape}`: mend it, or name another --format")
    };
    if row.len() < fields {
        return Err(wrong(format!("{} has too few fields", row.show())));
    }
    let field =
        |index, name, kind| wrong(format!("the {name} {} is {kind}", show(row.field(index))));
    let number = |index, name| {
        integer(row.field(index)).ok_or_else(|| field(index, name, "no whole number below 2^64"))
    };
    let is_write = || operation(row.field(3)).ok_or_else(|| field(3, "type", "no read or write"));
    Ok(match format {
        Format::Spc => Extent {
            host: b"",
            disk: number(0, "ASU")?,
            start: (number(1, "LBA")?.checked_mul(SPC_BLOCK_BYTES))
                .ok_or_else(|| field(1, "LBA", "beyond 2^64 bytes"))?,
            length: number(2, "size")?,
            is_write: is_write()?,
        },
        Format::Msr => Extent {
            host: row.field(1),
            disk: number(2, "disk")?,
            start: number(4, "offset")?,
            length: number(5, "size")?,
            is_write: is_write()?,
        },
        _ => Extent {
            host: b"",
            disk: 0,
            start: number(0, "first page")?,
            length: number(1, "count")?,
            is_write: false,
        },
    })
}

fn first_request(sample: &Sample, format: Format) -> usize {
    let is_preamble = |row: &&Row| is_prose(row) && parse(format, row).is_err();
    sample.rows.iter().take(MAX_ROWS).take_while(is_preamble).count()
}

/// The format that the first request fits, unless a header says that the columns are others.
pub(super) fn detect(sample: &Sample, options: &Options) -> Option<Format> {
    [Format::Msr, Format::Spc, Format::Arc].into_iter().find(|&format| {
        let (above, rows) = sample.rows.split_at(first_request(sample, format));
        let Some(first) = rows.first().filter(|row| parse(format, row).is_ok()) else {
            return false;
        };
        let header = above.last().filter(|header| header.filled() >= first.filled().min(5));
        let has_heading = |column, headings: &[&str]| {
            header.is_none_or(|header| is_heading(header.field(column), headings))
        };
        match format {
            Format::Msr => first.filled() <= 7 && has_heading(4, &["offset", "byteoffset"]),
            Format::Spc => is_numeric(first.field(4)) && has_heading(0, &["asu", "asuid"]),
            _ => first.filled() == 4 && (options.named_lis || is_arc(sample, header, rows)),
        }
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

pub(super) struct Blocks {
    format: Format,
    /// In the unit of an [`Extent`].
    page_size: u64,
    /// Keyed by the disk's number followed by the host's name.
    volumes: HashMap<Vec<u8>, u32>,
    key: Vec<u8>,
    empty_requests: u64,
}

impl Blocks {
    /// The reader, and the index of the first row that is a request.
    pub fn new(sample: &Sample, format: Format, options: &Options) -> (Self, usize) {
        let PageSize(bytes) = options.page_size.unwrap_or_default();
        let page_size = if format == Format::Arc { 1 } else { bytes.get() };
        let (volumes, key) = Default::default();
        let start = if options.no_header { 0 } else { first_request(sample, format) };
        let blocks = Self { format, page_size, volumes, key, empty_requests: 0 };
        (blocks, start.max(options.header.into()))
    }

    fn volume(&mut self, extent: &Extent) -> u32 {
        if self.format == Format::Arc {
            return 0;
        }
        self.key.clear();
        self.key.extend(extent.disk.to_le_bytes());
        self.key.extend(extent.host);
        let next = self.volumes.len() as u32;
        *self.volumes.entry_ref(&self.key[..]).or_insert(next)
    }

    fn pages(&self, extent: &Extent) -> anyhow::Result<RangeInclusive<u64>> {
        let end = extent.start.checked_add(extent.length - 1);
        let first = extent.start / self.page_size;
        let last = end.context("the request ends beyond 2^64; mend the line")? / self.page_size;
        ensure!(
            last - first < MAX_RUN,
            "one request for {} pages is over the limit of {MAX_RUN}; mend the line, \
             or check that the --format is {}",
            last - first + 1,
            self.format
        );
        Ok(first..=last)
    }
}

impl Layout for Blocks {
    fn push(&mut self, row: &Row, builder: &mut Builder) -> anyhow::Result<()> {
        let extent = parse(self.format, row)?;
        if extent.length == 0 {
            self.empty_requests += 1;
            return Ok(());
        }
        let volume = self.volume(&extent);
        self.pages(&extent)?.try_for_each(|number| {
            let page = builder.pages.on_volume(volume, number);
            builder.push(page, extent.is_write)
        })
    }

    fn notes(&self) -> Vec<String> {
        let mut notes = vec![match self.format {
            Format::Arc => "read as ARC: each line is a first page and a count".to_owned(),
            format => {
                let name = format.to_string().to_uppercase();
                format!("read as {name}, with pages of {} bytes (--page-size)", self.page_size)
            }
        }];
        if self.empty_requests > 0 {
            notes.push(format!("lines of size 0, which touch no page: {}", self.empty_requests));
        }
        notes
    }
}
