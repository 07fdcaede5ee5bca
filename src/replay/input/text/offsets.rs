//! A table's column of addresses or offsets, which are divided into pages.

use anyhow::{Context, bail};

use super::row::show;
use super::value::{hexadecimal, integer};
use crate::replay::input::Options;
use crate::replay::input::options::Radix;

pub(super) struct Offsets {
    pub column: usize,
    pub radix: Radix,
    /// The bytes in one step of the column.
    unit: u64,
}

impl Offsets {
    /// The reader of a column that starts with these values, the first of them on this line.
    pub fn new(
        column: usize,
        values: &[&[u8]],
        line: u64,
        options: &Options,
    ) -> anyhow::Result<Self> {
        let is_padded = |value: &&&[u8]| matches!(value, [b'0', b'0'..=b'9', _, _, ..]);
        let radix = match (options.radix, values.iter().find(is_padded)) {
            (Some(radix), _) => radix,
            _ if are_bare_hex(values) => Radix::Hexadecimal,
            (None, Some(padded)) if values.iter().all(|it| integer(it).is_some()) => bail!(
                "line {line}: numbers like {} could be decimal or hexadecimal; \
                 pass --radix 10 or --radix 16",
                show(padded)
            ),
            _ => Radix::Decimal,
        };
        Ok(Self { column, radix, unit: options.offset_unit.map_or(1, |unit| unit.0.get()) })
    }

    pub fn parse(&self, field: &[u8]) -> anyhow::Result<u64> {
        let number = match self.radix {
            Radix::Decimal => integer(field),
            Radix::Hexadecimal => hexadecimal(field),
        };
        number.and_then(|number| number.checked_mul(self.unit)).with_context(|| {
            let is_hex = number.is_none() && hexadecimal(field).is_some();
            let hex = if is_hex { ", or pass --radix 16 if all are hexadecimal" } else { "" };
            format!("{} is no address or offset below 2^64; mend the line{hex}", show(field))
        })
    }
}

/// Whether these are hex numbers without `0x`. A letter in one number among many is more likely a
/// slip, unless they are padded as addresses are.
pub(super) fn are_bare_hex(values: &[&[u8]]) -> bool {
    let lettered = values.iter().filter(|it| integer(it).is_none() && hexadecimal(it).is_some());
    let lettered = lettered.count();
    let is_padded = values.iter().all(|value| value.len() == values[0].len())
        && values.iter().any(|value| value.starts_with(b"0"));
    (lettered > 0 && is_padded) || (lettered > 1 && 8 * lettered >= values.len())
}
