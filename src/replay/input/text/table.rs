//! The formats with one request a row: a plain list, and CSV.

use anyhow::{Context, bail, ensure};

use super::columns::Columns;
use super::doubts;
use super::headings::{ADDRESS, OFFSET, REPEATS};
use super::layout::Layout;
use super::naming::Naming;
use super::offsets::Offsets;
use super::row::{Row, show};
use super::runs::{Runs, Span};
use super::sample::{Sample, Width};
use super::unread;
use super::value::integer;
use super::writes::Writes;
use crate::replay::input::options::Radix;
use crate::replay::input::{Format, Notes, Options};
use crate::replay::trace::Builder;

pub(super) struct Table {
    /// `None` for a plain list.
    width: Option<Width>,
    header: Option<Row>,
    /// The columns that name a page, or with `offsets` its volume.
    names: Vec<(usize, Naming)>,
    offsets: Option<Offsets>,
    sizes: Option<usize>,
    repeats: Option<usize>,
    /// A column that looks like `repeats`, and the warning that is due once it exceeds 1.
    ignored_repeats: Option<(usize, String)>,
    writes: Writes,
    runs: Runs,
    notes: Notes,
    key: Vec<u8>,
}

impl Table {
    /// The reader, and the index of the first row that is a request.
    pub fn new(
        sample: &Sample,
        format: Format,
        lookalike: Option<Format>,
        options: &Options,
    ) -> anyhow::Result<(Self, usize)> {
        let columns = Columns::new(sample, options)?;
        ensure!(
            !columns.requests().is_empty(),
            "it holds a title or header and no requests; if line {} is one, pass --no-header",
            sample.rows[0].line
        );
        let is_list = format != Format::Csv;
        let mut warnings = Vec::from_iter(doubts::on_first_row(&columns, options));
        let operations = if is_list { None } else { columns.operations(options)? };
        let pages = match is_list {
            true => vec![0],
            false => columns.pages(options, operations, lookalike, &mut warnings)?,
        };
        let writes = Writes::new(&columns, operations, &pages, options)?;
        let sizes = columns.find_given(options.sizes(), "--size-column")?;
        let repeats = columns.find_given(options.repeat_column.as_ref(), "--repeat-column")?;
        let values = |column| -> Vec<_> {
            columns.requests().iter().map(|row| writes.bare(row, column)).collect()
        };

        let is_offset = |&it: &usize| [OFFSET, ADDRESS].iter().any(|h| h.has(columns.heading(it)));
        let divided = pages.iter().copied().rfind(is_offset).or(pages.last().copied());
        let line = columns.requests()[0].line;
        let offsets = divided.filter(|_| options.divides());
        let offsets = offsets.map(|it| Offsets::new(it, &values(it), line, options)).transpose()?;
        let is_name = |&column: &usize| offsets.as_ref().is_none_or(|it| it.column != column);
        let names = pages.iter().copied().filter(is_name);
        let names: Vec<_> =
            names.map(|column| (column, Naming::of(&values(column), options))).collect();

        warnings.extend(match &offsets {
            Some(offsets) => doubts::on_offsets(&columns, offsets, &pages, sizes, options),
            None => divided.and_then(|it| doubts::on_pages(&columns, it, &values(it))),
        });
        let loose = names.iter().filter(|&&(_, naming)| naming == Naming::Names);
        warnings.extend(loose.filter_map(|&(column, _)| doubts::on_names(&columns, column)));
        let used =
            [&pages[..], sizes.as_slice(), repeats.as_slice(), operations.as_slice()].concat();
        let ignored_repeats = columns.headed(REPEATS, &used).filter(|_| repeats.is_none());
        let ignored_repeats = ignored_repeats.map(|it| (it, doubts::on_repeats(&columns, it)));

        let has_units = sizes.is_some() || options.offset_unit.is_some();
        let page_size = options.page_size.or(has_units.then(Default::default));
        let mut table = Self {
            width: (!is_list).then_some(sample.width),
            header: columns.header.cloned(),
            names,
            offsets,
            sizes,
            repeats,
            ignored_repeats,
            writes,
            runs: Runs::new(page_size.map_or(1, |size| size.0.get())),
            notes: Notes { remarks: Vec::new(), warnings },
            key: Vec::new(),
        };
        table.notes.remarks = table.describe(&columns, &pages, sample, format);
        let advice = table.advice_on_unread(operations, options);
        table.notes.append(unread::columns(columns.header, columns.width(), &used, advice));
        Ok((table, columns.start))
    }

    fn advice_on_unread(
        &self,
        operations: Option<usize>,
        options: &Options,
    ) -> [Option<String>; 2] {
        const UNIT: &str =
            " (with --offset-unit 512 if the pages' column counts sectors, or 4096 if pages)";
        let pass = |flag, unit| format!("pass {flag} #{unit}, or {flag} none if that is meant");
        let unit = if self.offsets.is_some() { "" } else { UNIT };
        [
            (operations.is_none() && options.op_column.is_none()).then(|| pass("--op-column", "")),
            options.size_column.is_none().then(|| pass("--size-column", unit)),
        ]
    }

    fn describe(
        &self,
        columns: &Columns,
        pages: &[usize],
        sample: &Sample,
        format: Format,
    ) -> Vec<String> {
        let kind = if self.has_numbers() { "number" } else { "name" };
        let pages: Vec<_> = pages.iter().map(|&column| columns.describe(column)).collect();
        let mut remarks = vec![match format {
            Format::Text => format!("read as text: each line is a page's {kind}"),
            Format::Sequence => format!("read as a sequence: each field is a page's {kind}"),
            _ => format!(
                "read as CSV, split at {}: the page is in {}, and {}",
                sample.separator,
                pages.join(" and "),
                self.writes.description
            ),
        }];
        if let Some(Offsets { column, radix, .. }) = self.offsets {
            let radix = if radix == Radix::Hexadecimal { ", in hexadecimal," } else { "" };
            let (name, size) = (columns.describe(column), self.runs.page_size);
            remarks.push(format!("{name}{radix} is divided into pages of {size} (--page-size)"));
        }
        remarks
    }

    fn has_numbers(&self) -> bool {
        self.names.iter().all(|&(_, naming)| naming == Naming::Numbers)
    }

    fn check_width(&self, row: &Row) -> anyhow::Result<()> {
        match self.width {
            Some(width) if !width.fits(row) => bail!(
                "{} has {} fields where the other rows have {}; mend the line",
                row.show(),
                row.len(),
                width.fields
            ),
            None if row.len() > 1 && row.filled() > 1 => {
                let flags = match row.fields().all(|field| integer(field).is_some()) {
                    true => ", or pass --format sequence if every field is a page",
                    false if self.has_numbers() => "",
                    false => ", or pass --format text --page-names if the whole line is a name",
                };
                bail!("{} has several fields; put one page on each line{flags}", row.show())
            }
            _ => Ok(()),
        }
    }

    /// Files that were joined repeat their header.
    fn repeats_header(&self, row: &Row) -> bool {
        let is_repeat = |header: &Row| {
            header.field(0) == row.field(0)
                && header.fields().eq(row.fields())
                && row.fields().any(|field| integer(field).is_none())
        };
        self.header.as_ref().is_some_and(is_repeat)
    }

    fn fill_key(&mut self, row: &Row) -> anyhow::Result<()> {
        self.key.clear();
        self.names.iter().try_for_each(|&(column, naming)| {
            naming.extend_key(&mut self.key, self.writes.bare(row, column), column)
        })
    }

    fn push_run(&mut self, row: &Row, builder: &mut Builder) -> anyhow::Result<()> {
        let amount = |column: Option<usize>, what| {
            let Some(field) = column.map(|column| row.field(column)) else { return Ok(1) };
            integer(field).with_context(|| format!("{} is no {what}; mend the line", show(field)))
        };
        self.fill_key(row)?;
        let start = self.offsets.as_ref().map(|it| it.parse(self.writes.bare(row, it.column)));
        let span = Span {
            volume: &self.key,
            start: start.unwrap_or(Ok(0))?,
            length: amount(self.sizes, "size")?,
            times: amount(self.repeats, "count")?,
            is_write: self.writes.is_write(row)?,
        };
        self.runs.push(&span, builder)
    }
}

impl Layout for Table {
    fn push(&mut self, row: &Row, builder: &mut Builder) -> anyhow::Result<()> {
        if self.repeats_header(row) {
            ensure!(
                self.has_numbers() || row.filled() > 1,
                "{} is both the header and a page's name; remove it, or pass --no-header",
                row.show()
            );
            return Ok(());
        }
        self.check_width(row)?;
        let exceeds_one = |(column, _): &mut (usize, _)| integer(row.field(*column)) > Some(1);
        if let Some((_, warning)) = self.ignored_repeats.take_if(exceeds_one) {
            self.notes.warnings.push(warning);
        }
        if self.offsets.is_some() || self.repeats.is_some() {
            return self.push_run(row, builder);
        }
        let page = if let [(column, _)] = self.names[..]
            && let Some(number) = integer(self.writes.bare(row, column))
        {
            builder.pages.by_number(number)?
        } else {
            self.fill_key(row)?;
            builder.pages.by_name(&self.key)?
        };
        builder.push(page, self.writes.is_write(row)?)
    }

    fn is_plain_list(&self) -> bool {
        self.width.is_none() && self.offsets.is_none()
    }

    fn finish(&mut self, builder: &mut Builder) -> anyhow::Result<Notes> {
        self.notes.remarks.extend(self.runs.finish(builder)?);
        self.notes.warnings.extend(self.writes.warning());
        Ok(std::mem::take(&mut self.notes))
    }
}
