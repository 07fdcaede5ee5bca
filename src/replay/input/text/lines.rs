//! The lines of a text, whatever ends them, without those that say nothing.

use std::io::{BufRead, BufReader};

use anyhow::{bail, ensure};
use memchr::{memchr, memchr2, memmem};

use super::drawing::{Drawing, straighten};
use super::row::{Row, trim};
use super::value::is_spreadsheet_error;
use crate::replay::input::Stream;
use crate::replay::input::content::is_control;

const MAX_LINE_BYTES: usize = 1 << 20;
/// Lines that say nothing may take this many bytes, and [`IDLE_BYTES_A_ROW`] more for each row.
const MAX_IDLE_BYTES: u64 = 1 << 24;
const IDLE_BYTES_A_ROW: u64 = 1 << 8;
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub(super) struct Lines<'a> {
    source: BufReader<Stream<'a>>,
    /// Whether a decoder stands before it, which marks what it could not decode.
    is_transcoded: bool,
    /// The lines read so far.
    count: u64,
    /// The rows among them.
    rows: u64,
    idle_bytes: u64,
    pub drawing: Drawing,
    /// The last line ended in a carriage return, to which a line feed may belong.
    after_return: bool,
    /// The last `#` line, without that sign: it may be a header.
    pub comment: Option<Row>,
    pub comments: u64,
}

impl<'a> Lines<'a> {
    pub fn new(source: Stream<'a>, is_transcoded: bool) -> Self {
        let source = BufReader::with_capacity(1 << 16, source);
        Self {
            source,
            is_transcoded,
            count: 0,
            rows: 0,
            idle_bytes: 0,
            drawing: Drawing::default(),
            after_return: false,
            comment: None,
            comments: 0,
        }
    }

    pub fn skip(&mut self, lines: u64) -> anyhow::Result<()> {
        while self.count < lines && self.append_line(&mut Vec::new())? {}
        Ok(())
    }

    /// Reads the next row's text, which goes on over line breaks within quotes.
    pub fn next(&mut self, row: &mut Row) -> anyhow::Result<bool> {
        loop {
            row.text.clear();
            if !self.append_line(&mut row.text)? {
                return Ok(false);
            }
            row.line = self.count;
            // Files that were joined carry their marks into the middle.
            let bytes = row.text.len() as u64 + 1;
            let marks = row.text.chunks(3).take_while(|&start| start == BYTE_ORDER_MARK).count();
            row.text.drain(..3 * marks);
            straighten(&mut row.text);
            match trim(&row.text) {
                text if is_spreadsheet_error(text) => break,
                [b'#', comment @ ..] => {
                    self.comment = Some(Row::new(row.line, comment));
                    self.comments += 1;
                }
                // The LIRS traces hold lines of `*`, and a spreadsheet saves empty rows as `,,,`.
                text if text.iter().all(|byte| b"*,;|\" \t".contains(byte)) => {}
                text if self.drawing.takes(text, self.rows) => {}
                _ => break,
            }
            self.idle_bytes += bytes;
            ensure!(
                self.idle_bytes <= MAX_IDLE_BYTES + IDLE_BYTES_A_ROW * self.rows,
                "line {}: blank lines and comments are over the limit of {MAX_IDLE_BYTES} bytes \
                 and {IDLE_BYTES_A_ROW} a request; remove them",
                row.line
            );
        }
        self.rows += 1;
        let mut in_quotes = ends_in_quotes(&row.text, false);
        while in_quotes {
            row.text.push(b'\n');
            let start = row.text.len();
            let unclosed =
                || format!("line {}: a quote is never closed; close or remove it", row.line);
            match self.append_line(&mut row.text) {
                Ok(true) => in_quotes = ends_in_quotes(&row.text[start..], true),
                Err(error) if row.text.len() <= MAX_LINE_BYTES => return Err(error),
                _ => bail!(unclosed()),
            }
        }
        Ok(true)
    }

    /// The next line's number, if it holds only digits and has been read ahead to its end. Most
    /// lines of a long list are such, and need none of the care that [`next`](Self::next) takes.
    #[inline]
    pub fn plain_number(&mut self) -> Option<u64> {
        /// Any number of this many digits fits in 64 bits.
        const MAX_DIGITS: usize = 19;
        let buffer = self.source.buffer();
        let start = usize::from(self.after_return && buffer.first() == Some(&b'\n'));
        let mut number = 0;
        for (digits, &byte) in buffer[start..].iter().enumerate() {
            match byte {
                b'0'..=b'9' if digits < MAX_DIGITS => number = 10 * number + u64::from(byte - b'0'),
                b'\n' | b'\r' if digits > 0 => {
                    self.source.consume(start + digits + 1);
                    self.after_return = byte == b'\r';
                    (self.count, self.rows) = (self.count + 1, self.rows + 1);
                    return Some(number);
                }
                _ => break,
            }
        }
        None
    }

    fn append_line(&mut self, text: &mut Vec<u8>) -> anyhow::Result<bool> {
        let (start, line) = (text.len(), self.count + 1);
        loop {
            let buffer = self.source.fill_buf()?;
            if buffer.is_empty() {
                if text.len() == start {
                    return Ok(false);
                }
                break;
            }
            if std::mem::take(&mut self.after_return) && buffer[0] == b'\n' {
                self.source.consume(1);
                continue;
            }
            let end = memchr2(b'\n', b'\r', buffer);
            let taken = end.unwrap_or(buffer.len());
            text.extend_from_slice(&buffer[..taken]);
            self.after_return = buffer.get(taken) == Some(&b'\r');
            self.source.consume(taken + usize::from(end.is_some()));
            ensure!(
                text.len() <= MAX_LINE_BYTES,
                "line {line} is over the limit of {MAX_LINE_BYTES} bytes; put one request on each line"
            );
            if end.is_some() {
                break;
            }
        }
        self.count = line;
        let added = &text[start..];
        ensure!(
            !added.iter().any(|&byte| is_control(byte.into())),
            "line {line} holds control characters or binary data; remove them, or copy the file again"
        );
        ensure!(
            !self.is_transcoded || memmem::find(added, "\u{fffd}".as_bytes()).is_none(),
            "line {line} is not valid UTF-16; the file is cut short or damaged"
        );
        Ok(true)
    }
}

/// A quote opens only at the start of a field, so that `3.5" disk` opens none.
fn ends_in_quotes(text: &[u8], mut in_quotes: bool) -> bool {
    let mut position = 0;
    while let Some(offset) = memchr(b'"', &text[position..]) {
        let quote = position + offset;
        position = quote + 1;
        if !in_quotes {
            in_quotes = quote == 0 || b",;| \t".contains(&text[quote - 1]);
        } else if text.get(position) == Some(&b'"') {
            position += 1;
        } else {
            in_quotes = false;
        }
    }
    in_quotes
}
