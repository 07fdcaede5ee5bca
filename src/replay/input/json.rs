//! JSON objects, in an array or one after the other, rewritten as a table.

use std::fmt;
use std::io::{self, BufRead, BufReader, Read};

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::Value;

use super::Stream;
use super::text::{JSON_LIST, JSON_OBJECT, NO_VALUE, show};

const MAX_OBJECT_BYTES: u64 = 1 << 20;
/// What starts a comment or a Markdown fence.
const REMARKS: &[u8] = b"#/`";
/// The most keys that get a warning.
const MAX_LATE_KEYS: usize = 12;

pub(super) fn starts(head: &[u8]) -> bool {
    let head = head.strip_prefix("\u{feff}".as_bytes()).unwrap_or(head);
    let lines = head.split(|&byte| byte == b'\n');
    let lines = lines.filter(|line| !line.first().is_some_and(|it| REMARKS.contains(it)));
    // UTF-16 adds zeros, and a byte-order mark of its own.
    let marks = lines.flatten().filter(|byte| !b" \t\r\n\0\xfe\xff".contains(byte));
    matches!(marks.take(3).collect::<Vec<_>>()[..], [b'{', b'"', ..] | [b'[', b'{', b'"'])
}

/// Reads as CSV: a header of the first object's keys, then a line for each object.
pub(super) struct Table<'a> {
    source: BufReader<Stream<'a>>,
    keys: Vec<String>,
    /// The keys that the first object lacks.
    late_keys: Vec<String>,
    objects: u64,
    in_array: bool,
    /// What is rewritten and not yet read.
    lines: io::Cursor<Vec<u8>>,
}

impl<'a> Table<'a> {
    pub fn new(source: Stream<'a>) -> Self {
        let (keys, late_keys, lines) = Default::default();
        Self { source: BufReader::new(source), keys, late_keys, objects: 0, in_array: false, lines }
    }

    /// The warnings are complete only after the last object.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.late_keys.iter().map(|key| {
            format!(
                "the key {} is not read, since the first object lacks it; add it to every object \
                 if --column, --op-column or --size-column is to name it",
                show(key.as_bytes())
            )
        })
    }

    /// Passes over what stands between objects, and says whether more follows.
    fn reach_object(&mut self) -> io::Result<bool> {
        let mut in_remark = false;
        for _ in 0..MAX_OBJECT_BYTES {
            match self.source.fill_buf()?.first() {
                None if self.in_array => return Err(self.fault("is cut short; copy it again")),
                None => return Ok(false),
                Some(byte) if in_remark || REMARKS.contains(byte) => {
                    in_remark = !b"\r\n".contains(byte);
                }
                Some(b'[') => self.in_array = true,
                Some(b']') => self.in_array = false,
                Some(byte) if b", \t\r\n\xef\xbb\xbf".contains(byte) => {}
                Some(_) => return Ok(true),
            }
            self.source.consume(1);
        }
        Ok(true)
    }

    fn rewrite_object(&mut self) -> io::Result<Vec<u8>> {
        let source = self.source.by_ref().take(MAX_OBJECT_BYTES);
        let object = Object::deserialize(&mut serde_json::Deserializer::from_reader(source));
        let Object(members) = object.map_err(|error| match error.is_io() {
            true => error.into(),
            false => self.fault("is damaged, or the object is over 1 MiB; mend it"),
        })?;
        let mut lines = Vec::new();
        if self.objects == 0 {
            if members.iter().any(|(_, value)| value.get(0).is_some_and(Value::is_object))
                || members.iter().all(|(_, value)| value.is_array() || value.is_object())
            {
                return Err(self.fault("is nested; make it one flat object a request, as jq can"));
            }
            self.keys = members.iter().map(|(key, _)| key.clone()).collect();
            add_line(&mut lines, self.keys.iter().cloned());
        }
        self.objects += 1;
        for (usual, (key, _)) in members.iter().enumerate() {
            let mut known =
                self.keys.get(usual).into_iter().chain(&self.keys).chain(&self.late_keys);
            if self.late_keys.len() < MAX_LATE_KEYS && !known.any(|known| known == key) {
                self.late_keys.push(key.clone());
            }
        }
        let field = |(usual, key): (usize, &String)| {
            let mut members = members.get(usual).into_iter().chain(&members);
            match members.find(|(found, _)| found == key) {
                Some((_, Value::String(text))) if !text.is_empty() => text.clone(),
                Some((_, Value::String(_))) | None => NO_VALUE.to_owned(),
                Some((_, Value::Array(_))) => JSON_LIST.to_owned(),
                Some((_, Value::Object(_))) => JSON_OBJECT.to_owned(),
                Some((_, value)) => value.to_string(),
            }
        };
        add_line(&mut lines, self.keys.iter().enumerate().map(field));
        Ok(lines)
    }

    fn fault(&self, fault: &str) -> io::Error {
        io::Error::other(format!("object {}: the JSON {fault}", self.objects + 1))
    }
}

impl Read for Table<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.lines.fill_buf()?.is_empty() && self.reach_object()? {
            self.lines = io::Cursor::new(self.rewrite_object()?);
        }
        self.lines.read(buffer)
    }
}

fn add_line(lines: &mut Vec<u8>, fields: impl Iterator<Item = String>) {
    let quoted = |field: String| format!("\"{}\"", field.replace('"', "\"\""));
    lines.extend(fields.map(quoted).collect::<Vec<_>>().join(",").bytes().chain(*b"\n"));
}

/// The members in the order of the file, which serde_json's own map does not keep.
#[derive(Default)]
struct Object(Vec<(String, Value)>);

impl<'de> Deserialize<'de> for Object {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de> Visitor<'de> for Object {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}
