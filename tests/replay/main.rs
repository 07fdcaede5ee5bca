//! `framebench replay`, as its users call it.
#![cfg(feature = "suite")]

mod binary;
mod call;
mod command;
mod text;

use call::{Record, Reply, call, number};

impl Reply {
    #[track_caller]
    fn assert_refused(&self, code: i32, words: &[&str]) {
        assert_eq!((self.code, &*self.stdout), (Some(code), ""), "{words:?}: {}", self.stderr);
        for word in words {
            assert!(self.stderr.contains(word), "no `{word}` in: {}", self.stderr);
        }
    }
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
