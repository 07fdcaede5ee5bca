//! What every listed free list must do, and what its entry claims that it does.

mod batches;
mod memory;
mod sequential;
mod stress;

pub(super) use self::batches::note_type;
use super::factory::{AnyList, ListFactory};
use super::{BATCHES, BOUNDED, ORDER, POP_CAN_MISS, cached_stack};
use crate::FrameCount;
use crate::results::{ContenderInfo, Origin};
use crate::suite::{Contender, PREEMPTION, Suite};

struct Listed {
    info: ContenderInfo,
    factory: ListFactory,
}

impl Listed {
    fn make(&self, frames: u32, threads: usize) -> Box<dyn AnyList> {
        (self.factory.make)(count(frames), threads)
    }

    /// The frames that an idle handle may keep from the others. One rival admits to some.
    fn strands(&self, frames: u32) -> usize {
        if self.info.id == "cached-stack" { cached_stack::batch(count(frames)) } else { 0 }
    }
}

fn count(frames: u32) -> FrameCount {
    FrameCount::new(frames.into()).unwrap()
}

/// Every free list but the floor, with the C++ originals when they are built.
fn listed() -> impl Iterator<Item = Listed> {
    let listed = |it: Contender| Some(Listed { factory: it.factory()?, info: it.info });
    Suite::standard()
        .roster
        .contenders
        .into_iter()
        .filter_map(listed)
        .filter(|it| it.factory.shares_frames)
}

fn ours() -> impl Iterator<Item = Listed> {
    listed().filter(|list| list.info.origin == Origin::Framebench)
}

#[test]
fn every_entry_states_its_properties() {
    for Listed { info, .. } in listed() {
        let stated = info
            .get(ORDER)
            .and(info.get(BOUNDED))
            .and(info.get(PREEMPTION))
            .and(info.get(POP_CAN_MISS))
            .and(info.get(BATCHES));
        assert!(stated.is_some() && !info.source.is_empty(), "{}", info.id);
        assert!(info.usage.is_some() || info.origin == Origin::Cpp, "{}", info.id);
    }
}

#[test]
fn each_queue_of_the_thesis_has_one_port_and_the_docs_name_it() {
    let docs = include_str!("../../../../docs/free-lists.md");
    for section in (1..=17).map(|number| format!("1.2.{number}")) {
        let ports: Vec<_> = ours().filter(|list| list.info.thesis.contains(&section)).collect();
        assert_eq!(ports.len(), 1, "{section}");
        let (start, id) = (format!("| {section} |"), format!("| `{}` |", ports[0].info.id));
        assert!(docs.lines().any(|row| row.starts_with(&start) && row.contains(&id)), "{section}");
    }
}
