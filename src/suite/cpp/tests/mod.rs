//! What only the originals need. The contract tests of each group run over them too.

mod limits;
mod same_work;

use super::contenders;
use super::lists::LAST_BATCH_TOOK_ONE_STEP;
use crate::results::ContenderInfo;
use crate::suite::free_list::{self, AnyList, BATCHES, BOUNDED, ORDER};
use crate::suite::{Contender, Suite, loop_eviction::SWEEP, random_eviction::YEAR};
use crate::{FrameCount, FrameId};

fn count(frames: u32) -> FrameCount {
    FrameCount::new(frames.into()).unwrap()
}

fn lists() -> impl Iterator<Item = (ContenderInfo, free_list::ListFactory)> {
    contenders().into_iter().filter_map(|it| it.factory().map(|factory| (it.info, factory)))
}

fn make_list(id: &str, frames: u32, threads: usize) -> Box<dyn AnyList> {
    let (_, factory) = lists().find(|(info, _)| info.id == id).unwrap();
    (factory.make)(count(frames), threads)
}

/// The Rust port of an original that has one.
fn port_of(original: &ContenderInfo) -> Option<Contender> {
    let id = original.twin_of.as_ref()?;
    let mut all = Suite::standard().roster.contenders.into_iter();
    let port = all.find(|it| it.info.group == original.group && it.info.id == *id);
    let port = port
        .unwrap_or_else(|| panic!("{} is the twin of `{id}`, which is not listed", original.id));
    Some(port)
}

#[test]
fn an_original_and_its_port_stand_for_the_same_design() {
    for original in contenders().into_iter().map(|contender| contender.info) {
        let Some(Contender { info: port, .. }) = port_of(&original) else { continue };
        let design =
            |it: &ContenderInfo| (it.get(ORDER), it.get(BOUNDED), it.get(SWEEP), it.get(YEAR));
        assert_eq!(design(&original), design(&port), "{}", original.id);
        assert!(port.thesis.contains(&original.thesis[0]), "{}", original.id);
    }
}

#[test]
fn an_entry_says_that_it_batches_exactly_if_its_driver_does() {
    for (info, factory) in lists() {
        (factory.make)(count(2), 1).any_handle().timed_push(&[0, 1].map(FrameId::new));
        assert_eq!(LAST_BATCH_TOOK_ONE_STEP.take(), info.get(BATCHES), "{}", info.id);
    }
}

#[test]
fn the_docs_give_each_original_its_port() {
    let docs = include_str!("../../../../docs/cpp-originals.md");
    let (tables, _) = docs.split_once("## What is timed").unwrap();
    let rows: Vec<_> = tables.lines().filter(|line| line.starts_with("| `cpp-")).collect();
    assert_eq!(rows.len(), contenders().len());
    for original in contenders().into_iter().map(|contender| contender.info) {
        let port = original.twin_of.map_or("none".to_owned(), |port| format!("`{port}`"));
        let start = format!("| `{}` | {port} |", original.id);
        assert!(rows.iter().any(|row| row.starts_with(&start)), "{start}");
    }
}
