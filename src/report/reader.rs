//! Opening a `results.json`, whoever saved it last.

use std::borrow::Cow;
use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, bail, ensure};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use serde_json::Value;

use super::RESULTS;
use super::kit::escape::printable;
use crate::results::{FORMAT, Findings, Runs};

const LARGEST_MIB: u64 = 64;

/// `path` itself, or the `results.json` in it if it is a folder.
pub(crate) fn results_file(path: &Path) -> PathBuf {
    if path.is_dir() { path.join(RESULTS) } else { path.to_owned() }
}

/// Reads the `results.json` in a folder, or a file of that format. An error names the file.
pub(crate) fn read(folder: &Path) -> anyhow::Result<Runs> {
    let path = results_file(folder);
    let results = load(&path).and_then(|bytes| parse(&decode(&bytes)?));
    results.with_context(|| format!("cannot read {}", printable(&path.to_string_lossy())))
}

fn load(path: &Path) -> anyhow::Result<Vec<u8>> {
    let file = File::open(path).map_err(|error| match error.kind() {
        ErrorKind::NotFound => anyhow!("it does not exist; name the folder that a run wrote"),
        _ => error.into(),
    })?;
    let mut bytes = Vec::new();
    file.take((LARGEST_MIB << 20) + 1).read_to_end(&mut bytes)?;
    let fits = bytes.len() as u64 <= LARGEST_MIB << 20;
    ensure!(fits, "it is over {LARGEST_MIB} MiB, which no run's results are");
    Ok(bytes)
}

fn decode(bytes: &[u8]) -> anyhow::Result<Cow<'_, str>> {
    // JSON begins with an ASCII character, which gives UTF-16 away even without a mark.
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [1..=127, 0, ..] => (UTF_16LE, 0),
        [0, 1..=127, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    // A file that ends within a character is cut off, which the parser will say.
    let inner = text.trim_end_matches('\u{fffd}');
    if let Some(at) = inner.find('\u{fffd}').filter(|_| is_damaged) {
        let line = 1 + text[..at].matches('\n').count();
        bail!(
            "line {line} is not {} text; if this is a run's results, save it as UTF-8",
            encoding.name()
        );
    }
    Ok(text)
}

fn parse(text: &str) -> anyhow::Result<Runs> {
    const FOREIGN: &str = "it is not a framebench results file";
    ensure!(!text.trim().is_empty(), "it is empty; copy it again or repeat the run");
    let value: Value = serde_json::from_str(text).map_err(|error| match error.is_eof() {
        true => anyhow!("it is cut off at line {}; copy it again or repeat the run", error.line()),
        false => anyhow!("{FOREIGN}, or is damaged: it is not JSON ({error})"),
    })?;
    match value.get("format").and_then(Value::as_u64) {
        None | Some(0) => bail!("{FOREIGN}: it has no `format` that is a whole number from 1 up"),
        Some(format) if format > FORMAT.into() => bail!(
            "it has format {format}, newer than the format {FORMAT} that this release reads; \
             upgrade framebench"
        ),
        Some(_) => {}
    }
    // From the text again, so that an error has its line. That of a row is lost in the whole file.
    serde_json::from_str(text).map(Runs::from_file).map_err(|error| {
        let in_a_row =
            serde_json::from_str::<Findings>(text).err().filter(|it| it.line() < error.line());
        let cause = printable(&in_a_row.unwrap_or(error).to_string());
        anyhow!("{FOREIGN}, or is damaged, or needs a newer framebench: {cause}")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Frozen: every later release must open this file and keep all that it says.
    const FORMAT_1: &str = include_str!("../../tests/fixtures/format-1.json");

    fn open(bytes: &[u8]) -> Result<Runs, String> {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join(RESULTS), bytes).unwrap();
        read(folder.path()).map_err(|error| format!("{error:#}"))
    }

    fn assert_kept(stored: &Value, read: &Value, at: &str) {
        match stored {
            Value::Object(fields) => fields
                .iter()
                .for_each(|(key, it)| assert_kept(it, &read[key], &format!("{at}.{key}"))),
            Value::Array(items) => {
                assert_eq!(Some(items.len()), read.as_array().map(Vec::len), "{at}");
                items.iter().zip(0..).for_each(|(it, index)| assert_kept(it, &read[index], at));
            }
            _ => assert_eq!(stored, read, "{at}"),
        }
    }

    #[test]
    fn the_files_of_every_release_open_whole() {
        opens_whole(FORMAT_1);
        opens_whole(include_str!("../../tests/fixtures/format-1-with-costs.json"));
        opens_whole(include_str!("../../tests/fixtures/format-1-with-groups.json"));
        opens_whole(include_str!("../../tests/fixtures/format-1-with-around.json"));
    }

    #[test]
    fn a_name_that_could_lead_out_of_the_folder_is_refused() {
        let message = open(FORMAT_1.replace("\"evict\"", "\"../evict\"").as_bytes()).unwrap_err();
        assert!(message.contains("`../evict` is no name"), "{message}");
    }

    fn opens_whole(stored: &str) {
        let results = open(stored.as_bytes()).unwrap();
        let written = serde_json::to_value(results.to_file()).unwrap();
        assert_kept(&serde_json::from_str(stored).unwrap(), &written, "");

        let folder = tempfile::tempdir().unwrap();
        crate::report::write(&results, folder.path()).unwrap();
        assert_eq!(read(folder.path()).unwrap(), results);
    }

    #[test]
    fn a_file_saved_again_on_windows_opens() {
        let expected = open(FORMAT_1.as_bytes()).unwrap();
        for mark in ["", "\u{feff}"] {
            let text = format!("{mark}{}", FORMAT_1.replace('\n', "\r\n"));
            assert_eq!(open(text.as_bytes()).unwrap(), expected);
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                let bytes: Vec<u8> = text.encode_utf16().flat_map(order).collect();
                assert_eq!(open(&bytes).unwrap(), expected);
            }
        }
    }

    #[test]
    fn a_bad_file_is_named_with_its_fault() {
        let within_a_character = FORMAT_1.find('®').unwrap() + 1;
        let cases: [(&[u8], &str); 9] = [
            (b"", "is empty"),
            (&FORMAT_1.as_bytes()[..700], "cut off"),
            (&FORMAT_1.as_bytes()[..within_a_character], "cut off"),
            (b"<html>", "not JSON"),
            (b"[1]", "no `format`"),
            (br#"{"format": "csv"}"#, "no `format`"),
            (br#"{"format": 1}"#, "missing field `machine`"),
            (br#"{"format": 2, "machine": 7}"#, "format 2, newer"),
            (b"{\n\"cpu\": \"\xae\"}", "line 2 is not UTF-8"),
        ];
        for (bytes, fault) in cases {
            let message = open(bytes).unwrap_err();
            assert!(message.contains(RESULTS) && message.contains(fault), "{message}");
        }
    }
}
