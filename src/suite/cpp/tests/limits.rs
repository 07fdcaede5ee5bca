//! The edges of the libraries: their sizes, their threads and their exceptions.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Barrier;
use std::thread;

use super::{count, lists, make_list};
use crate::FrameId;
use crate::suite::free_list::{AnyList, BOUNDED};

fn fill(list: &dyn AnyList, frames: u32) {
    let mut handle = list.any_handle();
    count(frames).ids().for_each(|frame| handle.push(frame));
}

fn holds_each_frame_once(list: &dyn AnyList, frames: u32) -> bool {
    let mut handle = list.any_handle();
    let mut drained: Vec<_> = std::iter::from_fn(|| handle.pop()).collect();
    drained.sort_unstable();
    drained.into_iter().eq(count(frames).ids())
}

#[test]
fn bounded_lists_hold_a_whole_pool_around_boosts_limit() {
    for (info, factory) in lists().filter(|(info, _)| info.get(BOUNDED) == Some(true)) {
        for frames in [1, 2, 65_534, 65_535, 65_536, 65_537] {
            let list = (factory.make)(count(frames), 1);
            fill(&*list, frames);
            assert!(holds_each_frame_once(&*list, frames), "{} with {frames} frames", info.id);
        }
    }
}

#[test]
fn a_full_team_holds_handles_at_once() {
    const THREADS: usize = 1024;
    for (info, factory) in lists() {
        let list = (factory.make)(count(3), THREADS);
        fill(&*list, 3);
        let all_attached = Barrier::new(THREADS);
        thread::scope(|scope| {
            for _ in 0..THREADS {
                scope.spawn(|| {
                    let mut handle = list.any_handle();
                    all_attached.wait();
                    if let Some(frame) = handle.pop() {
                        handle.push(frame);
                    }
                });
            }
        });
        assert!(holds_each_frame_once(&*list, 3), "{}", info.id);
    }
}

/// Each new list is likely to get the address of the last, by which libcds finds a thread's record.
#[test]
fn threads_outlive_lists_that_others_make_and_drop() {
    for (info, factory) in lists() {
        for _ in 0..5 {
            let list = thread::spawn(move || (factory.make)(count(100), 1)).join().unwrap();
            fill(&*list, 100);
            assert!(holds_each_frame_once(&*list, 100), "{}", info.id);
            fill(&*list, 100);
            thread::spawn(move || drop(list)).join().unwrap();
        }
    }
}

#[test]
fn an_exception_becomes_a_panic_with_its_message() {
    let list = make_list("cpp-tagged-bounded", 1, 1);
    let mut handle = list.any_handle();
    handle.push(FrameId::new(0));
    // The list has no node for a second frame.
    let panic = catch_unwind(AssertUnwindSafe(|| handle.push(FrameId::new(1)))).unwrap_err();
    assert_eq!(panic.downcast_ref::<String>().unwrap(), "C++ threw an exception: std::bad_alloc");
    assert_eq!((handle.pop(), handle.pop()), (Some(FrameId::new(0)), None));
}
