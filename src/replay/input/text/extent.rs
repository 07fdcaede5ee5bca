//! The rows of ARC, SPC, MSR, fio and Lackey traces, and what each asks for.

use anyhow::anyhow;

use super::headings::{self, Headings, is_heading};
use super::preamble::{MAX_ROWS, is_prose};
use super::row::{Row, show, trim};
use super::sample::Sample;
use super::value::{hexadecimal, integer, is_numeric, memory_operation, operation};
use crate::replay::input::{Format, Separator};

const SPC_BLOCK_BYTES: u64 = 512;
const FIO_OTHER_ACTIONS: Headings = Headings("add open close wait sync datasync trim");

/// A row's request: in pages for ARC, and in bytes for the others.
#[derive(Default)]
pub(super) struct Extent<'a> {
    pub host: &'a [u8],
    pub disk: u64,
    pub start: u64,
    pub length: u64,
    pub is_write: bool,
}

/// Whose fields a file's header names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Heading {
    Its,
    Another,
    Silent,
}

fn field_names(format: Format) -> &'static [&'static str] {
    match format {
        Format::Spc => &["ASU", "LBA", "Size", "Opcode", "Timestamp"],
        Format::Msr => {
            &["Timestamp", "Hostname", "DiskNumber", "Type", "Offset", "Size", "ResponseTime"]
        }
        Format::Fio => &["filename", "action", "offset", "length"],
        Format::Lackey => &["kind", "address", "size"],
        _ => &["first", "count"],
    }
}

pub(super) struct Parser {
    pub format: Format,
    /// Where each of the format's fields stands in a row.
    columns: Vec<usize>,
    /// Whether a header names the format or its every field, and so settles their order.
    is_named: bool,
    /// The index of the first row that is a request.
    pub start: usize,
}

impl Parser {
    pub fn new(sample: &Sample, format: Format) -> Self {
        let names = field_names(format);
        let named_by = |row: &Row, start| {
            let find = |name: &&str| row.fields().position(|field| is_heading(field, name));
            let columns = match format {
                Format::Fio => fio_version(row).map(|_| Vec::new())?,
                Format::Lackey => return None,
                _ => names.iter().map(find).collect::<Option<_>>()?,
            };
            Some(Self { format, columns, is_named: true, start })
        };
        let named = sample.rows.iter().take(MAX_ROWS).enumerate().find_map(|(index, row)| {
            named_by(row, index + 1).filter(|_| sample.rows[..index].iter().all(is_prose))
        });
        named.unwrap_or_else(|| {
            let columns = (0..names.len()).collect();
            let plain = Self { format, columns, is_named: false, start: 0 };
            let plain = sample.comment.iter().find_map(|row| named_by(row, 0)).unwrap_or(plain);
            let is_preamble = |row: &&Row| is_prose(row) && plain.parse(row).is_err();
            Self {
                start: sample.rows.iter().take(MAX_ROWS).take_while(is_preamble).count(),
                ..plain
            }
        })
    }

    pub fn parse<'a>(&self, row: &'a Row) -> anyhow::Result<Extent<'a>> {
        let (format, names) = (self.format, field_names(self.format));
        let extent = match format {
            Format::Fio => parse_fio(row).ok_or_else(|| format!("{} is no action", row.show())),
            Format::Lackey => {
                parse_lackey(row).ok_or_else(|| format!("{} is no access", row.show()))
            }
            _ => self.parse_fields(row),
        };
        extent.map_err(|fault| {
            anyhow!("{fault}; a line of {format} holds {}: mend it", names.join(", "))
        })
    }

    fn parse_fields<'a>(&self, row: &'a Row) -> Result<Extent<'a>, String> {
        if self.columns.iter().any(|&column| column >= row.len()) {
            return Err(format!("{} has too few fields", row.show()));
        }
        let names = field_names(self.format);
        let field = |index: usize| row.field(self.columns[index]);
        let bad = |index: usize, kind| format!("{} {} is {kind}", names[index], show(field(index)));
        let number =
            |index| integer(field(index)).ok_or_else(|| bad(index, "no whole number below 2^64"));
        let is_write = || operation(field(3)).ok_or_else(|| bad(3, "no read or write"));
        Ok(match self.format {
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
            _ => Extent { start: number(0)?, length: number(1)?, ..Extent::default() },
        })
    }

    /// The request, if the row has the format's fields. Many other files' rows have too.
    pub fn fit<'a>(&self, row: &'a Row) -> Option<Extent<'a>> {
        self.parse(row).ok().filter(|_| match self.format {
            Format::Msr => row.filled() <= 7,
            Format::Spc => is_numeric(row.field(4)),
            Format::Arc => row.filled() == 4,
            _ => true,
        })
    }

    /// The fields of a whole row.
    pub fn width(&self) -> usize {
        if self.format == Format::Arc { 4 } else { field_names(self.format).len() }
    }

    /// The columns that make a request, where the format has columns.
    pub(super) fn used(&self) -> Option<&[usize]> {
        match self.format {
            Format::Arc => Some(&self.columns),
            Format::Spc => Some(&self.columns[..4]),
            Format::Msr => Some(&self.columns[1..6]),
            _ => None,
        }
    }

    pub fn heading(&self, sample: &Sample) -> Heading {
        if self.is_named {
            return Heading::Its;
        }
        let Some(first) = sample.rows.get(self.start) else { return Heading::Silent };
        // A title or a comment can have as many words as a row has fields.
        let is_header = |row: &&Row, is_comment: bool| {
            let known = row.fields().filter(|field| headings::is_known(field)).count();
            let is_no_sentence = sample.separator != Separator::Blanks
                || (!is_comment && row.field(0).first().is_some_and(u8::is_ascii_lowercase));
            row.filled() >= first.filled().min(5) && (known > 1 || is_no_sentence)
        };
        let above = sample.rows[..self.start].last().filter(|row| is_header(row, false));
        let comment = sample.comment.as_ref().filter(|row| is_header(row, true));
        let Some(header) = above.or(comment) else { return Heading::Silent };
        let has = |column, words| Headings(words).has(header.field(column));
        let agrees = match self.format {
            Format::Msr => has(4, "offset byteoffset"),
            Format::Spc => has(0, "asu asuid"),
            Format::Arc => has(1, "count blocks length nblocks numblocks numberofblocks"),
            _ => true,
        };
        let is_telling = match self.format {
            Format::Msr => has(1, "host hostname") && has(2, "disk disknumber") && has(5, "size"),
            Format::Spc => has(1, "lba"),
            _ => has(0, "first start startblock startingblock firstblock firstpage startpage"),
        };
        let fits = || sample.rows[self.start..].iter().any(|row| self.fit(row).is_some());
        match agrees {
            true if is_telling && fits() => Heading::Its,
            true => Heading::Silent,
            false => Heading::Another,
        }
    }
}

fn words(row: &Row) -> impl Iterator<Item = &[u8]> {
    trim(&row.text).split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

fn fio_version(row: &Row) -> Option<u64> {
    match words(row).take(5).collect::<Vec<_>>()[..] {
        [b"fio", b"version", version, b"iolog"] => {
            integer(version).filter(|it| matches!(it, 2 | 3))
        }
        _ => None,
    }
}

/// Version 3 puts a time first, which leaves an odd number of words.
fn parse_fio(row: &Row) -> Option<Extent<'_>> {
    let words: Vec<_> = words(row).take(6).collect();
    let (time, words) = words.split_at(words.len() % 2);
    time.iter().try_for_each(|time| integer(time).map(drop))?;
    match *words {
        [host, action @ (b"read" | b"write"), offset, length] => {
            let (start, length) = (integer(offset)?, integer(length)?);
            Some(Extent { host, disk: 0, start, length, is_write: action == b"write" })
        }
        [_, action] | [_, action, _, _] if FIO_OTHER_ACTIONS.has(action) => Some(Extent::default()),
        // Logs that were joined repeat their header.
        _ => fio_version(row).map(|_| Extent::default()),
    }
}

/// ` L 04f6b868,8`
fn parse_lackey(row: &Row) -> Option<Extent<'_>> {
    let [kind, b' ', access @ ..] = trim(&row.text) else { return None };
    let (address, size) = access.split_at(memchr::memchr(b',', access)?);
    let (start, length) = (hexadecimal(trim(address))?, integer(&size[1..])?);
    Some(Extent { start, length, is_write: memory_operation(&[*kind])?, ..Extent::default() })
}
