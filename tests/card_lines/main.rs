//! The lines of code that a card can print, compiled as they stand and run by many workers at once.
//!
//! `lines.rs` is written from `framebench list --json`: `UPDATE_DOCS=1 cargo test --test card_lines`.
#![cfg(feature = "suite")]

#[rustfmt::skip]
mod lines;
mod queues;

use std::collections::BTreeSet;
use std::fmt::Write;
use std::process::Command;
use std::sync::{Barrier, Mutex};

use framebench::page_table::PageId;
use framebench::policy::{Policy, PolicyHandle};
use framebench::{FrameCount, FrameId};
use serde_json::Value;

const FRAMES: u32 = 53_467;
const WORKERS: u64 = 16;
const EACH_WORKER: &str = "/* in each worker: */ ";

/// What each worker's part ended in.
fn in_workers<T: ToString>(part: impl Fn(u64) -> T + Sync) -> Vec<String> {
    on_threads(&|worker| part(worker).to_string())
}

/// This function is not generic, since a copy of it for each line is slow to compile.
fn on_threads(part: &(dyn Fn(u64) -> String + Sync)) -> Vec<String> {
    let start = Barrier::new(WORKERS as usize);
    let work = |worker| {
        start.wait();
        part(worker)
    };
    std::thread::scope(|scope| {
        let workers: Vec<_> =
            (0..WORKERS).map(|worker| scope.spawn(move || work(worker))).collect();
        workers.into_iter().map(|worker| worker.join().unwrap()).collect()
    })
}

/// Admits a page to every frame, and returns a claim that succeeds once for each.
fn filled<P: Policy>(policy: &P, frames: FrameCount) -> impl Fn(FrameId) -> bool + use<P> {
    let mut handle = policy.handle(WORKERS);
    frames.ids().for_each(|frame| handle.admit(frame, PageId::new(frame.get().into())));
    let claimed = Mutex::new(BTreeSet::new());
    move |frame| claimed.lock().unwrap().insert(frame)
}

/// A line as a closure. Our own types take a `FrameCount`, and others a plain number.
fn entry(group: &str, id: &str, line: &str) -> String {
    let frames = match group {
        "page_table" if !line.contains("page_table::*") => "FRAMES as usize",
        _ if line.contains("framebench::") => "FrameCount::new(FRAMES.into()).unwrap()",
        "free_list" => "FRAMES as usize",
        _ => "FRAMES",
    };
    let body = match (group, line.split_once(EACH_WORKER)) {
        ("free_list", parts) => {
            // A crate's line only makes the list.
            let made = format!("let list = {line}; ");
            let (shared, each) = parts.unwrap_or((&made, "let frame = Queue::take(&list);"));
            let fill = if line.contains("framebench::") { "fill_ours" } else { "fill" };
            format!("{shared}{fill}(&list); in_workers(|_| popped(|| {{ {each} frame }}))")
        }
        ("page_table", Some((shared, each))) => {
            format!("{shared}in_workers(|_| {{ {each} frame.is_none() }})")
        }
        ("page_latch", Some((shared, each))) => {
            format!("{shared}in_workers(|_| {{ {each} word }})")
        }
        ("eviction_policy", Some((shared, each))) => format!(
            "{shared}let try_claim = super::filled(&policy, frames); \
             in_workers(|worker| {{ {each} victim.unwrap() }})"
        ),
        (_, parts) => {
            let (shared, each) = parts.unwrap_or(("", line));
            format!("{shared}in_workers(|worker| {{ {each} victim }})")
        }
    };
    format!("    ({group:?}, {id:?}, |seed| {{ let frames = {frames}; {body} }}),")
}

#[test]
fn the_lines_that_are_compiled_are_those_that_are_printed() {
    let output =
        Command::new(env!("CARGO_BIN_EXE_framebench")).args(["list", "--json"]).output().unwrap();
    let mut current = String::from(
        "//! Generated: see `main.rs`.\n#![allow(unused, clippy::all)]\n\n\
         use framebench::FrameCount;\n\nuse super::{FRAMES, in_workers, queues::*};\n\n\
         pub const LINES: &[(&str, &str, fn(u64) -> Vec<String>)] = &[\n",
    );
    for info in serde_json::from_slice::<Vec<Value>>(&output.stdout).unwrap() {
        if let [Some(group), Some(id), Some(line)] =
            ["group", "id", "usage"].map(|it| info[it].as_str())
        {
            writeln!(current, "{}", entry(group, id, line)).unwrap();
        }
    }
    current += "];\n";
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/card_lines/lines.rs"), &current)
            .unwrap();
    } else {
        let is_current = include_str!("lines.rs").replace("\r\n", "\n") == current;
        assert!(is_current, "lines.rs is out of date: UPDATE_DOCS=1 cargo test --test card_lines");
    }
}

#[test]
fn workers_get_frames_of_their_own_except_from_the_thesiss_local_hands() {
    let mut sharing = Vec::new();
    for &(group, id, line) in lines::LINES {
        let results = line(42);
        if group == "page_table" {
            assert!(results.iter().all(|it| it != "false"), "{id} gave a frame that it never had");
            continue;
        }
        if group == "page_latch" {
            assert!(results.iter().all(|word| word == "7"), "{id} lost a write");
            continue;
        }
        let victims: BTreeSet<u32> = results.iter().map(|it| it.parse().unwrap()).collect();
        assert!(victims.iter().all(|&victim| victim < FRAMES), "{id}");
        if group == "free_list" {
            assert_eq!(victims.len(), WORKERS as usize, "{id} handed out a frame twice");
        }
        // Two may meet by chance, and the thesis's lock-free counter may repeat a frame.
        if victims.len() < WORKERS as usize - 2 && id != "lock-free" {
            sharing.push(id);
        }
    }
    // `per-miss` never recommends these to many workers.
    assert_eq!(sharing, ["local", "local-modulo", "thread-local"]);
}
