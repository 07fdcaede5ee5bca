//! The formats with one page a row: a plain list, and CSV.

use anyhow::{Context, bail, ensure};

use super::Layout;
use super::columns::Columns;
use super::preamble::is_mostly;
use super::row::{Row, show};
use super::sample::{Sample, Width};
use super::value::{self, integer, is_heading, is_inexact, is_whole_number, long_integer};
use crate::replay::PageId;
use crate::replay::input::{Format, Options};
use crate::replay::trace::Builder;

/// Headers under which 1 and `true` are known to mean a write, and a read.
const WRITE_HEADINGS: [&str; 6] = ["write", "iswrite", "writes", "w", "dirty", "isdirty"];
const READ_HEADINGS: [&str; 4] = ["read", "isread", "reads", "r"];

/// Which values may name a page.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Naming {
    /// A word among numbers is more likely a total or a slip than a page.
    Numbers,
    /// Words too, but no fractions and no `NULL`.
    Names,
    Anything,
}

pub(super) struct Table {
    /// `None` for a plain list.
    width: Option<Width>,
    header: Option<Row>,
    pages: Vec<usize>,
    naming: Naming,
    operations: Option<usize>,
    true_is_write: bool,
    description: String,
    key: Vec<u8>,
}

impl Table {
    /// The reader, and the index of the first row that is a request.
    pub fn new(
        sample: &Sample,
        format: Format,
        options: &Options,
    ) -> anyhow::Result<(Self, usize)> {
        let columns = Columns::new(sample, options)?;
        ensure!(
            !columns.requests().is_empty(),
            "it holds a title or header and no requests; if line {} is one, pass --no-header",
            sample.rows[0].line
        );
        let is_list = format == Format::Text;
        let operations = if is_list { None } else { columns.operations(options)? };
        let pages = if is_list { vec![0] } else { columns.pages(options, operations)? };
        let naming = if options.page_names {
            Naming::Anything
        } else if pages.iter().all(|&column| is_mostly(columns.requests(), column, is_whole_number))
        {
            Naming::Numbers
        } else {
            Naming::Names
        };
        let heading = operations.zip(columns.header).map(|(column, header)| header.field(column));
        let is_among = |headings| heading.is_some_and(|heading| is_heading(heading, headings));
        let true_is_write = !is_among(&READ_HEADINGS);

        let kind = if naming == Naming::Numbers { "number" } else { "name" };
        let mut description = format!("read as text: each line is a page's {kind}");
        if !is_list {
            let pages: Vec<_> = pages.iter().map(|&column| columns.describe(column)).collect();
            let (separator, pages) = (sample.separator, pages.join(" and "));
            let writes = match operations.map(|column| columns.describe(column)) {
                None => "every request is a read (--op-column)".to_owned(),
                Some(column) if is_among(&WRITE_HEADINGS) || !true_is_write => {
                    format!("{column} marks the {}", if true_is_write { "writes" } else { "reads" })
                }
                Some(column) => format!("{column} tells reads (R, 0) from writes (W, 1)"),
            };
            description =
                format!("read as CSV, split at {separator}: the page is in {pages}, and {writes}");
        }
        let table = Self {
            width: (!is_list).then_some(sample.width),
            header: columns.header.cloned(),
            pages,
            naming,
            operations,
            true_is_write,
            description,
            key: Vec::new(),
        };
        Ok((table, columns.start))
    }

    fn check_width(&self, row: &Row) -> anyhow::Result<()> {
        match self.width {
            Some(width) if !width.fits(row) => bail!(
                "{} has {} fields where the other rows have {}; mend it, or check --delimiter \
                 and --skip-lines",
                row.show(),
                row.len(),
                width.fields
            ),
            None if row.len() > 1 && row.filled() > 1 => bail!(
                "{} has several fields; put one page on each line, choose a --column, or pass \
                 --format text --page-names if the whole line is a name",
                row.show()
            ),
            _ => Ok(()),
        }
    }

    fn page(&mut self, row: &Row, builder: &mut Builder) -> anyhow::Result<PageId> {
        if let [column] = self.pages[..]
            && let Some(number) = integer(row.field(column))
        {
            return Ok(builder.pages.by_number(number));
        }
        self.key.clear();
        for &column in &self.pages {
            let field = row.field(column);
            if let Some(number) = integer(field) {
                self.key.push(1);
                self.key.extend(number.to_le_bytes());
            } else if let Some(digits) = long_integer(field) {
                self.key.extend(digits);
            } else {
                self.check_name(field, column)?;
                self.key.extend(field);
            }
            // No text holds a 0 or a 1, so different fields give different keys.
            self.key.push(0);
        }
        Ok(builder.pages.by_name(&self.key))
    }

    fn check_name(&self, name: &[u8], column: usize) -> anyhow::Result<()> {
        ensure!(!name.is_empty(), "the page is missing from column {}; mend the line", column + 1);
        let fault = match self.naming {
            Naming::Anything => return Ok(()),
            _ if is_inexact(name) => "is no whole number, or has lost digits to a spreadsheet",
            _ if value::is_missing(name) => "stands for a missing value",
            Naming::Numbers => "is no number, as the other pages are",
            Naming::Names => return Ok(()),
        };
        bail!("{} {fault}; mend the line, or pass --page-names if it is a page's name", show(name))
    }

    fn is_write(&self, row: &Row) -> anyhow::Result<bool> {
        let Some(field) = self.operations.map(|column| row.field(column)) else { return Ok(false) };
        let flag = || value::boolean(field).map(|flag| flag == self.true_is_write);
        let is_write = value::operation(field).or_else(|| value::scsi_operation(field));
        is_write.or_else(flag).with_context(|| {
            format!(
                "{} is neither a read nor a write; mend the line, name another --op-column, \
                 or pass --op-column none",
                show(field)
            )
        })
    }

    /// Files that were joined repeat their header.
    fn repeats_header(&self, row: &Row) -> bool {
        let column = self.pages[0];
        let is_repeat = |header: &Row| {
            header.field(column) == row.field(column) && header.fields().eq(row.fields())
        };
        self.header.as_ref().is_some_and(is_repeat) && integer(row.field(column)).is_none()
    }
}

impl Layout for Table {
    fn push(&mut self, row: &Row, builder: &mut Builder) -> anyhow::Result<()> {
        if self.repeats_header(row) {
            ensure!(
                self.naming == Naming::Numbers || row.filled() > 1,
                "{} is both the header and a page's name; remove it, or pass --no-header",
                row.show()
            );
            return Ok(());
        }
        self.check_width(row)?;
        let page = self.page(row, builder)?;
        builder.push(page, self.is_write(row)?)
    }

    fn notes(&self) -> Vec<String> {
        vec![self.description.clone()]
    }
}
