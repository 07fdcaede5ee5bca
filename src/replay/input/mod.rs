//! Trace files, read as they are meant or refused with the reason.

mod compression;
mod content;
mod evidence;
mod json;
mod notes;
mod options;
mod records;
mod text;

use std::io::{self, Cursor, Read};

use anyhow::{Context, bail, ensure};
use encoding_rs::Encoding;
use encoding_rs_io::DecodeReaderBytesBuilder;

pub(crate) use notes::Notes;
pub(crate) use options::{Column, ColumnChoice, Format, Options, Separator};

use super::Trace;
use super::trace::Builder;
use content::Content;

/// How much of a stream is looked at to tell what it holds.
const HEAD_BYTES: u64 = 4096;
/// How much is looked at of binary records, among which a page may take a while to come again.
const BINARY_HEAD_BYTES: u64 = 24 << 12;

type Stream<'a> = Box<dyn Read + 'a>;

pub(crate) fn read<'a>(
    source: impl Read + 'a,
    options: &Options,
) -> anyhow::Result<(Trace, Notes)> {
    let mut builder = Builder::new()?;
    let (head, stream) = compression::unwrap(Box::new(source))?;
    ensure!(!head.is_empty(), "it is empty");
    let binary_format = options.format.filter(|format| format.is_binary());
    let mut notes = match (Content::of(&head)?, binary_format) {
        (Content::Text(None), Some(format)) => {
            bail!("it is text, and {format} is binary; leave out --format")
        }
        (Content::Text(encoding), None) => {
            read_text(stream, &head, encoding, options, &mut builder)?
        }
        _ => {
            let (head, stream) = peek(stream, BINARY_HEAD_BYTES)?;
            let (format, is_guess) = evidence::of_binary(&head, options)?;
            options.check_against(format)?;
            let mut notes = records::read(stream, format, options, &mut builder)?;
            notes.warnings.extend(is_guess.then(|| notes::guess(format)));
            notes
        }
    };
    let trace = builder.finish()?;
    if u64::from(trace.pages) == trace.requests {
        notes.warnings.push(
            "no page comes twice, so nothing can hit; if these are times or addresses and not \
             pages, see --column, --page-size and --format"
                .into(),
        );
    } else if trace.pages == 1 {
        let fix = options
            .page_size
            .map_or("check --column", |_| "if they name pages, leave out --page-size");
        notes.warnings.push(format!("all requests fall on one page; {fix}"));
    }
    Ok((trace, notes))
}

fn read_text(
    mut stream: Stream,
    head: &[u8],
    encoding: Option<&'static Encoding>,
    options: &Options,
    builder: &mut Builder,
) -> anyhow::Result<Notes> {
    if encoding.is_some() {
        stream = Box::new(DecodeReaderBytesBuilder::new().encoding(encoding).build(stream));
    }
    let is_transcoded = encoding.is_some();
    let is_plain =
        options.delimiter.is_some() || options.format.is_some_and(|it| it != Format::Csv);
    if is_plain || !json::starts(head) {
        return text::read(stream, is_transcoded, options, builder);
    }
    const AS_TABLE: &str = "JSON, taken as a table with the keys on line 1 and an object a line";
    let (format, delimiter) = (Some(Format::Csv), Some(Separator::Byte(b',')));
    let options = Options { format, delimiter, header: true, no_header: false, ..options.clone() };
    let mut table = json::Table::new(stream);
    let mut notes =
        text::read(Box::new(&mut table), is_transcoded, &options, builder).context(AS_TABLE)?;
    notes.warnings.extend(table.warnings());
    notes.remarks.insert(0, AS_TABLE.into());
    Ok(notes)
}

/// The start of a stream, and the stream with its start put back.
fn peek(mut stream: Stream<'_>, bytes: u64) -> io::Result<(Vec<u8>, Stream<'_>)> {
    let mut head = Vec::new();
    stream.by_ref().take(bytes).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(stream))))
}
