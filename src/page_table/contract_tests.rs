//! The contract, as tests that any table can be put through.

use std::collections::hash_map::{Entry, HashMap};
use std::sync::Barrier;
use std::thread;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::*;
use crate::{FrameCount, FrameId};

pub(crate) fn keeps_the_contract<T: PageTable>() {
    agrees_with_a_map::<T>(&[0, 1, 2, 1 << 32, 1 << 63, u64::MAX - 1, u64::MAX].map(PageId::new));
    let pages: Vec<_> = (0..48).map(|n| PageId::in_file(n % 3, n)).collect();
    finds_the_pages_that_stay::<T>(&pages, 5000);
    lets_one_of_several_inserts_win::<T>();
}

pub(super) fn frames(count: usize) -> FrameCount {
    FrameCount::new(count as u64).unwrap()
}

/// Compares a table with a map on one thread, in pools of up to a frame for each of `pages`.
pub(crate) fn agrees_with_a_map<T: PageTable>(pages: &[PageId]) {
    let steps = prop::collection::vec((any::<bool>(), 0..pages.len()), 0..200);
    let config = Config {
        cases: 64,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&(1..=pages.len(), steps), |(size, steps)| {
        let table = T::new(frames(size));
        let (mut handle, mut map) = (table.handle(), HashMap::new());
        let mut free: Vec<_> = frames(size).ids().collect();
        for (inserts, page) in steps.into_iter().map(|(inserts, at)| (inserts, pages[at])) {
            match (free.last().filter(|_| inserts), map.entry(page)) {
                (Some(&frame), Entry::Occupied(held)) => {
                    prop_assert_eq!(handle.insert(page, frame), Err(*held.get()));
                }
                (Some(&frame), Entry::Vacant(entry)) => {
                    prop_assert_eq!(handle.insert(page, frame), Ok(()));
                    entry.insert(frame);
                    free.pop();
                }
                (None, _) => {
                    let frame = map.remove(&page);
                    prop_assert_eq!(handle.remove(page), frame);
                    free.extend(frame);
                }
            }
            for page in pages {
                prop_assert_eq!(handle.get(*page), map.get(page).copied());
            }
        }
        Ok(())
    });
    outcome.unwrap();
}

/// Each page has a frame to itself. Every third stays, and four threads bring the others in and
/// out while they look all of them up.
pub(crate) fn finds_the_pages_that_stay<T: PageTable>(pages: &[PageId], rounds: u32) {
    const THREADS: usize = 4;
    let table = T::new(frames(pages.len()));
    let entries = || pages.iter().copied().zip(frames(pages.len()).ids());
    let stays = |frame: FrameId| frame.get() % 3 == 2;
    entries().for_each(|(page, frame)| table.handle().insert(page, frame).unwrap());
    let work = |thread| {
        let mut handle = table.handle();
        let own = || entries().filter(|&(_, frame)| !stays(frame)).skip(thread).step_by(THREADS);
        for _ in 0..rounds {
            own().for_each(|(page, frame)| assert_eq!(handle.remove(page), Some(frame)));
            for (page, frame) in entries() {
                let found = handle.get(page);
                assert!(found == Some(frame) || found.is_none() && !stays(frame), "{found:?}");
            }
            own().for_each(|(page, frame)| assert_eq!(handle.insert(page, frame), Ok(())));
        }
    };
    thread::scope(|scope| (0..THREADS).for_each(|thread| _ = scope.spawn(move || work(thread))));
}

pub(crate) fn lets_one_of_several_inserts_win<T: PageTable>() {
    const THREADS: u32 = 3;
    const PAGES: u32 = 20_000;
    let (table, start) = (T::new(frames((THREADS * PAGES) as usize)), Barrier::new(3));
    let insert_all = |thread| -> Vec<FrameId> {
        let mut handle = table.handle();
        start.wait();
        let winner = |block| {
            let own = FrameId::new(block * THREADS + thread);
            handle.insert(PageId::in_file(1, block), own).err().unwrap_or(own)
        };
        (0..PAGES).map(winner).collect()
    };
    let winners = thread::scope(|scope| {
        let threads = [0, 1, 2].map(|thread| scope.spawn(move || insert_all(thread)));
        threads.map(|thread| thread.join().unwrap())
    });
    let mut handle = table.handle();
    let held: Vec<_> =
        (0..PAGES).filter_map(|block| handle.get(PageId::in_file(1, block))).collect();
    assert!(winners.iter().all(|seen| *seen == held));
}

#[test]
fn the_locked_tables_keep_the_contract() {
    keeps_the_contract::<MutexHashMap>();
    keeps_the_contract::<RwLockHashMap>();
    keeps_the_contract::<Partitioned>();
    keeps_the_contract::<BucketLocks>();
}

#[test]
fn open_addressing_keeps_the_contract() {
    keeps_the_contract::<OpenAddressing>();
}

#[test]
fn open_addressing_keeps_it_when_all_pages_have_the_last_bucket_for_their_home() {
    let pages = OpenAddressing::new(frames(24)).crowd(23).take(24).collect::<Vec<_>>();
    agrees_with_a_map::<OpenAddressing>(&pages);
    finds_the_pages_that_stay::<OpenAddressing>(&pages, 5000);
}

#[test]
fn open_addressing_does_not_decay() {
    const FRAMES: u32 = 4096;
    let table = OpenAddressing::new(frames(FRAMES as usize));
    for turn in 0..200 {
        for block in 0..FRAMES {
            table.remove(PageId::in_file(turn, block));
            table.insert(PageId::in_file(turn + 1, block), FrameId::new(block)).unwrap();
        }
        assert!((1..FRAMES / 12).contains(&table.spills()), "{} in turn {turn}", table.spills());
    }
    (0..FRAMES).for_each(|block| _ = table.remove(PageId::in_file(200, block)));
    assert_eq!(table.spills(), 0);
}

#[test]
#[should_panic(expected = "more pages than frames")]
fn open_addressing_refuses_pages_without_end() {
    let table = OpenAddressing::new(frames(2));
    (0..100).for_each(|page| _ = table.handle().insert(PageId::new(page), FrameId::new(0)));
}
