//! The formats whose rows stand for runs of pages: ARC, SPC, MSR, fio and Lackey.

use super::extent::{Extent, Parser};
use super::layout::Layout;
use super::row::Row;
use super::runs::{Runs, Span};
use super::sample::{Sample, Width};
use super::unread;
use crate::replay::input::{Format, Notes, Options};
use crate::replay::trace::Builder;

pub(super) struct Blocks {
    parser: Parser,
    runs: Runs,
    /// The disk's number followed by the host's name.
    volume: Vec<u8>,
    /// The width of most rows, where the format fixes it, until a row has differed.
    width: Option<Width>,
    notes: Notes,
}

impl Blocks {
    /// The reader, and the index of the first row that is a request.
    pub fn new(sample: &Sample, format: Format, options: &Options) -> (Self, usize) {
        let bytes = options.page_size.unwrap_or_default().0.get();
        let runs = Runs::new(if format == Format::Arc { 1 } else { bytes });
        let parser = Parser::new(sample, format);
        let start = if options.no_header { 0 } else { parser.start };
        let start = start.max(options.header.into());
        let width = matches!(format, Format::Arc | Format::Msr).then_some(sample.width);
        let above = sample.rows[..start].last().or(sample.comment.as_ref());
        let header = above.filter(|row| sample.width.fits(row));
        let notes = parser.used().map(|used| {
            let (first, count) = (used[0] + 1, used[1] + 1);
            let flags = format!("--column {first} --size-column {count} --page-size 1");
            let operations = (format == Format::Arc).then(|| format!("pass {flags} --op-column #"));
            unread::columns(header, sample.width.filled, used, [operations, None])
        });
        (Self { parser, runs, volume: Vec::new(), width, notes: notes.unwrap_or_default() }, start)
    }
}

impl Layout for Blocks {
    fn push(&mut self, row: &Row, builder: &mut Builder) -> anyhow::Result<()> {
        let Extent { host, disk, start, length, is_write } = self.parser.parse(row)?;
        if let Some(width) = self.width.take_if(|width| !width.fits(row)) {
            self.notes.warnings.push(format!(
                "line {}: {} has {} fields where the other rows have {}, and may be damaged; \
                 check it, and the --format",
                row.line,
                row.show(),
                row.len(),
                width.fields
            ));
        }
        self.volume.clear();
        self.volume.extend(disk.to_le_bytes());
        self.volume.extend(host);
        // Case counts in a file's name, and not in a host's.
        if self.parser.format == Format::Msr {
            self.volume[size_of_val(&disk)..].make_ascii_lowercase();
        }
        self.runs.push(&Span { volume: &self.volume, start, length, times: 1, is_write }, builder)
    }

    fn finish(&mut self, builder: &mut Builder) -> anyhow::Result<Notes> {
        let (volumes, bytes) = (self.runs.volumes.len(), self.runs.page_size);
        let paged = |name| {
            format!("read as {name}, with pages of {bytes} bytes (--page-size); volumes: {volumes}")
        };
        let mut notes = Notes::from(match self.parser.format {
            Format::Arc => "read as ARC: each line is a first page and a count".to_owned(),
            Format::Spc => paged("SPC"),
            Format::Msr => paged("MSR"),
            Format::Fio => paged("an fio log"),
            _ => paged("Lackey's accesses to memory"),
        });
        notes.remarks.extend(self.runs.finish(builder)?);
        notes.append(std::mem::take(&mut self.notes));
        Ok(notes)
    }
}
