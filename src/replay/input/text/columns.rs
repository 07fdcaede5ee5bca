//! Finds a table's header, and the columns of its pages and of its reads and writes.

use anyhow::{bail, ensure};

use super::preamble;
use super::row::{Row, show};
use super::sample::Sample;
use super::value::{BYSTANDER_HEADINGS, PAGE_HEADINGS, is_heading, operation};
use crate::replay::input::{Column, OpColumn, Options};

pub(super) struct Columns<'a> {
    sample: &'a Sample,
    pub header: Option<&'a Row>,
    /// The index of the first row that is a request.
    pub start: usize,
}

impl<'a> Columns<'a> {
    pub fn new(sample: &'a Sample, options: &Options) -> anyhow::Result<Self> {
        let op_column = options.op_column.iter().filter_map(|column| match column {
            OpColumn::In(column) => Some(column),
            OpColumn::AllReads => None,
        });
        let name = options.columns.iter().chain(op_column).find_map(|column| match column {
            Column::Name(name) => Some(name),
            Column::Index(_) => None,
        });
        if let Some(name) = name.filter(|_| !options.no_header) {
            let is_header = |row: &Row| {
                sample.width.fits(row) && row.fields().any(|field| is_named(field, name))
            };
            if let Some(index) = sample.rows.iter().take(preamble::MAX_ROWS).position(is_header) {
                return Ok(Self { sample, header: Some(&sample.rows[index]), start: index + 1 });
            }
        }
        let start = preamble::length(sample, options)?;
        let above = sample.rows[..start].last().or(sample.comment.as_ref());
        let header = above.filter(|row| sample.width.fits(row) && !options.no_header);
        Ok(Self { sample, header, start })
    }

    pub fn requests(&self) -> &'a [Row] {
        &self.sample.rows[self.start..]
    }

    /// The column of reads and writes: the one asked for, or the only one that holds nothing else.
    pub fn operations(&self, options: &Options) -> anyhow::Result<Option<usize>> {
        match &options.op_column {
            Some(OpColumn::In(column)) => return self.find(column, "--op-column").map(Some),
            Some(OpColumn::AllReads) => return Ok(None),
            None => {}
        }
        let pages = self.find_all(&options.columns)?;
        let mut found = (0..self.sample.width.filled)
            .filter(|column| !pages.contains(column) && self.holds_operations(*column));
        match (found.next(), found.next()) {
            (Some(one), Some(other)) => bail!(
                "line {}: {} and {} both hold reads and writes; choose with --op-column",
                self.first().line,
                self.describe(one),
                self.describe(other)
            ),
            (only, _) => Ok(only.filter(|_| self.sample.width.filled > 1)),
        }
    }

    /// The columns that name a page: those asked for, or the one that leaves no doubt.
    pub fn pages(
        &self,
        options: &Options,
        operations: Option<usize>,
    ) -> anyhow::Result<Vec<usize>> {
        if !options.columns.is_empty() {
            return self.find_all(&options.columns);
        }
        let has_heading = |column, headings: &[&str]| {
            self.header.is_some_and(|header| is_heading(header.field(column), headings))
        };
        let is_operation = |column| Some(column) == operations || self.holds_operations(column);
        let all = || (0..self.sample.width.filled).filter(|&column| !is_operation(column));
        let left: Vec<_> =
            all().filter(|&column| !has_heading(column, &BYSTANDER_HEADINGS)).collect();
        if matches!(left[..], [only] if all().count() == 1 || has_heading(only, &PAGE_HEADINGS)) {
            return Ok(left);
        }
        let first = self.first();
        bail!(
            "line {}: {} has {} fields, and which is the page is not certain; name it with \
             --column, name a --format, or put one page on each line",
            first.line,
            first.show(),
            self.sample.width.filled
        )
    }

    pub fn describe(&self, column: usize) -> String {
        let name = self.header.map(|header| format!(" ({})", show(header.field(column))));
        format!("column {}{}", column + 1, name.unwrap_or_default())
    }

    fn holds_operations(&self, column: usize) -> bool {
        preamble::is_mostly(self.requests(), column, |field| operation(field).is_some())
    }

    /// The header, or else the first request.
    fn first(&self) -> &Row {
        self.header.or(self.requests().first()).unwrap_or(&self.sample.rows[0])
    }

    fn find_all(&self, columns: &[Column]) -> anyhow::Result<Vec<usize>> {
        columns.iter().map(|column| self.find(column, "--column")).collect()
    }

    fn find(&self, column: &Column, flag: &str) -> anyhow::Result<usize> {
        let (line, shown, fields) =
            (self.first().line, self.first().show(), self.sample.width.fields);
        let name = match *column {
            Column::Name(ref name) => name,
            Column::Index(index) => {
                ensure!(
                    index < fields,
                    "line {line}: {shown} ends at column {fields}, so there is no {flag} {}; \
                     check the number and the --delimiter",
                    index + 1
                );
                return Ok(index);
            }
        };
        let Some(header) = self.header else {
            bail!(
                "line {line}: {shown} is no header, so nothing is named `{name}`; give {flag} a number"
            )
        };
        let mut matches = (0..header.len()).filter(|&index| is_named(header.field(index), name));
        match (matches.next(), matches.next()) {
            (Some(index), None) => Ok(index),
            (Some(_), Some(_)) => {
                bail!("line {line}: two columns are named `{name}`; give {flag} a number")
            }
            (None, _) => bail!(
                "line {line}: the header {shown} has no column `{name}`; \
                 give {flag} one of its names, or a number"
            ),
        }
    }
}

/// Letter case does not count, and a space or hyphen is as good as an underscore.
fn is_named(field: &[u8], name: &str) -> bool {
    let plain = |text: &str| text.to_lowercase().replace([' ', '-'], "_");
    plain(&String::from_utf8_lossy(field)) == plain(name)
}
