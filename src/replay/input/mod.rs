//! Trace files, read as they are meant or refused with the reason.

mod compression;
mod content;
mod options;
mod oracle;
mod text;

use std::io::{self, Cursor, Read};

use anyhow::{bail, ensure};

pub(crate) use options::{Column, Format, OpColumn, Options, PageSize, Separator};

use super::Trace;
use super::trace::Builder;
use content::Content;

/// How much of a stream is looked at to tell what it holds.
const HEAD_BYTES: u64 = 4096;

type Stream<'a> = Box<dyn Read + 'a>;

/// Reads a trace. The notes say how it was understood, and what was left out.
pub(crate) fn read<'a>(
    source: impl Read + 'a,
    options: &Options,
) -> anyhow::Result<(Trace, Vec<String>)> {
    let (head, stream) = compression::unwrap(Box::new(source))?;
    ensure!(!head.is_empty(), "it is empty");
    let mut builder = Builder::default();
    let notes = match (Content::of(&head)?, options.format) {
        (Content::Text(_), Some(Format::OracleGeneral)) => {
            bail!("it is text, and oracleGeneral is binary; leave out --format")
        }
        (Content::Text(encoding), _) => text::read(stream, encoding, options, &mut builder)?,
        (_, Some(Format::OracleGeneral)) | (Content::Oracle, None) => {
            options.check_against(Format::OracleGeneral)?;
            oracle::read(stream, options.format.is_none(), &mut builder)?
        }
        (_, Some(format)) => bail!("it is binary, and {format} is text; leave out --format"),
        (Content::Binary, None) => bail!(
            "it is neither text nor a whole oracleGeneral trace; \
             if it is one after all, pass --format oracle-general"
        ),
    };
    Ok((builder.finish()?, notes))
}

/// The start of a stream, and the stream with its start put back.
fn peek(mut stream: Stream<'_>) -> io::Result<(Vec<u8>, Stream<'_>)> {
    let mut head = Vec::new();
    stream.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(stream))))
}
