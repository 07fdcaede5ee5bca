//! `results.json` with one record a line: short enough to commit, and still good for grep and diff.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

use crate::results::Runs;

pub(super) fn text(runs: &Runs) -> serde_json::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    runs.to_file()
        .serialize(&mut Serializer::with_formatter(&mut bytes, RecordLines { depth: 0 }))?;
    bytes.push(b'\n');
    Ok(bytes)
}

/// Starts a line for each of the file's keys, and for each item or key right below them.
struct RecordLines {
    depth: usize,
}

impl RecordLines {
    fn item<W: Write + ?Sized>(&self, out: &mut W, is_first: bool) -> io::Result<()> {
        let comma = if is_first { "" } else { "," };
        match self.depth {
            1 | 2 => write!(out, "{comma}\n{}", "  ".repeat(self.depth)),
            _ => write!(out, "{comma}"),
        }
    }
}

impl Formatter for RecordLines {
    fn begin_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth += 1;
        out.write_all(b"[")
    }

    fn end_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth -= 1;
        out.write_all(b"]")
    }

    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.item(out, first)
    }

    fn begin_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth += 1;
        out.write_all(b"{")
    }

    fn end_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth -= 1;
        out.write_all(b"}")
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.item(out, first)
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(if self.depth <= 2 { b": " } else { b":" })
    }
}
