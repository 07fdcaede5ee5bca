//! `framebench replay`, as its users call it.
#![cfg(feature = "suite")]

mod binary;
mod command;
mod public_traces;
mod text;

use std::collections::HashMap;
use std::io::Write;
use std::process::{Command, Stdio};

type Record = HashMap<String, String>;

struct Reply {
    code: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Reply {
    #[track_caller]
    fn records(&self) -> Vec<Record> {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        parse_csv(&self.stdout)
    }

    #[track_caller]
    fn assert_refused(&self, code: i32, words: &[&str]) {
        assert_eq!((self.code, &*self.stdout), (Some(code), ""), "{words:?}: {}", self.stderr);
        for word in words {
            assert!(self.stderr.contains(word), "no `{word}` in: {}", self.stderr);
        }
    }
}

fn parse_csv(text: &str) -> Vec<Record> {
    csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect()
}

fn number(record: &Record, column: &str) -> u64 {
    record[column].parse().unwrap()
}

fn call<'a>(arguments: impl IntoIterator<Item = &'a str>, input: &[u8]) -> Reply {
    let mut command = Command::new(env!("CARGO_BIN_EXE_framebench"));
    command.arg("replay").args(arguments);
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    // A refusal may come before all is read.
    let _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    Reply { code: output.status.code(), stdout, stderr }
}

/// Replays standard input in a pool that holds it all.
fn pipe(input: impl AsRef<[u8]>, flags: &str) -> Reply {
    let arguments = format!("- --csv --policy lru --frames 100% {flags}");
    call(arguments.split_whitespace(), input.as_ref())
}

/// The requests, the hits and the pages that were written.
#[track_caller]
fn tally(input: impl AsRef<[u8]>, flags: &str) -> [u64; 3] {
    let record = &pipe(input, flags).records()[0];
    let [requests, misses, dirty] =
        ["requests", "misses", "dirty_at_end"].map(|column| number(record, column));
    [requests, requests - misses, dirty]
}
