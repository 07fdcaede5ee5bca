//! Tells text, and its encoding, from binary records.

use anyhow::bail;
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use super::records::Oracle;

/// Files that people hand over by mistake: where their mark stands, the mark, and what they are.
const FOREIGN: [(usize, &[u8], &str); 15] = [
    (
        0,
        b"SQLite format 3\0",
        "an SQLite database; pipe in what a query prints, with - as the trace",
    ),
    (0, b"\x93NUMPY", "a NumPy array; save it with `savetxt` and `fmt='%d'`"),
    (0, b"\x04\x22\x4d\x18", "compressed with LZ4; pipe it in from `lz4cat`, with - as the trace"),
    (0, b"PK\x03\x04", "a zip archive or a workbook; unpack it, or save the sheet as CSV"),
    (0, b"\xd0\xcf\x11\xe0\xa1\xb1", "a workbook; save the sheet as CSV"),
    (0, b"7z\xbc\xaf\x27\x1c", "a 7-Zip archive; unpack the trace first"),
    (257, b"ustar\0", "a tar archive; unpack the trace first"),
    (257, b"ustar  \0", "a tar archive; unpack the trace first"),
    (0, b"PAR1\x15", "a Parquet file; export it as CSV"),
    (0, b"version https://git-lfs", "a Git LFS pointer; get the trace with `git lfs pull`"),
    (0, b"<!DOCTYPE", "a web page; download the trace itself"),
    (0, b"<html", "a web page; download the trace itself"),
    (0, b"<table", "an HTML table; export it as CSV"),
    (0, b"<tr>", "an HTML table; export it as CSV"),
    (0, b"<?xml", "XML; export it as CSV"),
];

pub(super) enum Content {
    /// Text in UTF-16, or else in any encoding that extends ASCII.
    Text(Option<&'static Encoding>),
    Binary,
}

impl Content {
    pub fn of(head: &[u8]) -> anyhow::Result<Self> {
        for (offset, mark, what) in FOREIGN {
            let found = head.get(offset..offset + mark.len());
            if found.is_some_and(|found| found.eq_ignore_ascii_case(mark)) {
                bail!("it is {what}");
            }
        }
        // An array of small page numbers passes for UTF-32, but not with this many digits.
        let is_usual = |byte: &&u8| byte.is_ascii_digit() || b"\r\n".contains(byte);
        if (is_wide_text(head, u32::from_le_bytes) || is_wide_text(head, u32::from_be_bytes))
            && head.contains(&b'\n')
            && 16 * head.iter().filter(is_usual).count() > head.len()
        {
            bail!("it is text in UTF-32; save it as UTF-8");
        }
        let mut records = Oracle::all(head);
        Ok(if records.len() > 0 && records.all(Oracle::is_possible) {
            Self::Binary
        } else if is_wide_text(head, |unit| u16::from_le_bytes(unit).into()) {
            Self::Text(Some(UTF_16LE))
        } else if is_wide_text(head, |unit| u16::from_be_bytes(unit).into()) {
            Self::Text(Some(UTF_16BE))
        } else if 32 * head.iter().filter(|&&byte| is_control(byte.into())).count() > head.len() {
            // Fewer are damage in a text, whose reader can name the line.
            Self::Binary
        } else {
            Self::Text(None)
        })
    }
}

/// A character that no text holds. DOS ends a file with 0x1a.
#[inline]
pub(super) fn is_control(character: u32) -> bool {
    character < 0x20 && !matches!(character, 0x09 | 0x0a | 0x0c | 0x0d | 0x1a)
}

/// Whether this is text of `N` bytes a unit: with a byte-order mark, or else mostly ASCII.
fn is_wide_text<const N: usize>(head: &[u8], decode: fn([u8; N]) -> u32) -> bool {
    let units: Vec<u32> = head.as_chunks().0.iter().copied().map(decode).collect();
    let ascii = units.iter().filter(|&&unit| unit < 0x80).count();
    let is_marked = units.first() == Some(&0xfeff);
    units.iter().all(|&unit| !is_control(unit) && unit <= char::MAX.into())
        && ((is_marked && ascii > 0) || 2 * ascii > units.len())
}
