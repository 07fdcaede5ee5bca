//! The binary formats, whose little-endian records all have one size: libCacheSim's oracleGeneral
//! and lcs, and bare arrays of page numbers.

use std::io::Read;

use anyhow::{Context, bail, ensure};

use super::notes::Notes;
use super::options::{Format, Options};
use crate::replay::trace::Builder;

const RECORDS_A_READ: usize = 4096;
/// No trace is this long, so a position beyond it shows that the bytes are something else.
const MAX_POSITION: u64 = 1 << 48;

/// The mark at both ends of an lcs file's header.
pub(super) const LCS_MARK: [u8; 8] = 0x1234_5678_9abc_def0_u64.to_le_bytes();
const LCS_HEADER_BYTES: usize = 8192;
/// The size of a record in the versions from 1 on.
const LCS_RECORD_BYTES: [usize; 8] = [24, 28, 36, 40, 44, 52, 68, 100];

/// An oracleGeneral record: a `u32` time, a `u64` id, a `u32` size and the `i64` position of the
/// next request for that id.
#[derive(Clone, Copy)]
pub(super) struct Oracle<'a>(&'a [u8; 24]);

impl<'a> Oracle<'a> {
    /// The whole records among these bytes.
    #[inline]
    pub fn all(bytes: &'a [u8]) -> impl ExactSizeIterator<Item = Self> + Clone {
        bytes.as_chunks().0.iter().map(Self)
    }

    pub fn time(self) -> u32 {
        word_at(self.0, 0) as u32
    }

    #[inline]
    pub fn id(self) -> u64 {
        word_at(self.0, 4)
    }

    pub fn size(self) -> u32 {
        word_at(self.0, 12) as u32
    }

    /// -1, -2 and `i64::MAX` all stand for none.
    #[inline]
    pub fn next(self) -> Option<u64> {
        let position = word_at(self.0, 16);
        (position.wrapping_add(2) >= 2 && position != i64::MAX as u64).then_some(position)
    }

    pub fn is_possible(self) -> bool {
        self.next().is_none_or(|position| position < MAX_POSITION)
    }
}

#[inline]
fn word_at(bytes: &[u8], offset: usize) -> u64 {
    u64::from_le_bytes(*bytes[offset..].first_chunk().expect("the word lies in the record"))
}

pub(super) fn read(
    stream: impl Read,
    format: Format,
    options: &Options,
    builder: &mut Builder,
) -> anyhow::Result<Notes> {
    match format {
        Format::OracleGeneral => read_oracle(stream, options.format.is_none(), builder),
        Format::Lcs => read_lcs(stream, builder),
        Format::U32le => read_array::<4>(stream, options, builder),
        _ => read_array::<8>(stream, options, builder),
    }
}

fn read_oracle(
    stream: impl Read,
    was_detected: bool,
    builder: &mut Builder,
) -> anyhow::Result<Notes> {
    let (mut numbers, mut furthest) = (Vec::new(), 0);
    let count = for_each_block(stream, 24, |block, count| {
        numbers.clear();
        numbers.extend(Oracle::all(block).map(|record| {
            furthest = furthest.max(record.next().unwrap_or(0));
            record.id()
        }));
        ensure!(
            furthest < MAX_POSITION || !was_detected,
            "it starts as oracleGeneral, but by record {count} holds something else; \
             --format oracle-general reads it regardless"
        );
        builder.push_reads(&numbers)
    })?;
    let mut notes =
        Notes::from("read as oracleGeneral: each record is a read of one page, whatever its size");
    if furthest > count {
        notes.remarks.push(format!(
            "it has {count} records but points to request {furthest}: it is part of a longer trace"
        ));
    }
    Ok(notes)
}

fn read_lcs(mut stream: impl Read, builder: &mut Builder) -> anyhow::Result<Notes> {
    const CONVERT: &str = "convert it to oracleGeneral with libCacheSim's traceConv";
    let mut header = Vec::new();
    let is_whole =
        stream.by_ref().take(LCS_HEADER_BYTES as u64).read_to_end(&mut header)? == LCS_HEADER_BYTES;
    ensure!(is_whole, "it is cut short within its lcs header; copy the file again");
    ensure!(header.ends_with(&LCS_MARK), "its lcs header is of an unknown kind; {CONVERT}");
    let (version, stated) = (word_at(&header, 8), word_at(&header, 24));
    let bytes = *(1..)
        .zip(&LCS_RECORD_BYTES)
        .find_map(|(known, bytes)| (known == version).then_some(bytes))
        .with_context(|| format!("it is lcs of the unknown version {version}; {CONVERT}"))?;
    let operation_at = (version > 1).then_some(if version == 2 { 16 } else { 20 });
    let count = for_each_block(stream, bytes, |block, _| {
        block.chunks_exact(bytes).try_for_each(|record| {
            // libCacheSim numbers `set` to `decr` from 3 to 11, `write` 13 and `update` 14.
            let is_write = operation_at.is_some_and(|at| matches!(record[at], 3..=11 | 13 | 14));
            let page = builder.pages.by_number(word_at(record, 4))?;
            builder.push(page, is_write)
        })
    })?;
    ensure!(count >= stated, "it is cut short: {count} of {stated} records; copy the file again");
    Ok(format!("read as lcs, version {version}: each record asks for one page, whatever its size")
        .into())
}

fn read_array<const BYTES: usize>(
    stream: impl Read,
    options: &Options,
    builder: &mut Builder,
) -> anyhow::Result<Notes> {
    let page = |bytes: &[u8; BYTES]| {
        let number = bytes.iter().rfold(0, |number, &byte| number << 8 | u64::from(byte));
        options.page_size.map_or(number, |size| number / size.0)
    };
    for_each_block(stream, BYTES, |block, _| {
        builder.push_reads(&Vec::from_iter(block.as_chunks().0.iter().map(page)))
    })?;
    Ok(format!("read as an array: each number of {BYTES} bytes is a read of one page").into())
}

/// Hands over whole records, many at a time, with their count so far. Returns the count of all.
fn for_each_block(
    mut stream: impl Read,
    record_bytes: usize,
    mut take: impl FnMut(&[u8], u64) -> anyhow::Result<()>,
) -> anyhow::Result<u64> {
    let (mut block, mut count) = (Vec::new(), 0);
    let most = (record_bytes * RECORDS_A_READ) as u64;
    while let filled @ 1.. = stream.by_ref().take(most).read_to_end(&mut block)? {
        count += (filled / record_bytes) as u64;
        if let rest @ 1.. = filled % record_bytes {
            bail!(
                "it is cut short: record {} has {rest} of its {record_bytes} bytes; \
                 copy the file again",
                count + 1
            );
        }
        take(&block, count)?;
        block.clear();
    }
    Ok(count)
}
