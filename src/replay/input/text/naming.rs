//! Which values of a column may name a page, and the key that they give it.

use anyhow::{bail, ensure};

use super::preamble::are_mostly;
use super::row::show;
use super::value::{
    JSON_LIST, JSON_OBJECT, hexadecimal, integer, is_inexact, is_missing, is_whole_number,
    long_integer,
};
use crate::replay::input::Options;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Naming {
    /// A word among numbers is more likely a total or a slip than a page.
    Numbers,
    /// Words too, but no fractions and no `NULL`.
    Names,
    Anything,
}

impl Naming {
    /// The naming of a column that starts with these values.
    pub fn of(values: &[&[u8]], options: &Options) -> Self {
        if options.page_names {
            Self::Anything
        } else if are_mostly(values.iter().copied(), is_whole_number) {
            Self::Numbers
        } else {
            Self::Names
        }
    }

    /// Adds a field to a page's key. No text holds a 0 or a 1, so different fields give different
    /// keys.
    pub fn extend_key(self, key: &mut Vec<u8>, field: &[u8], column: usize) -> anyhow::Result<()> {
        if let Some(number) = integer(field) {
            key.push(1);
            key.extend(number.to_le_bytes());
        } else if let Some(digits) = long_integer(field) {
            key.extend(digits);
        } else {
            self.check_name(field, column)?;
            key.extend(field);
        }
        key.push(0);
        Ok(())
    }

    fn check_name(self, name: &[u8], column: usize) -> anyhow::Result<()> {
        ensure!(!name.is_empty(), "the page is missing from column {}; mend the line", column + 1);
        let nested = [(JSON_LIST, "list"), (JSON_OBJECT, "object")];
        if let Some((_, kind)) = nested.iter().find(|it| it.0.as_bytes() == name) {
            bail!(
                "column {} holds a JSON {kind}, which is no page; give each page a flat object of \
                 its own, as jq can",
                column + 1
            );
        }
        let fault = match self {
            Self::Anything => return Ok(()),
            _ if is_inexact(name) => "is no whole number, or has lost digits to a spreadsheet",
            _ if is_missing(name) => "stands for a missing value",
            Self::Numbers => "is no number, as the others in its column are",
            Self::Names => return Ok(()),
        };
        let hex = hexadecimal(name).map_or("", |_| ", or --radix 16 if all are hexadecimal");
        bail!("{} {fault}; mend the line, or pass --page-names if it is a name{hex}", show(name))
    }
}
