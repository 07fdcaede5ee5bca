//! libCacheSim's oracleGeneral: little-endian records of a `u32` time, a `u64` id, a `u32` size
//! and the `i64` position of the next request for that id.

use std::io::{self, Read};

use anyhow::ensure;

use super::Stream;
use crate::replay::trace::Builder;

const RECORD_BYTES: usize = 24;
const RECORDS_A_READ: usize = 2048;
/// No trace is this long, so a position beyond it shows that the bytes are something else.
const MAX_POSITION: u64 = 1 << 48;

type Record = [u8; RECORD_BYTES];

#[inline]
fn word_at(record: &Record, offset: usize) -> u64 {
    u64::from_le_bytes(*record[offset..].first_chunk().expect("the word lies in the record"))
}

/// The position of the next request, or 0 for none: -1, -2 and `i64::MAX` all stand for that.
#[inline]
fn next_position(record: &Record) -> u64 {
    let position = word_at(record, 16);
    if position.wrapping_add(2) < 2 || position == i64::MAX as u64 { 0 } else { position }
}

/// The format has no magic number, so it is recognised by its positions.
pub(super) fn is_plausible(head: &[u8]) -> bool {
    let records: &[Record] = head.as_chunks().0;
    records.iter().all(|record| next_position(record) < MAX_POSITION)
        && records.iter().any(|record| *record != [0; RECORD_BYTES])
}

pub(super) fn read(
    mut stream: Stream,
    was_detected: bool,
    builder: &mut Builder,
) -> anyhow::Result<Vec<String>> {
    let mut bytes = vec![0; RECORD_BYTES * RECORDS_A_READ];
    let (mut count, mut furthest) = (0, 0);
    while let filled @ 1.. = fill(&mut stream, &mut bytes)? {
        let (records, rest) = bytes[..filled].as_chunks();
        furthest = records.iter().map(next_position).fold(furthest, u64::max);
        builder.push_reads(records.iter().map(|record| word_at(record, 4)))?;
        count += records.len() as u64;
        ensure!(
            rest.is_empty(),
            "it is cut short: record {} has {} of its {RECORD_BYTES} bytes; copy the file again",
            count + 1,
            rest.len()
        );
        ensure!(
            furthest < MAX_POSITION || !was_detected,
            "it starts as oracleGeneral, but by record {count} holds something else; \
             --format oracle-general reads it regardless"
        );
    }
    let mut notes = vec!["read as oracleGeneral: each record is a read of one page".to_owned()];
    if furthest > count {
        notes.push(format!(
            "it has {count} records but points to request {furthest}: it is part of a longer trace"
        ));
    }
    Ok(notes)
}

/// Reads until the buffer is full or the stream ends, and returns the bytes read.
fn fill(stream: &mut Stream, buffer: &mut [u8]) -> io::Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match stream.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(bytes) => filled += bytes,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(filled)
}
