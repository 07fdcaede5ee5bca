//! Finds a table's header, and the columns of its pages and of its reads and writes.

use anyhow::{bail, ensure};

use super::headings::{
    ADDRESS, BYSTANDER, Headings, OFFSET, OPERATION, PAGE, SIZE, VOLUME, is_heading, is_named,
};
use super::row::Row;
use super::sample::Sample;
use super::value::{is_word, memory_operation, operation};
use super::{preamble, unread};
use crate::replay::input::{Column, ColumnChoice, Format, Options};

pub(super) struct Columns<'a> {
    sample: &'a Sample,
    pub header: Option<&'a Row>,
    /// The index of the first row that is a request.
    pub start: usize,
}

impl<'a> Columns<'a> {
    pub fn new(sample: &'a Sample, options: &Options) -> anyhow::Result<Self> {
        let name = options.given_columns().find_map(|column| match column {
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

    pub fn width(&self) -> usize {
        self.sample.width.filled
    }

    pub fn values(&self, column: usize) -> Vec<&'a [u8]> {
        self.requests().iter().map(|row| row.field(column)).collect()
    }

    /// Empty where there is no header.
    pub fn heading(&self, column: usize) -> &'a [u8] {
        self.header.map_or(&[], |header| header.field(column))
    }

    /// The first column with one of these headings, other than those that are `used`.
    pub fn headed(&self, headings: Headings, used: &[usize]) -> Option<usize> {
        (0..self.width())
            .find(|column| headings.has(self.heading(*column)) && !used.contains(column))
    }

    /// The column of reads and writes: the one asked for, or the only one that holds nothing else.
    pub fn operations(&self, options: &Options) -> anyhow::Result<Option<usize>> {
        match &options.op_column {
            Some(ColumnChoice::In(column)) => return self.find(column, "--op-column").map(Some),
            Some(ColumnChoice::Declined) => return Ok(None),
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

    /// The columns that name a page: those asked for, or the one that leaves no doubt. Each other
    /// column that could be a part of the page's name gets a warning.
    pub fn pages(
        &self,
        options: &Options,
        operations: Option<usize>,
        lookalike: Option<Format>,
        warnings: &mut Vec<String>,
    ) -> anyhow::Result<Vec<usize>> {
        if !options.columns.is_empty() {
            return self.find_all(&options.columns);
        }
        if self.width() == 1 {
            return Ok(vec![0]);
        }
        let mut used = Vec::from_iter(operations);
        used.extend(self.find_given(options.sizes(), "--size-column")?);
        used.extend(self.find_given(options.repeat_column.as_ref(), "--repeat-column")?);
        let is_free = |column: &usize| !used.contains(column) && !self.holds_operations(*column);
        let all: Vec<_> = (0..self.width()).filter(is_free).collect();
        let is_bystander =
            |heading| self.header.is_some() && (heading == b"" || BYSTANDER.has(heading));
        let is_page = |heading| {
            PAGE.has(heading)
                || is_heading(heading, "id")
                || (options.divides() && (ADDRESS.has(heading) || OFFSET.has(heading)))
        };
        let left: Vec<_> =
            all.iter().copied().filter(|&it| !is_bystander(self.heading(it))).collect();
        if matches!(left[..], [only] if all.len() == 1 || is_page(self.heading(only))) {
            return Ok(left);
        }
        let (named, others): (Vec<_>, Vec<_>) =
            left.iter().partition(|&&it| is_page(self.heading(it)));
        let is_any = |column, headings: &[Headings]| {
            headings.iter().any(|it| it.occur_in(self.heading(column)))
        };
        if let [page] = named[..]
            && !is_heading(self.heading(page), "id")
            && !others.iter().any(|&it| is_any(it, &[VOLUME]))
        {
            // An unread operation or size has a warning of its own.
            let unknown = others.into_iter().filter(|&it| !is_any(it, &[OPERATION, SIZE]));
            warnings.extend(unknown.take(unread::NAMED).map(|other| {
                let (name, other, page) = (self.describe(other), other + 1, page + 1);
                format!(
                    "{name} is not read; if it tells pages apart, as a file's name does, pass \
                     --column {other},{page}, and if not, --column {page}"
                )
            }));
            return Ok(named);
        }
        let first = self.first();
        bail!(
            "line {}: {} has {} fields, and which is the page is not certain; {}",
            first.line,
            first.show(),
            self.width(),
            self.advice(lookalike)
        )
    }

    /// The flags that could settle which column holds the page.
    fn advice(&self, lookalike: Option<Format>) -> String {
        const COLUMN: &str = "give --column its name or number";
        const SEQUENCE: &str = "pass --format sequence if every field is a page";
        let is_words = self.requests().iter().all(|row| row.fields().all(is_word));
        let is_ragged = !self.requests().iter().all(|row| self.sample.width.fits(row));
        match lookalike.filter(|&format| format != Format::Sequence || self.header.is_none()) {
            Some(Format::Sequence) if self.requests().len() == 1 || is_ragged => SEQUENCE.into(),
            Some(Format::Sequence) => format!("{COLUMN}, or {SEQUENCE}"),
            Some(format) => format!(
                "{COLUMN}. Nothing shows that it is {}, though the fields would fit; \
                 only if it is, pass --format {format}",
                format.to_string().to_uppercase()
            ),
            None if let [.., above, last] = self.requests()
                && self.requests().len() <= 3
                && above.filled() <= 2
                && last.filled() > 5 =>
            {
                format!("if only line {} holds pages, pass --skip-lines {}", last.line, above.line)
            }
            None if is_words && self.header.is_none() => {
                format!("{COLUMN}, or pass --format text --page-names if the whole line is a name")
            }
            None if self.headed(OFFSET, &[]).is_some() => format!(
                "{COLUMN}. For offsets, give it the volume's column and then the offset's, \
                 and name the sizes with --size-column"
            ),
            None => COLUMN.into(),
        }
    }

    pub fn describe(&self, column: usize) -> String {
        unread::describe(self.header, column)
    }

    fn holds_operations(&self, column: usize) -> bool {
        let holds =
            |is_kind: fn(&[u8]) -> bool| preamble::is_mostly(self.requests(), column, is_kind);
        let loads = |row: &Row| row.field(column).eq_ignore_ascii_case(b"l");
        holds(|field| operation(field).is_some())
            || (holds(|field| memory_operation(field).is_some())
                && self.requests().iter().any(loads)
                && ![SIZE, PAGE].iter().any(|headings| headings.has(self.heading(column))))
    }

    /// The header, or else the first request of the usual width.
    fn first(&self) -> &Row {
        let usual = self.requests().iter().find(|row| self.sample.width.fits(row));
        self.header.or(usual).unwrap_or(&self.sample.rows[0])
    }

    pub fn find_given(&self, column: Option<&Column>, flag: &str) -> anyhow::Result<Option<usize>> {
        column.map(|column| self.find(column, flag)).transpose()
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
