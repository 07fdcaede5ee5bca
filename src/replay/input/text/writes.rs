//! How a table tells its writes from its reads.

use anyhow::{Context, ensure};

use super::columns::Columns;
use super::headings;
use super::row::{Row, show};
use super::value::{self, integer, unglue};
use crate::replay::input::Options;

enum Meaning {
    /// Words like `R` and `Write`, opcodes, and truth values of which this one is a write.
    Usual { true_is_write: bool },
    /// These values are writes, and any other is a read.
    Given(Vec<String>),
    /// A word is glued to the page, as in `R5`.
    Glued,
}

pub(super) struct Writes {
    column: Option<usize>,
    meaning: Meaning,
    has_written: bool,
    pub description: String,
}

impl Writes {
    pub fn new(
        columns: &Columns,
        column: Option<usize>,
        pages: &[usize],
        options: &Options,
    ) -> anyhow::Result<Self> {
        let values = &options.write_values;
        ensure!(
            column.is_some() || values.is_empty(),
            "--write-value is a value of the operation's column; name that with --op-column"
        );
        let heading = column.map_or(&[][..], |column| columns.heading(column));
        let true_is_write = !headings::READ.occur_in(heading) || headings::WRITE.occur_in(heading);
        let is_glued = |column| {
            let first = columns.requests()[0].field(column);
            pages.contains(&column) && unglue(first).is_some()
        };
        let (meaning, role) = if !values.is_empty() {
            let role = format!("is {} for a write", values.join(" or "));
            (Meaning::Given(values.clone()), role)
        } else if column.is_some_and(is_glued) {
            (Meaning::Glued, "also tells reads from writes".to_owned())
        } else {
            let role = match true_is_write {
                true if headings::WRITE.has(heading) => "marks the writes",
                true => "tells reads (R, 0) from writes (W, 1; --write-value)",
                false => "marks the reads",
            };
            (Meaning::Usual { true_is_write }, role.to_owned())
        };
        let description = match column {
            Some(column) => format!("{} {role}", columns.describe(column)),
            None => "every request is a read (--op-column)".to_owned(),
        };
        Ok(Self { column, meaning, has_written: false, description })
    }

    /// A field, without the operation that is glued to it.
    #[inline]
    pub fn bare<'a>(&self, row: &'a Row, column: usize) -> &'a [u8] {
        let field = row.field(column);
        let is_glued = matches!(self.meaning, Meaning::Glued) && self.column == Some(column);
        if is_glued { unglue(field).map_or(field, |(_, page)| page) } else { field }
    }

    pub fn is_write(&mut self, row: &Row) -> anyhow::Result<bool> {
        let Some(field) = self.column.map(|column| row.field(column)) else { return Ok(false) };
        let is_write = match &self.meaning {
            Meaning::Given(values) => values.iter().map(String::as_bytes).any(|value| {
                value.eq_ignore_ascii_case(field)
                    || integer(value).is_some_and(|number| Some(number) == integer(field))
            }),
            Meaning::Glued => {
                let fault = || format!("{} has no read or write; mend the line", show(field));
                unglue(field).with_context(fault)?.0
            }
            Meaning::Usual { true_is_write } => value::operation(field)
                .or_else(|| value::memory_operation(field))
                .or_else(|| value::scsi_operation(field))
                .or_else(|| value::boolean(field).map(|flag| flag == *true_is_write))
                .with_context(|| {
                    format!(
                        "{} is neither a read nor a write; mend the line, list the values that \
                         are writes with --write-value, or pass --op-column none",
                        show(field)
                    )
                })?,
        };
        self.has_written |= is_write;
        Ok(is_write)
    }

    /// The warning is known only after the last row.
    pub fn warning(&self) -> Option<String> {
        let is_unused = matches!(self.meaning, Meaning::Given(_)) && !self.has_written;
        is_unused.then(|| "no row has a --write-value, so every request is a read".to_owned())
    }
}
