//! A row of text and its fields.
//!
//! The csv crate is not used here: it has no runs of blanks as a separator, and lets a quote that
//! is never closed swallow the rest of a file without an error.

use std::ops::Range;

use super::value::{is_numeric, is_word};
use crate::replay::input::Separator;

#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    /// Where it starts in the file, from 1.
    pub line: u64,
    pub text: Vec<u8>,
    fields: Vec<Range<usize>>,
}

impl Row {
    pub fn new(line: u64, text: &[u8]) -> Self {
        Self { line, text: text.to_vec(), fields: Vec::new() }
    }

    pub fn split(&mut self, separator: Separator) {
        self.fields.clear();
        let text = &self.text[..];
        let separates = |byte| match separator {
            Separator::Byte(separator) => byte == separator,
            Separator::Blanks => byte == b' ' || byte == b'\t',
            Separator::Bars => byte == b'|',
            Separator::Nothing => false,
        };
        let (mut start, mut in_quotes) = (0, false);
        for (position, &byte) in text.iter().enumerate() {
            if byte == b'"' {
                let before = trim(&text[start..position]);
                in_quotes ^= before.first().is_none_or(|&first| first == b'"');
            } else if !in_quotes && separates(byte) {
                if separator != Separator::Blanks || start < position {
                    self.fields.push(start..position);
                }
                start = position + 1;
            }
        }
        if separator != Separator::Blanks || start < text.len() {
            self.fields.push(start..text.len());
        }
        if separator == Separator::Bars && self.fields.len() > 2 && self.is_boxed() {
            self.fields.pop();
            self.fields.remove(0);
        }
    }

    /// Drops the fields from this column on, if they read as words and not as a further request.
    #[inline]
    pub fn cut_remark(&mut self, column: Option<usize>) {
        let Some(column) = column.filter(|&it| it < self.len()) else { return };
        if !is_numeric(self.field(column)) && self.fields().skip(column).any(is_word) {
            self.fields.truncate(column);
        }
    }

    pub fn is_boxed(&self) -> bool {
        matches!(trim(&self.text), [b'|', .., b'|'])
    }

    /// The field without its quotes and padding. One beyond the row's end is empty.
    #[inline]
    pub fn field(&self, index: usize) -> &[u8] {
        match self.fields.get(index).map_or(&[][..], |range| trim(&self.text[range.clone()])) {
            [b'"', quoted @ .., b'"'] => trim(quoted),
            bare => bare,
        }
    }

    /// The fields up to the last that holds something.
    pub fn fields(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.filled()).map(|index| self.field(index))
    }

    pub fn len(&self) -> usize {
        self.fields.len()
    }

    /// The number of fields without the empty ones at the end.
    pub fn filled(&self) -> usize {
        (0..self.len()).rfind(|&index| !self.field(index).is_empty()).map_or(0, |last| last + 1)
    }

    /// The row for a message.
    pub fn show(&self) -> String {
        show(trim(&self.text))
    }
}

/// Takes off white space, with the invisible characters that pasting brings along.
#[inline]
pub(super) fn trim(mut text: &[u8]) -> &[u8] {
    loop {
        text = match text.trim_ascii() {
            [0xc2, 0xa0, rest @ ..]
            | [rest @ .., 0xc2, 0xa0]
            | [0xe2, 0x80, 0x8b, rest @ ..]
            | [rest @ .., 0xe2, 0x80, 0x8b]
            | [rest @ .., 0x1a] => rest,
            trimmed => return trimmed,
        };
    }
}

/// A value in backticks, on one line and not too long for a message.
pub(in crate::replay::input) fn show(text: &[u8]) -> String {
    const MAX_CHARACTERS: usize = 70;
    let text = String::from_utf8_lossy(text).replace(char::is_control, " ");
    let more = if text.chars().nth(MAX_CHARACTERS).is_some() { "..." } else { "" };
    format!("`{text:.MAX_CHARACTERS$}{more}`")
}
